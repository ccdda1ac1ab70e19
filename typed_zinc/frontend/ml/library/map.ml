(* Search trees whose siblings differ in height by at most two. They take the shapes that OCaml's
   do, since [=] and the order of some calls show the shape. [Set] uses them too. *)

type ('k, 'v) _tree = private Leaf | Node of ('k, 'v) _tree * 'k * 'v * ('k, 'v) _tree * int

let _height = function Leaf -> 0 | Node (_, _, _, _, height) -> height
let _single key data = Node (Leaf, key, data, Leaf, 1)

let _node left key data right =
  let a = _height left and b = _height right in
  Node (left, key, data, right, if a >= b then a + 1 else b + 1)

(* One rotation, single or double, mends a difference of three. *)
let _balance left key data right =
  match left, right with
  | Node (outer, k, v, inner, height), _ when height > _height right + 2 -> (match inner with
      | Node (a, middle, w, b, h) when h > _height outer ->
        _node (_node outer k v a) middle w (_node b key data right)
      | _ -> _node outer k v (_node inner key data right))
  | _, Node (inner, k, v, outer, height) when height > _height left + 2 -> (match inner with
      | Node (a, middle, w, b, h) when h > _height outer ->
        _node (_node left key data a) middle w (_node b k v outer)
      | _ -> _node (_node left key data inner) k v outer)
  | _ -> _node left key data right

let rec _join left key data right =
  match left, right with
  | Node (a, k, v, b, h), _ when h > _height right + 2 || _height right = 0 ->
    _balance a k v (_join b key data right)
  | _, Node (a, k, v, b, h) when h > _height left + 2 || _height left = 0 ->
    _balance (_join left key data a) k v b
  | _ -> _node left key data right

let rec _least = function
  | Leaf -> None
  | Node (Leaf, key, data, _, _) -> Some (key, data)
  | Node (left, _, _, _, _) -> _least left

let rec _greatest = function
  | Leaf -> None
  | Node (_, key, data, Leaf, _) -> Some (key, data)
  | Node (_, _, _, right, _) -> _greatest right

let rec _behead = function
  | Leaf -> Leaf
  | Node (Leaf, _, _, right, _) -> right
  | Node (left, key, data, right, _) -> _balance (_behead left) key data right

(* Two trees side by side, with the least of the right as the root that [link] gives them. *)
let _glue link left right =
  match _least right with
  | None -> left
  | Some (key, data) -> if _height left = 0 then right else link left key data (_behead right)

let _rejoin left key kept right =
  match kept with Some data -> _join left key data right | None -> _glue _join left right

(* Searching *)

let rec _find order key = function
  | Leaf -> Leaf
  | Node (left, k, _, right, _) as tree ->
    let sign = order key k in
    if sign = 0 then tree else _find order key (if sign < 0 then left else right)

let rec _boundary forward test found = function
  | Leaf -> found
  | Node (left, key, data, right, _) ->
    if test key then _boundary forward test (Some (key, data)) (if forward then left else right)
    else _boundary forward test found (if forward then right else left)

let rec _split order key = function
  | Leaf -> (Leaf, None, Leaf)
  | Node (left, k, v, right, _) ->
    let sign = order key k in
    if sign = 0 then (left, Some v, right)
    else if sign < 0 then let a, found, b = _split order key left in (a, found, _join b k v right)
    else let a, found, b = _split order key right in (_join left k v a, found, b)

(* Changing. What is left as it was is given back itself. *)

let rec _add order key data = function
  | Leaf -> _single key data
  | Node (left, k, v, right, height) as tree ->
    let sign = order key k in
    if sign = 0 then if _shared v data then tree else Node (left, key, data, right, height)
    else if sign < 0 then
      let changed = _add order key data left in
      if _shared changed left then tree else _balance changed k v right
    else
      let changed = _add order key data right in
      if _shared changed right then tree else _balance left k v changed

let rec _update order key change = function
  | Leaf -> (match change None with Some data -> _single key data | None -> Leaf)
  | Node (left, k, v, right, height) as tree ->
    let sign = order key k in
    if sign = 0 then
      match change (Some v) with
      | Some data -> if _shared v data then tree else Node (left, key, data, right, height)
      | None -> _glue _balance left right
    else if sign < 0 then
      let changed = _update order key change left in
      if _shared changed left then tree else _balance changed k v right
    else
      let changed = _update order key change right in
      if _shared changed right then tree else _balance left k v changed

let rec _filter test = function
  | Leaf -> Leaf
  | Node (left, key, data, right, _) as tree ->
    let a = _filter test left in
    let stays = test key data in
    let b = _filter test right in
    if not stays then _glue _join a b
    else if _shared a left && _shared b right then tree
    else _join a key data b

let rec _partition test = function
  | Leaf -> (Leaf, Leaf)
  | Node (left, key, data, right, _) ->
    let a, c = _partition test left in
    let passes = test key data in
    let b, d = _partition test right in
    if passes then (_join a key data b, _glue _join c d) else (_glue _join a b, _join c key data d)

(* Visiting *)

let rec _fold f tree sum =
  match tree with
  | Leaf -> sum
  | Node (left, key, data, right, _) -> _fold f right (f key data (_fold f left sum))

let rec _exists test = function
  | Leaf -> false
  | Node (left, key, data, right, _) -> test key data || _exists test left || _exists test right

let _list entry tree = List.rev (_fold (fun key data made -> entry key data :: made) tree [])

let rec _seq forward entry tree (rest : 'a Seq.t) () =
  match tree with
  | Leaf -> rest ()
  | Node (left, key, data, right, _) ->
    let after = _seq forward entry (if forward then right else left) rest in
    _seq forward entry (if forward then left else right) (Seq.cons (entry key data) after) ()

let rec _seq_from order low entry tree rest =
  match tree with
  | Leaf -> rest
  | Node (left, key, data, right, _) ->
    let sign = order key low and here = Seq.cons (entry key data) (_seq true entry right rest) in
    if sign < 0 then _seq_from order low entry right rest
    else if sign = 0 then here
    else _seq_from order low entry left here

let _pair key data = (key, data)

let _compare order order_data a b =
  let rec walk (xs : _ Seq.t) (ys : _ Seq.t) =
    match xs (), ys () with
    | Seq.Cons ((j, x), xs), Seq.Cons ((k, y), ys) ->
      let sign = match order j k with 0 -> order_data x y | sign -> sign in
      if sign = 0 then walk xs ys else sign
    | Seq.Nil, Seq.Nil -> 0
    | Seq.Nil, _ -> -1
    | _, Seq.Nil -> 1
  in
  walk (_seq true _pair a Seq.empty) (_seq true _pair b Seq.empty)

module type OrderedType = sig
  type t
  val compare : t -> t -> int
end

module type S = sig
  type key
  type +!'a t
  val empty : 'a t
  val is_empty : 'a t -> bool
  val mem : key -> 'a t -> bool
  val add : key -> 'a -> 'a t -> 'a t
  val update : key -> ('a option -> 'a option) -> 'a t -> 'a t
  val singleton : key -> 'a -> 'a t
  val remove : key -> 'a t -> 'a t
  val merge : (key -> 'a option -> 'b option -> 'c option) -> 'a t -> 'b t -> 'c t
  val union : (key -> 'a -> 'a -> 'a option) -> 'a t -> 'a t -> 'a t
  val compare : ('a -> 'a -> int) -> 'a t -> 'a t -> int
  val equal : ('a -> 'a -> bool) -> 'a t -> 'a t -> bool
  val iter : (key -> 'a -> unit) -> 'a t -> unit
  val fold : (key -> 'a -> 'b -> 'b) -> 'a t -> 'b -> 'b
  val for_all : (key -> 'a -> bool) -> 'a t -> bool
  val exists : (key -> 'a -> bool) -> 'a t -> bool
  val filter : (key -> 'a -> bool) -> 'a t -> 'a t
  val filter_map : (key -> 'a -> 'b option) -> 'a t -> 'b t
  val partition : (key -> 'a -> bool) -> 'a t -> 'a t * 'a t
  val cardinal : 'a t -> int
  val bindings : 'a t -> (key * 'a) list
  val min_binding : 'a t -> (key * 'a)
  val min_binding_opt : 'a t -> (key * 'a) option
  val max_binding : 'a t -> (key * 'a)
  val max_binding_opt : 'a t -> (key * 'a) option
  val choose : 'a t -> (key * 'a)
  val choose_opt : 'a t -> (key * 'a) option
  val split : key -> 'a t -> 'a t * 'a option * 'a t
  val find : key -> 'a t -> 'a
  val find_opt : key -> 'a t -> 'a option
  val find_first : (key -> bool) -> 'a t -> key * 'a
  val find_first_opt : (key -> bool) -> 'a t -> (key * 'a) option
  val find_last : (key -> bool) -> 'a t -> key * 'a
  val find_last_opt : (key -> bool) -> 'a t -> (key * 'a) option
  val map : ('a -> 'b) -> 'a t -> 'b t
  val mapi : (key -> 'a -> 'b) -> 'a t -> 'b t
  val to_seq : 'a t -> (key * 'a) Seq.t
  val to_rev_seq : 'a t -> (key * 'a) Seq.t
  val to_seq_from : key -> 'a t -> (key * 'a) Seq.t
  val add_seq : (key * 'a) Seq.t -> 'a t -> 'a t
  val of_seq : (key * 'a) Seq.t -> 'a t
end

module Make (Ord : OrderedType) : S with type key = Ord.t = struct
  type key = Ord.t
  type 'a t = (key, 'a) _tree

  let empty = Leaf
  let is_empty tree = _height tree = 0
  let singleton key data = _single key data
  let add key data tree = _add Ord.compare key data tree
  let update key change tree = _update Ord.compare key change tree
  let remove key tree = update key (fun _ -> None) tree
  let split key tree = _split Ord.compare key tree
  let filter test tree = _filter test tree
  let partition test tree = _partition test tree

  let mem key tree = _height (_find Ord.compare key tree) > 0

  let find key tree =
    match _find Ord.compare key tree with Node (_, _, data, _, _) -> data | Leaf -> raise Not_found

  let find_opt key tree =
    match _find Ord.compare key tree with Node (_, _, data, _, _) -> Some data | Leaf -> None

  let find_first_opt test tree = _boundary true test None tree
  let find_last_opt test tree = _boundary false test None tree
  let find_first test tree = List._found (find_first_opt test tree)
  let find_last test tree = List._found (find_last_opt test tree)
  let min_binding_opt tree = _least tree
  let max_binding_opt tree = _greatest tree
  let choose_opt tree = _least tree
  let min_binding tree = List._found (_least tree)
  let max_binding tree = List._found (_greatest tree)
  let choose tree = min_binding tree

  let fold f tree first = _fold f tree first
  let iter f tree = _fold (fun key data () -> f key data) tree ()
  let exists test tree = _exists test tree
  let for_all test tree = not (_exists (fun key data -> not (test key data)) tree)
  let cardinal tree = _fold (fun _ _ count -> count + 1) tree 0
  let bindings tree = _list _pair tree
  let compare order a b = _compare Ord.compare order a b
  let equal same a b = compare (fun x y -> if same x y then 0 else 1) a b = 0

  let rec mapi f = function
    | Leaf -> Leaf
    | Node (left, key, data, right, height) ->
      let left = mapi f left in
      let data = f key data in
      Node (left, key, data, mapi f right, height)

  let map f tree = mapi (fun _ data -> f data) tree

  let rec filter_map f = function
    | Leaf -> Leaf
    | Node (left, key, data, right, _) ->
      let left = filter_map f left in
      let kept = f key data in
      _rejoin left key kept (filter_map f right)

  (* The lower tree is split at the root of the higher. *)
  let rec merge f a b =
    match a, b with
    | Node (left, key, x, right, height), _ when height >= _height b ->
      let below, y, above = split key b in
      _rejoin (merge f left below) key (f key (Some x) y) (merge f right above)
    | _, Node (left, key, y, right, _) ->
      let below, x, above = split key a in
      _rejoin (merge f below left) key (f key x (Some y)) (merge f above right)
    | _, Leaf -> Leaf

  let rec union f a b =
    let combine a_left b_left key x y a_right b_right =
      let left = union f a_left b_left in
      let right = union f a_right b_right in
      match x, y with
      | Some x, Some y -> _rejoin left key (f key x y) right
      | None, only | only, None -> _rejoin left key only right
    in
    match a, b with
    | Leaf, only | only, Leaf -> only
    | Node (left, key, x, right, height), _ when height >= _height b ->
      let below, y, above = split key b in
      combine left below key (Some x) y right above
    | _, Node (left, key, y, right, _) ->
      let below, x, above = split key a in
      combine below left key x (Some y) above right

  let to_seq tree = _seq true _pair tree Seq.empty
  let to_rev_seq tree = _seq false _pair tree Seq.empty
  let to_seq_from low tree = _seq_from Ord.compare low _pair tree Seq.empty
  let add_seq seq tree = Seq.fold_left (fun tree (key, data) -> add key data tree) tree seq
  let of_seq seq = add_seq seq Leaf
end
