(* The entries lie in the buckets, and in the order, in which OCaml keeps them, since [iter] and
   [fold] show it. observations.py refuses those for the keys whose hash is not OCaml's. *)
type ('a, 'b) t = private {
  mutable size : int;
  mutable buckets : ('a * 'b ref) list array;
  initial : int;
}

external hash : 'a -> int = "structural_hash"

let create wanted =
  let rec enough count = if count >= wanted then count else enough (2 * count) in
  let initial = enough 16 in
  { size = 0; buckets = Array.make initial []; initial }

let _empty table count = table.size <- 0; table.buckets <- Array.make count []
let clear table = _empty table (Array.length table.buckets)
let reset table = _empty table table.initial
let length table = table.size

let copy table =
  { table with buckets = Array.map (List.map (fun (key, cell) -> (key, ref !cell))) table.buckets }

let _place buckets key = hash key land (Array.length buckets - 1)
let _bucket table key = table.buckets.(_place table.buckets key)

let _insert table i key value =
  table.buckets.(i) <- (key, ref value) :: table.buckets.(i);
  table.size <- table.size + 1;
  if table.size > 2 * Array.length table.buckets then begin
    let larger = Array.make (2 * Array.length table.buckets) [] in
    let move ((key, _) as entry) = let i = _place larger key in larger.(i) <- entry :: larger.(i) in
    Array.iter (fun bucket -> List.iter move (List.rev bucket)) table.buckets;
    table.buckets <- larger
  end

let add table key value = _insert table (_place table.buckets key) key value

let replace table key value =
  let i = _place table.buckets key in
  match List.assoc_opt key table.buckets.(i) with
  | Some cell -> cell := value
  | None -> _insert table i key value

let remove table key =
  let i = _place table.buckets key in
  if List.mem_assoc key table.buckets.(i) then begin
    table.buckets.(i) <- List.remove_assoc key table.buckets.(i);
    table.size <- table.size - 1
  end

let find table key = !(List.assoc key (_bucket table key))
let find_opt table key = Option.map ( ! ) (List.assoc_opt key (_bucket table key))
let mem table key = Option.is_some (List.assoc_opt key (_bucket table key))

let find_all table key =
  let value (k, cell) = if compare k key = 0 then Some !cell else None in
  List.filter_map value (_bucket table key)

let fold f table first =
  Array.fold_left (List.fold_left (fun sum (key, cell) -> f key !cell sum)) first table.buckets

let iter f table = fold (fun key value () -> f key value) table ()

let filter_map_inplace f table =
  let stays (key, cell) =
    match f key !cell with
    | Some value -> cell := value; true
    | None -> table.size <- table.size - 1; false
  in
  Array.iteri (fun i bucket -> table.buckets.(i) <- List.filter stays bucket) table.buckets

let to_seq table =
  Seq.map (fun (key, cell) -> (key, !cell)) (Seq.flat_map List.to_seq (Array.to_seq table.buckets))

let to_seq_keys table = Seq.map fst (to_seq table)
let to_seq_values table = Seq.map snd (to_seq table)
let add_seq table seq = Seq.iter (fun (key, value) -> add table key value) seq
let replace_seq table seq = Seq.iter (fun (key, value) -> replace table key value) seq
let of_seq seq = let table = create 16 in replace_seq table seq; table

[@@@absent "
  randomize is_randomized rebuild stats seeded_hash hash_param seeded_hash_param"]
