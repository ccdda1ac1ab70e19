let () = print_string "a"; print_char 'b'; print_int (-1); print_float 2.; print_newline ()
let () = prerr_string "to "; prerr_endline "standard error"; flush stderr
let () = print_endline "line"; flush stdout; Printf.eprintf "%d%s\n%!" 1 "st"
let () = print_string "no newline at the end\r"
