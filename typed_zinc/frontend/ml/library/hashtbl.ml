(* The entries lie in the buckets, and in the order, in which OCaml keeps them, since [iter] and
   [fold] show it. A table whose keys are stored otherwise than in OCaml has a [hasher]. *)
type ('a, 'b) t = private {
  mutable size : int;
  mutable buckets : ('a ref * 'b ref) list array;
  initial : int;
  hasher : ('a -> int) option;
}

type statistics = {
  num_bindings : int;
  num_buckets : int;
  max_bucket_length : int;
  bucket_histogram : int array;
}

external hash : 'a -> int = "structural_hash"

let _create hasher wanted =
  let rec enough count = if count >= wanted then count else enough (2 * count) in
  let initial = enough 16 in
  { size = 0; buckets = Array.make initial []; initial; hasher }

let create ?random:(_ : bool option) wanted = _create None wanted

(* Any order is one that a random seed could give, so no table takes a seed. *)
let _randomized = ref false
let randomize () = _randomized := true
let is_randomized () = !_randomized

let _empty table count = table.size <- 0; table.buckets <- Array.make count []
let clear table = if table.size > 0 then _empty table (Array.length table.buckets)
let reset table = _empty table table.initial
let length table = table.size

let copy table =
  let entry (key, cell) = (ref !key, ref !cell) in
  { table with buckets = Array.map (List.map entry) table.buckets }

let _spread hash table count =
  let buckets = Array.make count [] in
  let move ((key, _) as entry) =
    let i = hash !key land (count - 1) in
    buckets.(i) <- entry :: buckets.(i)
  in
  Array.iter (fun bucket -> List.iter move (List.rev bucket)) table.buckets;
  table.buckets <- buckets

(* These take the key's hash, and the entries of its bucket from the first that has the key. *)

let _place table code = code land (Array.length table.buckets - 1)

let _insert hash table code key value =
  let i = _place table code in
  table.buckets.(i) <- (ref key, ref value) :: table.buckets.(i);
  table.size <- table.size + 1;
  if table.size > 2 * Array.length table.buckets then
    _spread hash table (2 * Array.length table.buckets)

let _replace hash table code key value = function
  | (held, cell) :: _ -> held := key; cell := value
  | [] -> _insert hash table code key value

let _remove table code = function
  | (_, cell) :: _ ->
    let i = _place table code in
    table.buckets.(i) <- List._remove (fun (_, other) -> _shared other cell) [] table.buckets.(i);
    table.size <- table.size - 1
  | [] -> ()

let _value = function (_, cell) :: _ -> !cell | [] -> raise Not_found
let _value_opt = function (_, cell) :: _ -> Some !cell | [] -> None
let _any = function _ :: _ -> true | [] -> false
let rec _values seek = function (_, cell) :: rest -> !cell :: _values seek (seek rest) | [] -> []

(* Keys that [compare] tells apart *)

let _code table key = match table.hasher with None -> hash key | Some hasher -> hasher key

let rec _seek key = function
  | (held, _) :: rest when compare !held key <> 0 -> _seek key rest
  | entries -> entries

let _entries table code key = _seek key table.buckets.(_place table code)
let _lookup table key = _entries table (_code table key) key
let add table key value = _insert (_code table) table (_code table key) key value

let replace table key value =
  let code = _code table key in
  _replace (_code table) table code key value (_entries table code key)

let remove table key = let code = _code table key in _remove table code (_entries table code key)
let find table key = _value (_lookup table key)
let find_opt table key = _value_opt (_lookup table key)
let mem table key = _any (_lookup table key)
let find_all table key = _values (_seek key) (_lookup table key)

let rebuild ?random:(_ : bool option) table =
  let rebuilt = copy table in
  _spread (_code table) rebuilt (Array.length table.buckets);
  rebuilt

(* All the entries *)

let fold f table first =
  Array.fold_left (List.fold_left (fun sum (key, cell) -> f !key !cell sum)) first table.buckets

let iter f table = fold (fun key value () -> f key value) table ()

let filter_map_inplace f table =
  let stays (key, cell) =
    match f !key !cell with
    | Some value -> cell := value; true
    | None -> table.size <- table.size - 1; false
  in
  Array.iteri (fun i bucket -> table.buckets.(i) <- List.filter stays bucket) table.buckets

let stats table =
  let lengths = Array.map List.length table.buckets in
  let max_bucket_length = Array.fold_left max 0 lengths in
  let bucket_histogram = Array.make (max_bucket_length + 1) 0 in
  Array.iter (fun n -> bucket_histogram.(n) <- bucket_histogram.(n) + 1) lengths;
  { num_bindings = table.size; num_buckets = Array.length lengths; max_bucket_length;
    bucket_histogram }

let to_seq table =
  Seq.map (fun (key, cell) -> (!key, !cell)) (Seq.flat_map List.to_seq (Array.to_seq table.buckets))

let to_seq_keys table = Seq.map fst (to_seq table)
let to_seq_values table = Seq.map snd (to_seq table)
let add_seq table seq = Seq.iter (fun (key, value) -> add table key value) seq
let replace_seq table seq = Seq.iter (fun (key, value) -> replace table key value) seq
let of_seq seq = let table = _create None 16 in replace_seq table seq; table

(* A value as OCaml stores it, with the fields of a block by their numbers. mirrors.py makes the
   function that shows a type so, and passes it to the [_mirrored] form of a function. *)

type _stored = private
  | Word of int
  | Characters of string
  | Raw of bytes
  | Double of float
  | Custom of int * int64 (* With its hash. *)
  | Doubles of int * (int -> _stored)
  | Block of int * int * (int -> _stored) (* With its tag and its size. *)

let _of_int n = Word n
let _of_bool b = Word (Bool.to_int b)
let _of_char c = Word (Char.code c)
let _of_unit () = Word 0
let _of_string text = Characters text
let _of_bytes b = Raw b
let _of_float x = Double x
let _of_int32 (Int32 n) = Custom (n, Int64.of_int n)
let _of_int64 (Int64 (high, low) as n) = Custom (high lxor low, n)
let _of_nativeint (Nativeint (Int64 (a, b) as n)) = Custom (a lxor (a asr 31) lxor b, n)
let _of_uchar u = Word (Uchar.to_int u)
let _of_unused x = Word (hash x)
let _of_block tag size field = Block (tag, size, field)
let _of_doubles size field = if size = 0 then Block (0, 0, field) else Doubles (size, field)

let _rotate word count =
  let word = word land 0xFFFF_FFFF in
  (word lsl count) lor (word lsr (32 - count))

let _mix state word =
  _rotate (state lxor (_rotate (word * 0xCC9E2D51) 15 * 0x1B873593)) 13 * 5 + 0xE6546B64

let _mix_string state text =
  let size = String.length text and state = ref state and word = ref 0 in
  for i = 0 to size - 1 do
    word := !word lor (Char.code text.[i] lsl (8 * (i land 3)));
    if i land 3 = 3 || i = size - 1 then (state := _mix !state !word; word := 0)
  done;
  !state lxor size

let _mix_leaf state = function
  | Word n -> let tagged = 2 * n + 1 in _mix state (tagged lxor (n asr 31) lxor (n asr 62))
  | Characters text -> _mix_string state text
  | Raw b -> _mix_string state (Bytes.to_string b)
  | Double x ->
    let x = if x = x then x +. 0. else nan in
    _mix (_mix state (Int64._low_bits x)) (Int64._high_bits x)
  | Custom (code, _) -> _mix state code
  | Doubles _ | Block _ -> state

(* MurmurHash3 of the first [leaves] among the first [nodes], breadth first. *)
let _mirrored_seeded_hash_param mirror leaves nodes seed x =
  let rec visit state leaves room now later =
    match now with
    | _ when leaves <= 0 -> state
    | [] -> if _any later then visit state leaves room (List.rev later) [] else state
    | Block (tag, size, field) :: rest ->
      let count = min size room in
      let later = List.rev_append (List.init count field) later in
      visit (_mix state ((size lsl 10) + tag)) leaves (room - count) rest later
    | Doubles (size, field) :: rest ->
      visit state leaves room (List.init (min size leaves) field @ rest) later
    | leaf :: rest -> visit (_mix_leaf state leaf) (leaves - 1) room rest later
  in
  let scramble state count = let state = state land 0xFFFF_FFFF in state lxor (state lsr count) in
  let room = (if nodes < 0 || nodes > 256 then 256 else max nodes 1) - 1 in
  let state = visit seed leaves room [ mirror x ] [] in
  scramble (scramble (scramble state 16 * 0x85EBCA6B) 13 * 0xC2B2AE35) 16 land 0x3FFF_FFFF

let _mirrored_hash_param mirror leaves nodes x = _mirrored_seeded_hash_param mirror leaves nodes 0 x
let _mirrored_seeded_hash mirror seed x = _mirrored_seeded_hash_param mirror 10 100 seed x
let _mirrored_hash mirror x = _mirrored_seeded_hash mirror 0 x

let _mirrored_create mirror ?random:(_ : bool option) wanted =
  _create (Some (_mirrored_hash mirror)) wanted

let _mirrored_of_seq mirror seq =
  let table = _create (Some (_mirrored_hash mirror)) 16 in
  replace_seq table seq;
  table

(* These have only their mirrored forms. *)
external seeded_hash : int -> 'a -> int = "%mirrored"
external hash_param : int -> int -> 'a -> int = "%mirrored"
external seeded_hash_param : int -> int -> int -> 'a -> int = "%mirrored"

(* Keys with an equality and a hash of their own *)

module type HashedType = sig
  type t
  val equal : t -> t -> bool
  val hash : t -> int
end

module type SeededHashedType = sig
  type t
  val equal : t -> t -> bool
  val hash : int -> t -> int
end

module type S = sig
  type key
  type !'a t
  val create : int -> 'a t
  val clear : 'a t -> unit
  val reset : 'a t -> unit
  val copy : 'a t -> 'a t
  val add : 'a t -> key -> 'a -> unit
  val remove : 'a t -> key -> unit
  val find : 'a t -> key -> 'a
  val find_opt : 'a t -> key -> 'a option
  val find_all : 'a t -> key -> 'a list
  val replace : 'a t -> key -> 'a -> unit
  val mem : 'a t -> key -> bool
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val filter_map_inplace : (key -> 'a -> 'a option) -> 'a t -> unit
  val fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b
  val length : 'a t -> int
  val stats : 'a t -> statistics
  val to_seq : 'a t -> (key * 'a) Seq.t
  val to_seq_keys : _ t -> key Seq.t
  val to_seq_values : 'a t -> 'a Seq.t
  val add_seq : 'a t -> (key * 'a) Seq.t -> unit
  val replace_seq : 'a t -> (key * 'a) Seq.t -> unit
  val of_seq : (key * 'a) Seq.t -> 'a t
end

module type SeededS = sig
  type key
  type !'a t
  val create : ?random:bool -> int -> 'a t
  val clear : 'a t -> unit
  val reset : 'a t -> unit
  val copy : 'a t -> 'a t
  val add : 'a t -> key -> 'a -> unit
  val remove : 'a t -> key -> unit
  val find : 'a t -> key -> 'a
  val find_opt : 'a t -> key -> 'a option
  val find_all : 'a t -> key -> 'a list
  val replace : 'a t -> key -> 'a -> unit
  val mem : 'a t -> key -> bool
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val filter_map_inplace : (key -> 'a -> 'a option) -> 'a t -> unit
  val fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b
  val length : 'a t -> int
  val stats : 'a t -> statistics
  val to_seq : 'a t -> (key * 'a) Seq.t
  val to_seq_keys : _ t -> key Seq.t
  val to_seq_values : 'a t -> 'a Seq.t
  val add_seq : 'a t -> (key * 'a) Seq.t -> unit
  val replace_seq : 'a t -> (key * 'a) Seq.t -> unit
  val of_seq : (key * 'a) Seq.t -> 'a t
end

module Make (Key : HashedType) : S with type key = Key.t = struct
  type key = Key.t
  type 'a t = (key, 'a) Hashtbl.t

  let rec _seek key = function
    | (held, _) :: rest when not (Key.equal !held key) -> _seek key rest
    | entries -> entries

  let _entries table code key = _seek key table.buckets.(_place table code)
  let _lookup table key = _entries table (Key.hash key) key
  let create wanted = _create None wanted
  let add table key value = _insert Key.hash table (Key.hash key) key value

  let replace table key value =
    let code = Key.hash key in
    _replace Key.hash table code key value (_entries table code key)

  let remove table key = let code = Key.hash key in _remove table code (_entries table code key)
  let find table key = _value (_lookup table key)
  let find_opt table key = _value_opt (_lookup table key)
  let mem table key = _any (_lookup table key)
  let find_all table key = _values (_seek key) (_lookup table key)
  let add_seq table seq = Seq.iter (fun (key, value) -> add table key value) seq
  let replace_seq table seq = Seq.iter (fun (key, value) -> replace table key value) seq
  let of_seq seq = let table = create 16 in replace_seq table seq; table

  let clear = Hashtbl.clear
  let reset = Hashtbl.reset
  let copy = Hashtbl.copy
  let length = Hashtbl.length
  let iter = Hashtbl.iter
  let fold = Hashtbl.fold
  let filter_map_inplace = Hashtbl.filter_map_inplace
  let stats = Hashtbl.stats
  let to_seq = Hashtbl.to_seq
  let to_seq_keys = Hashtbl.to_seq_keys
  let to_seq_values = Hashtbl.to_seq_values
end

module MakeSeeded (Key : SeededHashedType) : SeededS with type key = Key.t = struct
  include Make (struct
    type t = Key.t
    let equal a b = Key.equal a b
    let hash key = Key.hash 0 key
  end)

  let create ?random:(_ : bool option) wanted = _create None wanted
end
