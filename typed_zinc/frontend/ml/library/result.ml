type ('a, 'e) t = ('a, 'e) result = Ok of 'a | Error of 'e

let ok x : ('a, 'e) result = Ok x
let error (e : 'e) = Error e
let get_ok : ('a, 'e) result -> 'a = function Ok x -> x | Error _ -> invalid_arg "result is Error _"
let get_error = function Error (e : 'e) -> e | Ok _ -> invalid_arg "result is Ok _"
let is_ok = function Ok _ -> true | Error (_ : 'e) -> false
let is_error (result : ('a, 'e) result) = not (is_ok result)
let bind result f = match result with Ok x -> f x | Error (e : 'e) -> Error e
let join nested : ('a, 'e) result = bind nested (fun inner -> inner)
let map f result : ('b, 'e) result = bind result (fun x -> Ok (f x))
let map_error (f : 'e -> 'f) = function Ok x -> Ok x | Error e -> Error (f e)
let iter f = function Ok x -> f x | Error (_ : 'e) -> ()
let iter_error f = function Error (e : 'e) -> f e | Ok _ -> ()
let to_option = function Ok x -> Some x | Error (_ : 'e) -> None
let to_list (result : ('a, 'e) result) = Option.to_list (to_option result)
let to_seq (result : ('a, 'e) result) = List.to_seq (to_list result)
let value result ~default = match result with Ok x -> x | Error (_ : 'e) -> default
let fold ~ok ~(error : 'e -> 'c) = function Ok x -> ok x | Error e -> error e
let _side = function Ok x -> Either.Left x | Error e -> Either.Right e

let equal ~ok ~(error : 'e -> 'e -> bool) a b =
  Either.equal ~left:ok ~right:error (_side a) (_side b)

let compare ~ok ~(error : 'e -> 'e -> int) a b =
  Either.compare ~left:ok ~right:error (_side a) (_side b)
