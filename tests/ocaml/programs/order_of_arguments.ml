(* Arguments, operands and fields run right to left; let … and runs left to right. *)
type r = { a : int; b : int; c : int }
type v = V of int * int
let say n = print_int n; n
let stop () = print_char ' '
let () = ignore ((print_char 'f'; ( + )) (say 1) (say 2)); stop ()
let () = ignore (say 1, say 2, say 3); ignore (V (say 4, say 5)); stop ()
let () = ignore [say 1; say 2]; ignore (say 3 :: say 4 :: []); ignore [| say 5; say 6 |]; stop ()
let r = { b = say 2; c = say 3; a = say 1 }
let () = ignore { (print_char 'r'; r) with c = say 3; a = say 1 }; stop ()
let () = let x = say 1 and y = say 2 in ignore (say x < say y); stop ()
let () = (print_char 'a'; [| 0 |]).(say 0) <- say 1; (print_char 'r'; ref 0) := say 2; stop ()
let () = for _ = say 1 to say 2 do () done; stop ()
let cell = ref 1
let () = print_int ((cell := 5; 1) + !cell); print_int (!cell + (cell := 7; 1))
