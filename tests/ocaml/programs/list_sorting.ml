(* List.sort is stable. *)
let show = List.iter (fun (n, c) -> print_int n; print_char c)
let pairs = [3, 'a'; 1, 'b'; 3, 'c'; 2, 'd'; 1, 'e'; 0, 'f'; 2, 'g']
let () = show (List.sort (fun (a, _) (b, _) -> compare a b) pairs); print_newline ()
let () = show (List.stable_sort (fun a b -> compare b a) pairs); print_newline ()
let () = show (List.sort_uniq compare (pairs @ pairs))
