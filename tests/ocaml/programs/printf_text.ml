let () = Printf.printf "[%s] [%5s] [%-5s] [%S] [%c] [%C] [%b] [%B]\n" "a" "b" "c" "d\n\"" 'e' '\'' true false
let () = Printf.printf "{braces} \\ \t %s\n" "%d"
let row = Printf.sprintf "%s=%d"
let () = print_endline (row "a" 1 ^ row "b" 2 ^ Printf.sprintf "")
(* Nothing is printed until the last argument arrives. *)
let later = Printf.printf "first %d then %d\n" 1
let () = print_string "before "; later 2; later 3
let () = List.iter (Printf.printf "<%d>") [1; 2]
