(* int_of_string takes OCaml's literals, not Python's. *)
let read s = (try print_int (int_of_string s) with Failure m -> print_string m); print_char ' '
let () = List.iter read ["-12"; "+7"; "0x1F"; "0b11"; "0o17"; "1__0_"; "010"; " 1"; "1\n"; ""; "_1"]
let () = List.iter read ["4611686018427387904"; "-4611686018427387904"; "0x7fffffffffffffff"; "1.0"]
let real s = (try print_float (float_of_string s) with Failure m -> print_string m); print_char ' '
let () = List.iter real ["1e3"; ".5"; "5."; "1_0"; "0x1p4"; "-inf"; "1.5 "; "x"; ""]
let () = print_int (int_of_float (-2.7)); print_int (truncate 2.7); print_float (float 3)
let () = print_float (float_of_int max_int); print_int (int_of_char 'a'); print_char (char_of_int 66)
let () = print_string (string_of_int (-3) ^ string_of_bool (bool_of_string "false"))
let () = try ignore (bool_of_string "True") with Invalid_argument m -> print_string m
