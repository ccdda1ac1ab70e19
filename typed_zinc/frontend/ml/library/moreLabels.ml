module Hashtbl = struct
  include Stdlib.Hashtbl

  let add table ~key ~data = Stdlib.Hashtbl.add table key data
  let replace table ~key ~data = Stdlib.Hashtbl.replace table key data
  let iter ~f table = Stdlib.Hashtbl.iter (fun key data -> f ~key ~data) table

  let filter_map_inplace ~f table =
    Stdlib.Hashtbl.filter_map_inplace (fun key data -> f ~key ~data) table

  let fold ~f table ~init = Stdlib.Hashtbl.fold (fun key data -> f ~key ~data) table init

  module type S = sig
    type key
    type !'a t
    val create : int -> 'a t
    val clear : 'a t -> unit
    val reset : 'a t -> unit
    val copy : 'a t -> 'a t
    val add : 'a t -> key:key -> data:'a -> unit
    val remove : 'a t -> key -> unit
    val find : 'a t -> key -> 'a
    val find_opt : 'a t -> key -> 'a option
    val find_all : 'a t -> key -> 'a list
    val replace : 'a t -> key:key -> data:'a -> unit
    val mem : 'a t -> key -> bool
    val iter : f:(key:key -> data:'a -> unit) -> 'a t -> unit
    val filter_map_inplace : f:(key:key -> data:'a -> 'a option) -> 'a t -> unit
    val fold : f:(key:key -> data:'a -> 'b -> 'b) -> 'a t -> init:'b -> 'b
    val length : 'a t -> int
    val stats : 'a t -> statistics
    val to_seq : 'a t -> (key * 'a) Seq.t
    val to_seq_keys : _ t -> key Seq.t
    val to_seq_values : 'a t -> 'a Seq.t
    val add_seq : 'a t -> (key * 'a) Seq.t -> unit
    val replace_seq : 'a t -> (key * 'a) Seq.t -> unit
    val of_seq : (key * 'a) Seq.t -> 'a t
  end

  module Make (Key : HashedType) = struct
    module Plain = Stdlib.Hashtbl.Make (Key)
    include Plain

    let add table ~key ~data = Plain.add table key data
    let replace table ~key ~data = Plain.replace table key data
    let iter ~f table = Plain.iter (fun key data -> f ~key ~data) table
    let filter_map_inplace ~f table = Plain.filter_map_inplace (fun key data -> f ~key ~data) table
    let fold ~f table ~init = Plain.fold (fun key data -> f ~key ~data) table init
  end

  [@@@absent "MakeSeeded SeededS"]
end

module Map = struct
  module type OrderedType = Stdlib.Map.OrderedType

  module type S = sig
    type key
    type +!'a t
    val empty : 'a t
    val is_empty : 'a t -> bool
    val mem : key -> 'a t -> bool
    val add : key:key -> data:'a -> 'a t -> 'a t
    val update : key:key -> f:('a option -> 'a option) -> 'a t -> 'a t
    val singleton : key -> 'a -> 'a t
    val remove : key -> 'a t -> 'a t
    val merge : f:(key -> 'a option -> 'b option -> 'c option) -> 'a t -> 'b t -> 'c t
    val union : f:(key -> 'a -> 'a -> 'a option) -> 'a t -> 'a t -> 'a t
    val compare : cmp:('a -> 'a -> int) -> 'a t -> 'a t -> int
    val equal : cmp:('a -> 'a -> bool) -> 'a t -> 'a t -> bool
    val iter : f:(key:key -> data:'a -> unit) -> 'a t -> unit
    val fold : f:(key:key -> data:'a -> 'b -> 'b) -> 'a t -> init:'b -> 'b
    val for_all : f:(key -> 'a -> bool) -> 'a t -> bool
    val exists : f:(key -> 'a -> bool) -> 'a t -> bool
    val filter : f:(key -> 'a -> bool) -> 'a t -> 'a t
    val filter_map : f:(key -> 'a -> 'b option) -> 'a t -> 'b t
    val partition : f:(key -> 'a -> bool) -> 'a t -> 'a t * 'a t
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
    val find_first : f:(key -> bool) -> 'a t -> key * 'a
    val find_first_opt : f:(key -> bool) -> 'a t -> (key * 'a) option
    val find_last : f:(key -> bool) -> 'a t -> key * 'a
    val find_last_opt : f:(key -> bool) -> 'a t -> (key * 'a) option
    val map : f:('a -> 'b) -> 'a t -> 'b t
    val mapi : f:(key -> 'a -> 'b) -> 'a t -> 'b t
    val to_seq : 'a t -> (key * 'a) Seq.t
    val to_rev_seq : 'a t -> (key * 'a) Seq.t
    val to_seq_from : key -> 'a t -> (key * 'a) Seq.t
    val add_seq : (key * 'a) Seq.t -> 'a t -> 'a t
    val of_seq : (key * 'a) Seq.t -> 'a t
  end

  module Make (Ord : OrderedType) = struct
    module Plain = Stdlib.Map.Make (Ord)
    include Plain

    let add ~key ~data bound = Plain.add key data bound
    let update ~key ~f bound = Plain.update key f bound
    let merge ~f a b = Plain.merge f a b
    let union ~f a b = Plain.union f a b
    let compare ~cmp a b = Plain.compare cmp a b
    let equal ~cmp a b = Plain.equal cmp a b
    let iter ~f bound = Plain.iter (fun key data -> f ~key ~data) bound
    let fold ~f bound ~init = Plain.fold (fun key data -> f ~key ~data) bound init
    let for_all ~f bound = Plain.for_all f bound
    let exists ~f bound = Plain.exists f bound
    let filter ~f bound = Plain.filter f bound
    let filter_map ~f bound = Plain.filter_map f bound
    let partition ~f bound = Plain.partition f bound
    let find_first ~f bound = Plain.find_first f bound
    let find_first_opt ~f bound = Plain.find_first_opt f bound
    let find_last ~f bound = Plain.find_last f bound
    let find_last_opt ~f bound = Plain.find_last_opt f bound
    let map ~f bound = Plain.map f bound
    let mapi ~f bound = Plain.mapi f bound
  end
end

module Set = struct
  module type OrderedType = Stdlib.Set.OrderedType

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
    val iter : f:(elt -> unit) -> t -> unit
    val map : f:(elt -> elt) -> t -> t
    val fold : f:(elt -> 'a -> 'a) -> t -> init:'a -> 'a
    val for_all : f:(elt -> bool) -> t -> bool
    val exists : f:(elt -> bool) -> t -> bool
    val filter : f:(elt -> bool) -> t -> t
    val filter_map : f:(elt -> elt option) -> t -> t
    val partition : f:(elt -> bool) -> t -> t * t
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
    val find_first : f:(elt -> bool) -> t -> elt
    val find_first_opt : f:(elt -> bool) -> t -> elt option
    val find_last : f:(elt -> bool) -> t -> elt
    val find_last_opt : f:(elt -> bool) -> t -> elt option
    val of_list : elt list -> t
    val to_seq_from : elt -> t -> elt Seq.t
    val to_seq : t -> elt Seq.t
    val to_rev_seq : t -> elt Seq.t
    val add_seq : elt Seq.t -> t -> t
    val of_seq : elt Seq.t -> t
  end

  module Make (Ord : OrderedType) = struct
    module Plain = Stdlib.Set.Make (Ord)
    include Plain

    let iter ~f set = Plain.iter f set
    let map ~f set = Plain.map f set
    let fold ~f set ~init = Plain.fold f set init
    let for_all ~f set = Plain.for_all f set
    let exists ~f set = Plain.exists f set
    let filter ~f set = Plain.filter f set
    let filter_map ~f set = Plain.filter_map f set
    let partition ~f set = Plain.partition f set
    let find_first ~f set = Plain.find_first f set
    let find_first_opt ~f set = Plain.find_first_opt f set
    let find_last ~f set = Plain.find_last f set
    let find_last_opt ~f set = Plain.find_last_opt f set
  end
end
