(* Abstract, private and re-exported types, constraints, and module type of. *)
module type STACK = sig
  type +'a t
  exception Empty
  val empty : 'a t
  val push : 'a -> 'a t -> 'a t
  val pop : 'a t -> 'a * 'a t
end

module Stack : STACK = struct
  type 'a t = 'a list
  exception Empty
  let empty = []
  let push x s = x :: s
  let pop = function x :: s -> (x, s) | [] -> raise Empty
  let unused = print_endline "a hidden value is still computed"
end

type calculator = { numbers : int Stack.t; names : string Stack.t }

let state = { numbers = Stack.(push 1 empty); names = Stack.(push "one" empty) }
let () = Printf.printf "%d %s\n" (fst (Stack.pop state.numbers)) (fst (Stack.pop state.names))
let () = try ignore (Stack.pop Stack.empty) with Stack.Empty as e -> print_endline (Printexc.to_string e)
let () = Printf.printf "%b\n" (Stack.push 1 Stack.empty < Stack.push 2 Stack.empty)

module Even : sig
  type t = private int
  type span = private { low : t; mutable high : t }
  type parity = private Even of t | Odd
  val make : int -> t
  val span : int -> int -> span
  val parity : int -> parity
end = struct
  type t = int
  type span = { low : t; mutable high : t }
  type parity = Even of t | Odd
  let make n = 2 * n
  let span a b = { low = make a; high = make b }
  let parity n = if n mod 2 = 0 then Even n else Odd
end

let width (s : Even.span) = (s.high :> int) - (s.low :> int)
let plain = ([ Even.make 1; Even.make 2 ] : Even.t list :> int list)
let () = match Even.parity 4 with Even n -> print_int ((n :> int) + width (Even.span 1 3)) | Odd -> ()
let () = List.iter print_int plain; print_newline ()

module Colour = struct
  type t = Red | Green | Mixed of { a : t; b : t }
  type pixel = { colour : t; alpha : float }
end

type colour = Colour.t = Red | Green | Mixed of { a : colour; b : colour }
type pixel = Colour.pixel = { colour : colour; alpha : float }
type 'a maybe = 'a option = None | Some of 'a

let rec name = function Red -> "red" | Colour.Green -> "green" | Mixed m -> name m.a ^ name m.b
let () = print_endline (name { Colour.colour = Mixed { a = Red; b = Green }; alpha = 1. }.colour)

module type SHOW = sig type t val show : t -> string end
module type ORDER = sig type t val less : t -> t -> bool end

module type BOTH = sig
  include SHOW
  include ORDER with type t := t
  module Other : SHOW
  type pair := t * t
  val swap : pair -> pair
end

module Text = struct type t = string let show s = s end

module Number : BOTH with type t = int and module Other = Text = struct
  type t = int
  let show = string_of_int
  let less = ( < )
  module Other = Text
  let swap (a, b) = (b, a)
end

module Fixed : BOTH with type t := int and type Other.t = string = Number
module type WITHOUT = BOTH with module Other := Text

let () = print_endline (Fixed.show (fst (Number.swap (1, 2))) ^ Fixed.Other.show "!")

module type LIKE_COLOUR = module type of Colour
module Same : module type of struct include Colour end = Colour
module Apart : LIKE_COLOUR = Colour

let () = Printf.printf "%s %b\n" (name Same.Green) Apart.(Red < Green)

module Phantom : sig
  type 'unit t
  type metres and feet
  val metres : float -> metres t
  val add : 'u t -> 'u t -> 'u t
  val size : _ t -> float
  val identity : int -> int
  val cache : string list ref
  module Alias = Text
end = struct
  type _ t = float
  type metres and feet
  let metres x = x
  let add = ( +. )
  let size x = x
  let identity x = x
  let cache = ref []
  module Alias = Text
end

let () = print_float Phantom.(size (add (metres 1.) (metres 2.))); print_newline ()

type t = int
module Inner = struct type nonrec t = t list let none : t = [] end
