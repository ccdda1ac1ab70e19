(* Comments (* nest *), and "a string *) inside one" does not end it; nor does '"'. *)
(** A documentation comment. *)
let (* here *) f (* and here *) x = x (**) + (*) one more *) 1
let times = ( * )
let () = print_int (times (f 1) (* last *) 3); print_string "(* text *)"
(* The file ends in a comment. *)
