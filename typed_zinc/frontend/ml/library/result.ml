type ('a, 'e) t = ('a, 'e) result = Ok of 'a | Error of 'e

let ok x = Ok x
let error e = Error e
let get_ok = function Ok x -> x | Error _ -> invalid_arg "result is Error _"
let get_error = function Error e -> e | Ok _ -> invalid_arg "result is Ok _"
let is_ok = function Ok _ -> true | Error _ -> false
let is_error result = not (is_ok result)
let bind result f = match result with Ok x -> f x | Error e -> Error e
let join nested = bind nested (fun inner -> inner)
let map f result = bind result (fun x -> Ok (f x))
let map_error f = function Ok x -> Ok x | Error e -> Error (f e)
let iter f = function Ok x -> f x | Error _ -> ()
let iter_error f = function Error e -> f e | Ok _ -> ()
let to_option = function Ok x -> Some x | Error _ -> None
let to_list result = Option.to_list (to_option result)
let to_seq result = List.to_seq (to_list result)
let value result ~default = match result with Ok x -> x | Error _ -> default
let fold ~ok ~error = function Ok x -> ok x | Error e -> error e
let _side = function Ok x -> Either.Left x | Error e -> Either.Right e
let equal ~ok ~error a b = Either.equal ~left:ok ~right:error (_side a) (_side b)
let compare ~ok ~error a b = Either.compare ~left:ok ~right:error (_side a) (_side b)
