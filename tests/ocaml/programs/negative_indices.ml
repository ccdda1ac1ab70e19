(* No index counts from the end, and no slice is clipped. *)
let attempt f = try f () with Invalid_argument m | Failure m -> print_endline m
let a = [| 1; 2; 3 |] and s = "abc"
let () = attempt (fun () -> print_int a.(-1)); attempt (fun () -> print_int a.(3))
let () = attempt (fun () -> a.(-1) <- 0); attempt (fun () -> print_char s.[-1])
let () = attempt (fun () -> print_string (String.sub s (-1) 1))
let () = attempt (fun () -> print_string (String.sub s 2 5))
let () = attempt (fun () -> ignore (Array.sub a 1 (-1))); attempt (fun () -> ignore (Array.make (-1) 0))
let () = attempt (fun () -> ignore (String.make (-1) 'x')); attempt (fun () -> print_char (Char.chr 256))
let () = attempt (fun () -> print_int (List.nth [1] (-1))); attempt (fun () -> print_int (List.nth [1] 1))
