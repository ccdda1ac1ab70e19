(* Shifts and masks see 63 bits, in two's complement. *)
let show n = print_int n; print_char ' '
let () = show (12 land 10); show (12 lor 10); show (12 lxor 10); show (lnot 5); show (-6 land 255)
let () = show (1 lsl 61); show (1 lsl 62); show (3 lsl 62); show (max_int lsl 1)
let () = show (-1 lsr 1); show (-1 lsr 0); show (-1 lsr 62); show (-9 asr 1); show (min_int asr 62)
let () = show (1 lsl 2 lsl 3); show (1 + 1 lsl 4); show (6 land 3 + 1)
let rec ones n = if n = 0 then 0 else (n land 1) + ones (n lsr 1)
let () = show (ones (-1))
