(* A closure keeps the variables of its own iteration, and of its own scope. *)
let later = Array.make 3 (fun () -> -1)
let () = for i = 0 to 2 do let square = i * i in later.(i) <- (fun () -> i * 10 + square) done
let () = Array.iter (fun f -> print_int (f ()); print_char ' ') later
let rec collect n acc = if n = 0 then acc else collect (n - 1) ((fun () -> n) :: acc)
let () = List.iter (fun f -> print_int (f ())) (collect 3 [])
let x = 1
let first () = x
let x = 2
let () = print_int (first () * 10 + x)
let counter () = let n = ref 0 in fun () -> incr n; !n
let a = counter () and b = counter ()
let () = ignore (a ()); print_int (a ()); print_int (b ())
