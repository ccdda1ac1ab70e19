(* Every way to write an integer. Hexadecimal literals may wrap. *)
let show n = print_int n; print_char ' '
let () = show 1_000_000; show 007; show 0xFF; show 0Xa_b; show 0o17; show 0O7; show 0b101; show 0B1
let () = show (-0x10); show 4611686018427387903; show (-4611686018427387904)
let () = show 0x7FFF_FFFF_FFFF_FFFF; show 0x4000_0000_0000_0000; show (- 5); show (+3); show ~-2
let minus_one x = x -1
let () = show (minus_one 3); show (2 - -2); show (- minus_one 8)
