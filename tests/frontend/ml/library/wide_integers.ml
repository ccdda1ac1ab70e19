let rounds = if Array.length Sys.argv > 1 then int_of_string Sys.argv.(1) else 40
let edges = [ 0L; 1L; -1L; 3L; Int64.max_int; Int64.min_int; 0x4000_0000_0000_0000L; 0xFFFF_FFFFL; -0x8000_0000L ]

let draw () =
  if Random.int 3 = 0 then List.nth edges (Random.int 9)
  else
    let n = Random.int64 Int64.max_int in
    Int64.shift_right (Int64.add n n) (Random.int 64)

let guarded show f = try show (f ()) with Division_by_zero -> print_string "/0 "
let long = Printf.printf "%Ld "
let short = Printf.printf "%ld "

let () =
  for _ = 1 to rounds do
    let a = draw () in
    let b = draw () in
    let n = Random.int 64 in
    Int64.(List.iter (fun f -> guarded long (fun () -> f a b))
      [ add; sub; mul; div; rem; unsigned_div; unsigned_rem; logand; logor; logxor; min ]);
    Int64.(List.iter (fun f -> long (f a n)) [ shift_left; shift_right; shift_right_logical ]);
    Printf.printf "%Lx %Lu %d %d %d %h " a b (compare a b) (Int64.unsigned_compare a b) (Int64.to_int a) (Int64.to_float a);
    Int64.(List.iter long [ of_float (to_float a /. 3.); bits_of_float (to_float b); of_string (Printf.sprintf "0u%Lu" a) ]);
    let c = Int64.to_int32 a and d = Int64.to_int32 b in
    Int32.(List.iter (fun f -> guarded short (fun () -> f c d)) [ add; mul; div; rem; unsigned_div; logxor ]);
    Int32.(List.iter (fun f -> short (f c (n / 2))) [ shift_left; shift_right; shift_right_logical ]);
    Printf.printf "%#lo %ld %nd " c (Int32.bits_of_float (Int32.to_float d)) Nativeint.(mul (of_int32 c) 3n);
    Printf.printf "%d %d %d\n" (Hashtbl.hash a) (Hashtbl.hash c) (Hashtbl.hash (Int64.to_nativeint b))
  done;
  List.iter
    (fun text ->
      (try short (Int32.of_string text) with Failure reason -> print_string reason);
      try long (Int64.of_string text) with Failure reason -> print_endline reason)
    [ "2147483648"; "-2147483648"; "0xFFFFFFFF"; "0x100000000"; "9223372036854775808"; "0xFFFFFFFFFFFFFFFF"; "" ];
  List.iter (fun x -> short (Int32.of_float x); long (Int64.of_float x)) [ nan; 1e10; -1e19; -2.9 ];
  let state = Random.State.make [| 1; 2 |] in
  List.iter (fun bound -> Printf.printf "%d " (Random.State.full_int state bound)) [ 10; 1 lsl 30; 1 lsl 31; max_int ];
  short (Random.State.int32 (Random.State.copy state) 1000000000l);
  let saved = Random.get_state () in
  let first = Random.bits () in
  Random.set_state saved;
  Printf.printf "%B %s\n" (first = Random.bits ()) (match 3L with 2L -> "two" | 3L -> "three" | _ -> "")
