(* A finite map as a red-black tree, balanced by Okasaki's four rotations.

   No red node has a red child, and every path from the root passes as many black nodes as every
   other, so the longest path is at most twice the shortest. The map is used at two types, and the
   compiler makes a copy of its functions for each. *)

type colour = Red | Black
type ('k, 'v) map = Leaf | Node of colour * ('k, 'v) map * ('k * 'v) * ('k, 'v) map

let rec find key = function
  | Leaf -> None
  | Node (_, left, (k, v), right) ->
    if key < k then find key left else if key > k then find key right else Some v

let balance = function
  | Node (Black, Node (Red, Node (Red, a, x, b), y, c), z, d)
  | Node (Black, Node (Red, a, x, Node (Red, b, y, c)), z, d)
  | Node (Black, a, x, Node (Red, Node (Red, b, y, c), z, d))
  | Node (Black, a, x, Node (Red, b, y, Node (Red, c, z, d))) ->
    Node (Red, Node (Black, a, x, b), y, Node (Black, c, z, d))
  | tree -> tree

let add key value map =
  let rec insert = function
    | Leaf -> Node (Red, Leaf, (key, value), Leaf)
    | Node (colour, left, ((k, _) as entry), right) ->
      if key < k then balance (Node (colour, insert left, entry, right))
      else if key > k then balance (Node (colour, left, entry, insert right))
      else Node (colour, left, (key, value), right)
  in
  match insert map with
  | Node (_, left, entry, right) -> Node (Black, left, entry, right)
  | Leaf -> assert false

let rec iter visit = function
  | Leaf -> ()
  | Node (_, left, (k, v), right) -> iter visit left; visit k v; iter visit right

let rec height = function
  | Leaf -> 0
  | Node (_, left, _, right) -> 1 + max (height left) (height right)

(* The number of black nodes on each path, if the tree keeps both invariants. *)
let rec black_height = function
  | Leaf -> 0
  | Node (Red, Node (Red, _, _, _), _, _) | Node (Red, _, _, Node (Red, _, _, _)) ->
    failwith "a red node has a red child"
  | Node (colour, left, _, right) ->
    let below = black_height left in
    assert (below = black_height right);
    if colour = Black then below + 1 else below

(* Keys in ascending order would turn an unbalanced tree into a list. *)
let () =
  let squares = ref Leaf in
  for n = 1 to 60 do
    squares := add n (n * n) !squares
  done;
  Printf.printf "60 keys in order: height %d, black height %d\n" (height !squares)
    (black_height !squares)

let () =
  let tally map word =
    match find word map with
    | None -> add word 1 map
    | Some seen -> add word (seen + 1) map
  in
  String.split_on_char ' ' "grab push access push reduce return access grab push return"
  |> List.fold_left tally Leaf
  |> iter (Printf.printf "%-6s %d\n")
