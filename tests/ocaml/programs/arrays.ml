(* Array.make shares its element; make_matrix and copy do not. *)
let shared = Array.make 2 [| 0; 0 |] and grid = Array.make_matrix 2 2 0
let () = shared.(0).(1) <- 5; grid.(0).(1) <- 5; print_int shared.(1).(1); print_int grid.(1).(1)
let fresh () = [| 1; 2; |]
let () = (fresh ()).(0) <- 9; print_int (fresh ()).(0)
let a = fresh ()
let b = Array.copy a
let () = Array.set a 0 7; print_int (Array.get b 0 + Array.length [||])
let units = Array.make 2 () and reals = [| 1.5; 2.5 |]
let () = units.(1); reals.(0) <- reals.(0) +. reals.(1); print_float reals.(0)
