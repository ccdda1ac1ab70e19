let rot13 c = match c with
  | 'a' .. 'z' -> Char.chr ((Char.code c - 97 + 13) mod 26 + 97)
  | _ -> Char.lowercase_ascii c
let () = String.iter (fun c -> print_char (rot13 c)) "Hello, z"
let () = String.iter (fun c -> print_string (Char.escaped c)) "a\n'\"\\\200"
let () = print_int (Char.compare 'a' 'd'); print_string (string_of_bool ('Z' < 'a' && Char.equal 'x' 'x'))
