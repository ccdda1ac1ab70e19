(* Structural comparison: sort records and terms, and rewrite terms until they stay equal. *)
let scale = 20

type term = Zero | One | Var of string | Sum of term * term | Product of term list
type person = { town : string; age : int; height : float; scores : int list }

let seed = ref 1

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

let rec term depth =
  match random (if depth = 0 then 3 else 9) with
  | 0 -> Zero
  | 1 -> One
  | 2 -> Var [| "x"; "y"; "z" |].(random 3)
  | 3 | 4 | 5 | 6 -> let left = term (depth - 1) in Sum (left, term (depth - 1))
  | _ -> Product (List.init (1 + random 3) (fun _ -> term (depth - 1)))

let rec step = function
  | Sum (Zero, a) | Product [ a ] -> a
  | Sum (a, b) when a > b -> Sum (b, a)
  | Sum (a, b) -> Sum (step a, step b)
  | Product [] -> One
  | Product factors when List.mem Zero factors -> Zero
  | Product factors -> Product (List.sort compare (List.map step (List.filter (( <> ) One) factors)))
  | leaf -> leaf

let rec normal t = let next = step t in if next = t then t else normal next

let person _ =
  let town = [| "Aston"; "Aston Vale"; "Brill"; "Colne" |].(random 4) in
  let age = random 6 in
  let height = float_of_int (random 4) /. 4.0 in
  { town; age; height; scores = List.init 5 (fun _ -> random 4) }

let () =
  let terms = Array.init (8_000 * scale) (fun _ -> normal (term 6)) in
  let people = Array.init (20_000 * scale) person in
  Array.stable_sort compare people;
  let twins = ref 0 in
  Array.iteri (fun i p -> if i > 0 && p = people.(i - 1) then incr twins) people;
  Printf.printf "%d %d\n" (List.length (List.sort_uniq compare (Array.to_list terms))) !twins
