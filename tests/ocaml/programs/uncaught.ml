(* What was printed is kept, and the status is 2. *)
exception Stop of int * string
let () = print_string "before"
let () = try raise (Stop (3, "why")) with Not_found -> print_string "wrong"
let () = print_string "after"
