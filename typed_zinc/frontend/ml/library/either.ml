type ('a, 'b) t = Left of 'a | Right of 'b

let left x = Left x
let right y = Right y
let is_left = function Left _ -> true | Right _ -> false
let is_right either = not (is_left either)
let find_left = function Left x -> Some x | Right _ -> None
let find_right = function Right y -> Some y | Left _ -> None
let map_left f = function Left x -> Left (f x) | Right y -> Right y
let map_right f = function Right y -> Right (f y) | Left x -> Left x

[@@@absent "
  map fold iter for_all equal compare"]
