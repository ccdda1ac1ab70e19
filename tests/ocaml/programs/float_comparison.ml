(* A NaN equals nothing, yet compare gives it a place. *)
let show b = print_char (if b then 'T' else 'F')
let () = show (nan = nan); show (nan <> nan); show (nan < 1.); show (nan >= 1.); show (0. = -0.)
let boxed = [nan]
let () = show (boxed = boxed); show (compare boxed boxed = 0); show ((nan, 1) < (nan, 2))
let () = show ((1, nan) < (2, nan)); show ([| nan |] <= [| nan |])
let () = print_int (compare nan neg_infinity); print_int (compare 1. nan); print_int (compare 0. (-0.))
let () = print_float (max nan 1.); print_float (min nan 2.)
