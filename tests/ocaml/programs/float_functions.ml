(* Where Python raises an exception, OCaml gives an infinity or a NaN. *)
let show x = print_string (if x <> x then "nan" else string_of_float x); print_char ' '
let () = show (1. /. 0.); show (-1. /. 0.); show (1. /. -0.); show (0. /. 0.); show (sqrt (-1.))
let () = show (log 0.); show (log (-1.)); show (exp 1000.); show (10. ** 400.); show (0. ** -1.)
let () = show (-8. ** 0.5); show (2. ** 3. ** 2.); show (mod_float (-7.) 2.); show (mod_float 1. 0.)
let () = show (floor (-2.5)); show (ceil (-0.5)); show (floor infinity); show (abs_float (-3.))
let () = show (sin infinity); show (acos 2.); show (4. *. atan 1.); show (atan2 1. (-1.))
let () = show (cos 1.); show (tan 1.); show (log10 1000.); show (sqrt 2. +. exp 1. -. 1.)
