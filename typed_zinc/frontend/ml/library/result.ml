type ('a, 'e) t = ('a, 'e) result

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

[@@@absent "
  value fold equal compare"]
