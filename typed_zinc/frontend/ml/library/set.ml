(* A set is one of [Map]'s trees, whose data mirrors.py leaves out. *)
type _member = private Member

module type OrderedType = sig
  type t
  val compare : t -> t -> int
end

module type S = sig
  type elt
  type t
  val empty : t
  val is_empty : t -> bool
  val mem : elt -> t -> bool
  val add : elt -> t -> t
  val singleton : elt -> t
  val remove : elt -> t -> t
  val union : t -> t -> t
  val inter : t -> t -> t
  val disjoint : t -> t -> bool
  val diff : t -> t -> t
  val compare : t -> t -> int
  val equal : t -> t -> bool
  val subset : t -> t -> bool
  val iter : (elt -> unit) -> t -> unit
  val map : (elt -> elt) -> t -> t
  val fold : (elt -> 'a -> 'a) -> t -> 'a -> 'a
  val for_all : (elt -> bool) -> t -> bool
  val exists : (elt -> bool) -> t -> bool
  val filter : (elt -> bool) -> t -> t
  val filter_map : (elt -> elt option) -> t -> t
  val partition : (elt -> bool) -> t -> t * t
  val cardinal : t -> int
  val elements : t -> elt list
  val min_elt : t -> elt
  val min_elt_opt : t -> elt option
  val max_elt : t -> elt
  val max_elt_opt : t -> elt option
  val choose : t -> elt
  val choose_opt : t -> elt option
  val split : elt -> t -> t * bool * t
  val find : elt -> t -> elt
  val find_opt : elt -> t -> elt option
  val find_first : (elt -> bool) -> t -> elt
  val find_first_opt : (elt -> bool) -> t -> elt option
  val find_last : (elt -> bool) -> t -> elt
  val find_last_opt : (elt -> bool) -> t -> elt option
  val of_list : elt list -> t
  val to_seq_from : elt -> t -> elt Seq.t
  val to_seq : t -> elt Seq.t
  val to_rev_seq : t -> elt Seq.t
  val add_seq : elt Seq.t -> t -> t
  val of_seq : elt Seq.t -> t
end

let _key key Member = key
let _keyed found = Option.map fst found
let _join left x right = Map._join left x Member right
let _concat left right = Map._glue Map._join left right

(* The next [count] elements of a sorted list, as a tree. *)
let rec _take count rest =
  let next () = let x = List.hd !rest in rest := List.tl !rest; x in
  if count = 0 then Map.Leaf
  else
    let left = _take (count / 2) rest in
    let x = next () in
    Map._node left x Member (_take (count - count / 2 - 1) rest)

module Make (Ord : OrderedType) : S with type elt = Ord.t = struct
  type elt = Ord.t
  type t = (elt, _member) Map._tree

  let empty = Map.Leaf
  let is_empty set = Map._height set = 0
  let singleton x = Map._single x Member
  let add x set = Map._add Ord.compare x Member set
  let remove x set = Map._update Ord.compare x (fun _ -> None) set
  let filter test set = Map._filter (fun x Member -> test x) set
  let partition test set = Map._partition (fun x Member -> test x) set

  let split x set =
    let below, found, above = Map._split Ord.compare x set in
    (below, Option.is_some found, above)

  let mem x set = not (is_empty (Map._find Ord.compare x set))

  let find_opt x set =
    match Map._find Ord.compare x set with Map.Node (_, y, _, _, _) -> Some y | Map.Leaf -> None

  let find x set = List._found (find_opt x set)
  let find_first_opt test set = _keyed (Map._boundary true test None set)
  let find_last_opt test set = _keyed (Map._boundary false test None set)
  let find_first test set = List._found (find_first_opt test set)
  let find_last test set = List._found (find_last_opt test set)
  let min_elt_opt set = _keyed (Map._least set)
  let max_elt_opt set = _keyed (Map._greatest set)
  let choose_opt set = min_elt_opt set
  let min_elt set = List._found (min_elt_opt set)
  let max_elt set = List._found (max_elt_opt set)
  let choose set = min_elt set

  let fold f set first = Map._fold (fun x Member sum -> f x sum) set first
  let iter f set = Map._fold (fun x Member () -> f x) set ()
  let exists test set = Map._exists (fun x Member -> test x) set
  let for_all test set = not (Map._exists (fun x Member -> not (test x)) set)
  let cardinal set = Map._fold (fun _ Member count -> count + 1) set 0
  let elements set = Map._list _key set
  let compare a b = Map._compare Ord.compare (fun Member Member -> 0) a b
  let equal a b = compare a b = 0

  let rec union a b =
    match a, b with
    | Map.Leaf, only | only, Map.Leaf -> only
    | Map.Node (left, x, Member, right, height), Map.Node (_, y, Member, _, other) when height >= other ->
      if other = 1 then add y a
      else let below, _, above = split x b in _join (union left below) x (union right above)
    | Map.Node (_, x, Member, _, 1), _ -> add x b
    | _, Map.Node (left, y, Member, right, _) ->
      let below, _, above = split y a in
      _join (union below left) y (union above right)

  (* The elements of [a] of which it is [wanted] that [b] has them. *)
  let rec _select wanted a b =
    match a, b with
    | Map.Leaf, _ -> a
    | _, Map.Leaf -> if wanted then b else a
    | Map.Node (left, x, Member, right, _), _ ->
      let below, found, above = split x b in
      let after = _select wanted right above in
      let before = _select wanted left below in
      if found = wanted then _join before x after else _concat before after

  let inter a b = _select true a b
  let diff a b = _select false a b

  let rec disjoint a b =
    match a with
    | Map.Node (left, x, Member, right, _) when not (is_empty b) ->
      let below, found, above = split x b in
      (not found) && disjoint left below && disjoint right above
    | _ -> true

  let subset a b = for_all (fun x -> mem x b) a

  let _precedes a b =
    match a, b with Some x, Some y -> Ord.compare x y < 0 | _ -> true

  (* Where [f] keeps the order, the tree keeps its shape. *)
  let rec filter_map f = function
    | Map.Leaf -> Map.Leaf
    | Map.Node (left, x, Member, right, _) as set ->
      let a = filter_map f left in
      let kept = f x in
      let b = filter_map f right in
      let link a y Member b =
        if _precedes (max_elt_opt a) (Some y) && _precedes (Some y) (min_elt_opt b) then _join a y b
        else union a (add y b)
      in
      match kept with
      | Some y when _shared x y && _shared a left && _shared b right -> set
      | Some y -> link a y Member b
      | None -> Map._glue link a b

  let map f set = filter_map (fun x -> Some (f x)) set

  let of_list items =
    if List.compare_length_with items 5 <= 0 then List.fold_left (Fun.flip add) Map.Leaf items
    else let sorted = List.sort_uniq Ord.compare items in _take (List.length sorted) (ref sorted)

  let to_seq set = Map._seq true _key set Seq.empty
  let to_rev_seq set = Map._seq false _key set Seq.empty
  let to_seq_from low set = Map._seq_from Ord.compare low _key set Seq.empty
  let add_seq seq set = Seq.fold_left (Fun.flip add) set seq
  let of_seq seq = add_seq seq Map.Leaf
end
