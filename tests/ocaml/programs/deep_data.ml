(* Deeper than Python's stack: calls, handlers, data and comparison. *)
type nat = Z | S of nat
type snoc = Lin | Snoc of snoc * int
let rec nat n = if n = 0 then Z else S (nat (n - 1))
let rec snoc n = if n = 0 then Lin else Snoc (snoc (n - 1), n)
let rec dive n = if n = 0 then raise Exit else try 1 + dive (n - 1) with Not_found -> 0
let a = nat 1200 and b = snoc 1200
let () = print_int (compare a (S a)); print_string (string_of_bool (b = snoc 1200))
let () = try print_int (dive 1200) with Exit -> print_string "out"
