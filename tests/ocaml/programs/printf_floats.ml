let () = Printf.printf "[%f] [%.2f] [%8.3f] [%-8.1f] [%08.2f] [%+.0f]\n" 1.5 2.675 3.14159 2.25 (-1.5) 2.5
let () = Printf.printf "[%e] [%.2E] [%g] [%g] [%G]\n" 1234.5 0.00012 100000. 1e6 1e-10
let () = Printf.printf "[%F] [%F] [%f] [%6f] [%.20f]\n" 3. 0.1 infinity neg_infinity 0.1
let () = Printf.printf "[%010f] [%*.*f]\n" infinity 7 2 1.
