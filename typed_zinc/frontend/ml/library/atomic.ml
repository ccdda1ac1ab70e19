type 'a t = private { mutable held : 'a }

let make held = { held }
let get cell = cell.held
let set cell x = cell.held <- x
let exchange cell x = let old = cell.held in cell.held <- x; old
let compare_and_set cell seen x = cell.held == seen && (cell.held <- x; true)
let fetch_and_add cell n = exchange cell (cell.held + n)
let incr cell = cell.held <- cell.held + 1
let decr cell = cell.held <- cell.held - 1
