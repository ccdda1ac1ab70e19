(* Structures, aliases, include, and every form of open. *)
module Point = struct
  type t = { x : int; mutable y : int }
  type shape = Dot of t | Line of { from : t; upto : t } | Nothing
  exception Off of int

  let origin = { x = 0; y = 0 }
  let make x y = if x < 0 then raise (Off x) else { x; y }
  let ( + ) a b = { x = a.x + b.x; y = a.y + b.y }
  let _quiet = "a name of the program may start with _"
  let () = print_endline "Point is initialised"

  module Show = struct
    let point p = Printf.sprintf "(%d, %d)" p.x p.y
    let shape = function
      | Dot p -> point p
      | Line l -> point l.from ^ "-" ^ point l.upto
      | Nothing -> "nothing"
  end
end

module P = Point
module S = Point.Show

let a = P.make 1 2
let b = Point.(a + make 3 4)
let c = { P.x = 5; y = 6 }
let line = P.Line { from = a; upto = b }
let () = b.P.y <- 9; print_endline (S.shape line); print_endline P._quiet
let across Point.{ x; _ } = x
let is_dot = function Point.(Dot _) -> true | P.Line _ | Nothing -> false
let shapes = Point.[ Dot origin; Nothing ]
let points = Point.[| origin; c |]
let again = let open! Point in c + Point.{ x = 1; y = 1 }
let () = Printf.printf "%d %b %d\n" (across again) (is_dot (List.hd shapes)) (Array.length points)
let () = try ignore (P.make (-1) 0) with Point.Off _ as e -> print_endline (Printexc.to_string e)

module Extended = struct
  include Point
  let origin = make 7 7
  let twice p = p + p
end

let () = print_endline (Extended.Show.point (Extended.twice Extended.origin))
let () = print_endline (S.point (Extended.twice Point.origin))
let () = try ignore (Point.make (-2) 0) with Extended.Off n -> print_int n; print_newline ()

open struct
  let unlisted = 40
  type count = int
end

include struct
  let listed : count = unlisted + 2
end

module _ = struct let () = print_int listed; print_newline () end

let counter start =
  let module Counter = struct
    let now = ref start
    let next () = incr now; !now
  end in
  Counter.next

let one = counter 0 and other = counter 100
let () = ignore (one ()); Printf.printf "%d %d\n" (one ()) (other ())

let total items =
  let module L = List in
  let open struct type sum = Sum of int end in
  match L.fold_left (fun (Sum n) x -> Sum (n + x)) (Sum 0) items with Sum n -> n

(* A module hides the library's, and a.(i) means whichever Array.get is in scope. *)
module Array = struct let get text i = String.sub text i 1 end
module List = struct let sum = List.fold_left ( + ) 0 end

let () = Printf.printf "%d %s %d\n" (total [ 1; 2; 3 ]) "abc".(1) (List.sum (Stdlib.List.rev [ 4; 5 ]))
let waiting : int Queue.t = Queue.create ()

exception Renamed = Point.Off
let () = try raise (Renamed 3) with P.Off n -> print_int n; print_newline ()
module Empty = struct end
