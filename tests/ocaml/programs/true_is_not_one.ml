(* Constants that Python holds equal, or false, stay apart. *)
let id x = x
let () = print_int (id 1); print_string (string_of_bool (id true)); print_float (id 1.)
let () = print_int (id 0); print_string (string_of_bool (id false)); print_float (id 0.); print_float (id (-0.))
let () = print_char (id 'a'); print_string (id "a")
let present = function Some _ -> print_char 'S' | None -> print_char 'N'
let () = present (Some ()); present (Some 0); present (Some None); present (Some false); present None
let () = print_int (compare true false); print_int (compare () ()); print_int (compare (Some ()) None)
