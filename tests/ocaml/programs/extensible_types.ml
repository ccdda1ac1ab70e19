(* Types that later definitions, other modules and functors give more constructors. *)
module Message : sig
  type t = ..
  type t += Quit | Say of string
  val handle : (t -> string option) -> unit
  val show : t -> string
end = struct
  type t = ..
  type t += Quit | Say of string | Hidden
  let handlers = ref []
  let handle f = handlers := f :: !handlers
  let show = function
    | Quit -> "quit"
    | Say text -> text
    | other -> Option.value (List.find_map (fun f -> f other) !handlers) ~default:"?"
end

type Message.t += Move of { x : int; y : int } | Leave = Message.Quit
type message = Message.t = ..
type message += Wait

module Named (N : sig type t val show : t -> string end) = struct
  type Message.t += It of N.t
  let () = Message.handle (function It x -> Some (N.show x) | _ -> None)
end

module Number = Named (struct type t = int let show = string_of_int end)
module Other = Named (struct type t = int let show n = String.make n '*' end)

type envelope = { inside : Message.t list }
type exn += First | Second of int

let () = Message.handle (function Move { x; y } -> Some (string_of_int (x * y)) | _ -> None)
let sent = { inside = [ Leave; Message.Say "hi"; Move { x = 2; y = 3 }; Wait; Number.It 2; Other.It 2 ] }
let () = print_endline (String.concat " " (List.map Message.show sent.inside))
let () = Printf.printf "%b %b\n" (Leave = Message.Quit) (Number.It 1 = Other.It 1)
let () = try raise (Second 1) with First -> () | e -> print_endline (Printexc.to_string e)
type void = |
