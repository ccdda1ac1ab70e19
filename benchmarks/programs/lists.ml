(* Merge sort on linked lists. *)
let scale = 8

let rec randoms n seed acc =
  if n = 0 then acc else randoms (n - 1) (seed * 48271 mod 2147483647) (seed :: acc)

let rec merge xs ys acc =
  match (xs, ys) with
  | [], rest | rest, [] -> List.rev_append acc rest
  | x :: xs', y :: ys' -> if x <= y then merge xs' ys (x :: acc) else merge xs ys' (y :: acc)

let rec split list left right =
  match list with [] -> (left, right) | x :: rest -> split rest right (x :: left)

let rec sort = function
  | ([] | [ _ ]) as short -> short
  | list ->
      let left, right = split list [] [] in
      merge (sort left) (sort right) []

let rec digest list hash =
  match list with [] -> hash | x :: rest -> digest rest (((hash * 31) + x) mod 1000003)

let () = Printf.printf "%d\n" (digest (sort (randoms (150_000 * scale) 1 [])) 0)
