type ('a, 'b) t = Left of 'a | Right of 'b

let left x = Left x
let right y = Right y
let is_left = function Left _ -> true | Right _ -> false
let is_right either = not (is_left either)
let find_left = function Left x -> Some x | Right _ -> None
let find_right = function Right y -> Some y | Left _ -> None
let map_left f = function Left x -> Left (f x) | Right y -> Right y
let map_right f = function Right y -> Right (f y) | Left x -> Left x
let map ~left ~right = function Left x -> Left (left x) | Right y -> Right (right y)
let fold ~left ~right = function Left x -> left x | Right y -> right y
let iter ~left ~right either : unit = fold ~left ~right either
let for_all ~left ~right either : bool = fold ~left ~right either

let _pairwise left right before after (a : ('a, 'b) t) (b : ('a, 'b) t) =
  match a, b with
  | Left x, Left y -> left x y
  | Right x, Right y -> right x y
  | Left _, Right _ -> before
  | Right _, Left _ -> after

let equal ~left ~right a b = _pairwise left right false false a b
let compare ~left ~right a b = _pairwise left right (-1) 1 a b
