(* Division truncates, and integers have 63 bits. *)
let show n = print_int n; print_char ' '
let divide a b = show (a / b); show (a mod b)
let () = divide 7 2; divide (-7) 2; divide 7 (-2); divide (-7) (-2); divide min_int (-1)
let () = divide max_int 3; divide (min_int + 1) 1_000_000_007
let () = show (max_int + 1); show (min_int - 1); show (max_int * max_int); show (-min_int)
let () = show (abs min_int); show (abs (-4)); show (succ max_int); show (pred min_int)
let rec factorial n = if n = 0 then 1 else n * factorial (n - 1)
let () = show (factorial 21); show (factorial 30); show (1 + 2 * 3 - 8 / 2 / 2 - 1)
