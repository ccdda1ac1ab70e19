(* A string is bytes, whatever they spell: λ is two of them. *)
let word = "λé→x"
let () = print_int (String.length word); print_char ' '; print_int (Char.code word.[0])
let () = print_string (String.sub word 1 2); print_string (String.uppercase_ascii word)
let () = print_string (String.escaped word); Printf.printf "[%10s]" word
let () = print_string (string_of_bool ("é" > "z")); print_int (Char.code (Char.uppercase_ascii '\233'))
let () = print_int (String.length (String.trim "\xa0\x0b x\x0c\r\n"))
