type 'a t = 'a lazy_t

exception Undefined

let force (delayed : 'a t) = _force delayed
let force_val delayed = force delayed
let from_fun compute : 'a t = _lazy compute
let from_val x : 'a t = Lazy (ref (Forced x))
let is_val (Lazy state : 'a t) = match !state with Forced _ -> true | Delayed _ -> false
let map f delayed = from_fun (fun () -> f (force delayed))
let map_val f delayed = if is_val delayed then from_val (f (force delayed)) else map f delayed
let lazy_from_fun compute = from_fun compute
let lazy_from_val x = from_val x
let lazy_is_val delayed = is_val delayed
