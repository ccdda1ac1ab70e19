type t = int

let value = 21
let double n = 2 * n
