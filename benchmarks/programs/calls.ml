(* Calls that are not tail calls, of one argument and of three. *)
let scale = 6

let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)

let rec tak x y z =
  if y < x then tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y) else z

let () = Printf.printf "%d %d\n" (fib (32 + scale)) (tak (26 + scale) 18 9)
