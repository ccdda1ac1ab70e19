let ( let* ) = Option.bind
let ( and* ) a b = match a, b with Some x, Some y -> Some (x, y) | _ -> None
let sum a b = let* x = int_of_string_opt a and* y = int_of_string_opt b in Some (x + y)
let () = Option.iter print_int (sum "1" "2"); Option.iter print_int (sum "1" "two")
