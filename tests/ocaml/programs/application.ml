(* Too few arguments, too many, and effects between them. *)
let add3 a b c = a * 100 + b * 10 + c
let one = add3 1
let two = one 2
let () = print_int (two 3); print_int (one 4 5)
let staged a = print_char 'a'; fun b -> print_char 'b'; fun c -> a + b + c
let half = staged 1 2
let () = print_char '|'; print_int (half 3 + half 4); print_int (staged 1 1 (print_char 'c'; 1))
let id x = x
let () = print_int (id id id add3 7 8 9); print_int (fst (add3, 0) 1 2 3)
let twice f x = f (f x)
let () = print_int (twice twice (( * ) 2) 1); print_int (twice (( - ) 10) 3)
let picky (Some x) y = x + y
let () = try let _ = picky None in print_string "late" with Match_failure _ -> print_string "early"
