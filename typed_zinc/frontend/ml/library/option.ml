type 'a t = 'a option = None | Some of 'a

let none = None
let some x = Some x
let get = function Some x -> x | None -> invalid_arg "option is None"
let is_some = function Some _ -> true | None -> false
let is_none option = not (is_some option)
let bind option f = match option with Some x -> f x | None -> None
let join nested = bind nested (fun inner -> inner)
let map f option = bind option (fun x -> Some (f x))
let iter f = function Some x -> f x | None -> ()
let to_list = function Some x -> [ x ] | None -> []
let to_seq option = List.to_seq (to_list option)
let equal same a b = List.equal same (to_list a) (to_list b)
let compare order a b = List.compare order (to_list a) (to_list b)
let value option ~default = match option with Some x -> x | None -> default
let fold ~none ~some = function Some x -> some x | None -> none
let to_result ~(none : 'e) = function Some x -> Ok x | None -> Error none
