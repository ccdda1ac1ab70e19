(* A persistent AVL tree: insert, look up, and fold. *)
let scale = 6

type tree = Leaf | Node of tree * int * tree * int

let height = function Leaf -> 0 | Node (_, _, _, h) -> h

let node l key r =
  let hl = height l and hr = height r in
  Node (l, key, r, if hl > hr then hl + 1 else hr + 1)

let balance l key r =
  let hl = height l and hr = height r in
  match (l, r) with
  | Node (ll, lk, lr, _), _ when hl > hr + 1 -> (
      match lr with
      | Node (a, k, b, h) when h > height ll -> node (node ll lk a) k (node b key r)
      | _ -> node ll lk (node lr key r))
  | _, Node (rl, rk, rr, _) when hr > hl + 1 -> (
      match rl with
      | Node (a, k, b, h) when h > height rr -> node (node l key a) k (node b rk rr)
      | _ -> node (node l key rl) rk rr)
  | _ -> node l key r

let rec insert x = function
  | Leaf -> Node (Leaf, x, Leaf, 1)
  | Node (l, key, r, _) as tree ->
      if x < key then balance (insert x l) key r
      else if x > key then balance l key (insert x r)
      else tree

let rec mem x = function
  | Leaf -> false
  | Node (l, key, r, _) -> x = key || mem x (if x < key then l else r)

let rec total = function Leaf -> 0 | Node (l, key, r, _) -> total l + key + total r

let () =
  let tree = ref Leaf and found = ref 0 in
  for i = 1 to 100_000 * scale do
    tree := insert (i * 7919 mod ((200_000 * scale) + 3)) !tree
  done;
  for i = 1 to 200_000 * scale do
    if mem i !tree then incr found
  done;
  Printf.printf "%d %d %d\n" (height !tree) !found (total !tree)
