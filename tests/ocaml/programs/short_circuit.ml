(* && and || are lazy when applied in full, and strict as values. *)
let say c b = print_char c; b
let () = ignore (say 'a' false && say 'b' true); ignore (say 'c' true || say 'd' true)
let () = ignore (say 'e' false || say 'f' true && not (say 'g' false))
let () = ignore (( && ) (say 'h' false) (say 'i' true))
let both = ( && )
let () = ignore (both (say 'j' false) (say 'k' true))
let rec all_small n = n = 0 || (n < 5000 && all_small (n - 1))
let () = print_string (string_of_bool (all_small 300))
