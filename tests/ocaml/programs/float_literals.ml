(* Every way to write a float, and the twelve digits that print_float gives. *)
let show x = print_float x; print_char ' '
let () = show 1.; show 1.5e3; show 1E-3; show 1_0.2_5; show 2e+2; show 0x1.8p1; show 0x10p-4
let () = show (-0.); show 0.1; show (1. /. 3.); show 1e11; show 1e12; show 123456789012.5
let () = show 1e100; show 1e-5; show 5e-324; show 1e400; show (-. 2.5); show (~-. 1.); show (-3.)
let () = show infinity; show neg_infinity; show max_float; show min_float; show epsilon_float
