(* The library's functors, under the program's own modules, signatures and functors. *)
module Names = Set.Make (String)
module Again = Set.Make (String)
module By_name = Map.Make (String)

let names : Set.Make(String).t = Names.union (Again.of_list [ "b"; "a" ]) (Names.singleton "c")
let () = print_endline (String.concat " " (Again.elements names))

module Point = struct
  type t = { x : int; y : int }
  let compare = compare
  module Set = Set.Make (struct type nonrec t = t let compare = compare end)
end

module Grid = Map.Make (Point : Map.OrderedType)

let () = Point.Set.(iter (fun p -> print_int p.x) (of_list [ { x = 2; y = 0 }; { x = 1; y = 5 } ]))
let () = print_endline (Grid.find { x = 0; y = 0 } (Grid.singleton { Point.x = 0; y = 0 } " origin"))

module Graph (Node : Map.OrderedType) : sig
  type t
  val empty : t
  val link : Node.t -> Node.t -> t -> t
  val reachable : t -> from:Node.t -> Set.Make(Node).t
end = struct
  module Nodes = Set.Make (Node)
  module Edges = Map.Make (Node)
  type t = { edges : Nodes.t Edges.t }
  let empty = { edges = Edges.empty }
  let after graph a = Option.value (Edges.find_opt a graph.edges) ~default:Nodes.empty
  let link a b graph = { edges = Edges.add a (Nodes.add b (after graph a)) graph.edges }
  let reachable graph ~from =
    let rec visit a seen = if Nodes.mem a seen then seen else Nodes.fold visit (after graph a) (Nodes.add a seen) in
    visit from Nodes.empty
end

module Towns = Graph (String)
type survey = { towns : Towns.t; seen : Set.Make(String).t }

let towns = Towns.(empty |> link "a" "b" |> link "b" "c" |> link "d" "a")
let survey = { towns; seen = Towns.reachable towns ~from:"a" }
let () = Printf.printf "%b\n" (Names.equal survey.seen names)

let distinct (type a) (compare : a -> a -> int) items =
  let module S = Set.Make (struct type t = a let compare = compare end) in
  S.(elements (of_list items))

let () = List.iter print_int (distinct (fun a b -> compare (a mod 3) (b mod 3)) [ 5; 3; 8; 4 ])
let () = List.iter print_char (distinct (Fun.flip compare) [ 'a'; 'c'; 'a' ]); print_newline ()

module Counts = struct
  include By_name
  let count word = update word (function None -> Some 1 | Some n -> Some (n + 1))
end

let () = List.fold_right Counts.count [ "x"; "y"; "x" ] Counts.empty |> By_name.iter (Printf.printf "%s=%d ")

module Table = Hashtbl.Make (struct type t = int let equal a b = a mod 10 = b mod 10 let hash n = n mod 10 end)

let table : string Table.t = Table.create 4
let () = Table.add table 13 "three"; print_endline (Table.find table 23)
