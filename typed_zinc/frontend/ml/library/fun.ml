external id : 'a -> 'a = "%identity"
let const x _ = x
let flip f a b = f b a
let negate test x = not (test x)

exception Finally_raised of exn

let protect ~(finally : unit -> unit) work =
  let finish () = try finally () with e -> raise (Finally_raised e) in
  match work () with
  | result -> finish (); result
  | exception e -> finish (); raise e
