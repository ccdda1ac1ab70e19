(* Constant constructors come first; strings and lists go by element, arrays by length. *)
type t = A of int | B | C of string | D
type r = { z : int; a : int }
let show n = print_char (if n < 0 then '<' else if n > 0 then '>' else '=')
let () = show (compare B D); show (compare D (A 0)); show (compare (C "") (A 9)); show (compare (A 1) (A 1))
let () = show (compare "b" "ab"); show (compare "a" "ab"); show (compare [2] [1; 1]); show (compare [] [0])
let () = show (compare [| 2 |] [| 1; 1 |]); show (compare { z = 1; a = 2 } { a = 1; z = 2 })
let () = show (compare None (Some 0)); show (compare (1, "b") (1, "a")); show (compare (ref 1) (ref 2))
let () = print_int (compare 10 3); print_int (compare "a" "z"); print_int (compare 'a' 'z')
let () = print_string (max "a" "B"); print_int (snd (min (1, 5) (1, 4)))
let () = print_string (string_of_bool ([Some (A 1, [| "x" |])] = [Some (A 1, [| "x" |])] && Exit <> Not_found))
