(* Loops written as tail calls: the longest Collatz chain, and Euclid's algorithm. *)
let scale = 11

let rec chain n steps =
  if n = 1 then steps
  else if n mod 2 = 0 then chain (n / 2) (steps + 1)
  else chain ((3 * n) + 1) (steps + 1)

let rec longest n best = if n = 0 then best else longest (n - 1) (max best (chain n 0))
let rec gcd a b = if b = 0 then a else gcd b (a mod b)
let rec divisors n total = if n = 0 then total else divisors (n - 1) (total + gcd 720720 n)
let () = Printf.printf "%d %d\n" (longest (80_000 * scale) 0) (divisors (400_000 * scale) 0)
