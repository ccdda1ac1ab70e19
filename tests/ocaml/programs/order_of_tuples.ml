(* A tuple that is taken apart at once is never built, and that changes the order. *)
let say n = print_int n; n
let stop () = print_char ' '
let () = (match say 1, say 2 with a, b -> ignore (a + b)); stop ()
let () = (match (say 1, say 2), say 3 with (a, _), b -> ignore (a + b)); stop ()
let () = (match say 1, say 2 with 0, _ -> () | pair -> ignore pair); stop ()
let () = (match say 1, say 2 with _, _ -> () | exception Exit -> ()); stop ()
let () = let a, b = say 1, say 2 in ignore (a + b); stop ()
let () = let a, (b, c) = say 1, (say 2, say 3) in ignore (a + b + c); stop ()
let () = (fun (a, b) -> ignore (a + b)) (say 1, say 2); stop ()
let a, b = say 1, say 2
let () = stop (); ignore (say 1 |> (print_char 'f'; succ)); ignore ((print_char 'g'; succ) @@ say 2)
