(* Functors of every shape. Each application has its own state and exceptions. *)
module type ORDER = sig type t val compare : t -> t -> int end

module type BAG = sig
  type item
  type t
  val empty : t
  val add : item -> t -> t
  val items : t -> item list
end

module Bag (O : ORDER) : BAG with type item = O.t = struct
  type item = O.t
  type tree = Leaf | Node of tree * item * tree
  type t = { tree : tree; size : int }
  let empty = { tree = Leaf; size = 0 }
  let rec insert x = function
    | Leaf -> Node (Leaf, x, Leaf)
    | Node (l, y, r) when O.compare x y < 0 -> Node (insert x l, y, r)
    | Node (l, y, r) -> Node (l, y, insert x r)
  let add x bag = { tree = insert x bag.tree; size = bag.size + 1 }
  let rec walk = function Leaf -> [] | Node (l, x, r) -> walk l @ (x :: walk r)
  let items bag = walk bag.tree
end

module Ints = Bag (Int)
module Again = Bag (Int)
module Down = Bag (struct type t = string let compare a b = compare b a end)

(* Applications to one path have the same types. *)
let mixed : Bag(Int).t = Ints.add 2 (Again.add 3 (Ints.add 1 Again.empty))
type holder = { bag : Bag(Int).t; never : Bag(Char).t option }
let () = List.iter print_int (Again.items { bag = mixed; never = None }.bag)
let () = List.iter print_string Down.(items (add "a" (add "b" empty))); print_newline ()

module Pair (A : ORDER) (B : ORDER) = struct
  type t = A.t * B.t
  let compare (a, b) (c, d) = match A.compare a c with 0 -> B.compare b d | n -> n
end

module With_int = Pair (Int)
module Pairs = Bag (Pair (Int) (String))
module Unused = With_int (struct type t = unit let compare () () = 0 end)
let () = Pairs.(items (add (1, "b") (add (1, "a") empty))) |> List.iter (fun (n, s) -> Printf.printf "%d%s " n s)

module Counter (Start : sig val at : int end) = struct
  exception Over of int
  let now = ref Start.at
  let () = Printf.printf "[start %d]" !now
  let next () = incr now; if !now > Start.at + 1 then raise (Over !now)
end

module Zero = struct let at = 0 end
module A = Counter (Zero)
module B = Counter (Zero)

let () =
  A.next (); B.next ();
  try A.next () with
  | B.Over _ -> print_endline "the wrong one"
  | A.Over _ as e -> print_endline (Printexc.to_string e)

module Fresh () : sig type t val make : unit -> t val number : t -> int end = struct
  type t = Id of int
  let last = ref 0
  let make () = incr last; Id !last
  let number (Id n) = n
end

module Ids = Fresh ()
module Keys = Fresh ()
let () = ignore (Ids.make ()); Printf.printf "%d %d\n" Ids.(number (make ())) Keys.(number (make ()))

(* A functor that takes a functor, and one inside another. *)
module type MAKER = functor (O : ORDER) -> BAG with type item = O.t

module Sorter (Make : MAKER) = struct
  module Of (O : ORDER) = struct
    module B = Make (O)
    type t = Sorted of B.t
    let sort items = B.items (List.fold_right B.add items B.empty)
  end
end

module Sealed : MAKER = Bag
module With_bags = Sorter (Sealed)
module Chars = With_bags.Of (Char)
let () = List.iter print_char (Chars.sort [ 'c'; 'a'; 'b' ]); print_newline ()

module type MONAD = sig
  type 'a t
  val return : 'a -> 'a t
  val bind : 'a t -> ('a -> 'b t) -> 'b t
end

module Traverse = functor (M : MONAD) -> struct
  include M
  type 'a step = Done | More of 'a M.t
  let ( let* ) = bind
  let rec all = function [] -> return [] | m :: ms -> let* x = m in let* xs = all ms in return (x :: xs)
end

module Maybe = Traverse (struct type 'a t = 'a option let return x = Some x let bind = Option.bind end)
module Many = Traverse (struct type 'a t = 'a list let return x = [ x ] let bind l f = List.concat_map f l end)

let () = Printf.printf "%b %d\n" (Maybe.all [ Some "a"; None ] = None) (List.length (Many.all [ [ 1; 2 ]; [ 3; 4 ] ]))
let steps = (Maybe.More (Some 1), Many.More [ 'a' ])

(* A body means what its names meant where it was written. *)
let greeting = "early"
module Greeter (_ : sig end) = struct let say () = print_endline greeting end
let greeting = "late"
open Greeter (struct end)
let () = say ()

(* Applied inside a function, once for each call. *)
let sort (type a) (compare : a -> a -> int) items =
  let module B = Bag (struct type t = a let compare = compare end) in
  B.items (List.fold_right B.add items B.empty)

let () = List.iter print_int (sort (fun a b -> b - a) [ 1; 3; 2 ]); List.iter print_string (sort compare [ "y"; "x" ])

let rec nested n fail =
  let module C = Counter (struct let at = n end) in
  if n = 0 then fail ()
  else try nested (n - 1) (if n = 2 then fun () -> raise (C.Over 0) else fail) with C.Over _ -> n

let () = Printf.printf "%d\n" (nested 3 (fun () -> 0))

(* Behind a signature, || is an ordinary function, and evaluates both sides. *)
module Strict (B : sig val ( || ) : bool -> bool -> bool end) = struct
  let both = B.(true || (print_endline "evaluated"; false))
end

include Strict (Bool)
