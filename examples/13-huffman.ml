(* Huffman coding: the commoner a character, the shorter its code. *)

type tree = Leaf of char | Fork of tree * tree

(* The trees still to be joined, each with its weight, the lightest first. *)
let rec enqueue ((weight, _) as entry) = function
  | ((lighter, _) as first) :: rest when lighter <= weight -> first :: enqueue entry rest
  | queue -> entry :: queue

let rec join = function
  | [] -> invalid_arg "an empty text has no code"
  | [ (_, tree) ] -> tree
  | (v, left) :: (w, right) :: rest -> join (enqueue (v + w, Fork (left, right)) rest)

let tree_for text =
  let counts = Array.make 256 0 in
  String.iter (fun c -> counts.(Char.code c) <- counts.(Char.code c) + 1) text;
  let queue = ref [] in
  Array.iteri (fun i n -> if n > 0 then queue := enqueue (n, Leaf (Char.chr i)) !queue) counts;
  join !queue

let rec codes prefix = function
  | Leaf c -> [ (c, prefix) ]
  | Fork (left, right) -> codes (prefix ^ "0") left @ codes (prefix ^ "1") right

let encode table text =
  String.concat "" (List.init (String.length text) (fun i -> List.assoc text.[i] table))

let decode tree bits =
  let rec walk i = function
    | Leaf c -> String.make 1 c ^ if i < String.length bits then walk i tree else ""
    | Fork (left, right) -> walk (i + 1) (if bits.[i] = '0' then left else right)
  in
  walk 0 tree

let () =
  let text = "access a stack, a cast at last" in
  let tree = tree_for text in
  let table = codes "" tree in
  List.iter (fun (c, code) -> Printf.printf "%C %s\n" c code) table;
  let bits = encode table text in
  Printf.printf "%s\n%.2f bits a character\n%s\n" bits
    (float (String.length bits) /. float (String.length text))
    (decode tree bits)
