type shape = Square of int | Box of { width : int; mutable height : int }

let area = function Square side -> side * side | Box b -> b.width * b.height
let () = Printf.printf "%d\n" (List.fold_left ( + ) 0 (List.map area [ Square 6; Box { width = 2; height = 3 } ]))
