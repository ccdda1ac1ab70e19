(* The last type with a field wins, unless the other fields or an annotation say otherwise. *)
type flat = { x : int; y : int }
type solid = { x : int; y : int; z : int }
type light = Red | Green
type card = Black | Red
let last p = p.x
let annotated (p : flat) = p.x
let origin = { x = 1; y = 2 }
let go : light -> int = function Red -> 0 | Green -> 1
let () = print_int (annotated origin + last { x = 3; y = 4; z = 5 } + origin.y + go Red)
