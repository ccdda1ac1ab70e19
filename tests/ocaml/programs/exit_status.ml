(* No handler stops exit. *)
let leave n = print_string "leaving"; exit n
let () = try print_int (if true then leave 7 else 0) with _ -> print_string "caught"
let () = print_string "after"
