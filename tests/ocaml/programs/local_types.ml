(* (type a), with the types and exceptions that mention it; and the spellings of a few old faults. *)
let find (type a) (wanted : a -> bool) (items : a list) =
  let exception Found of int * a in
  try List.iteri (fun i x -> if wanted x then raise (Found (i, x))) items; None
  with Found (i, x) -> Some (i, x)

let () = match find (( < ) 1) [ 1; 2; 3 ], find (( = ) "b") [ "a"; "b" ] with
  | Some (i, n), Some (j, s) -> Printf.printf "%d %d %d %s\n" i n j s
  | _ -> ()

let escape : type r. ((r -> unit) -> r) -> r = fun body ->
  let module M = struct exception Return of { value : r } end in
  try body (fun value -> raise (M.Return { value })) with M.Return { value } -> value

let () = print_endline (escape (fun outer -> string_of_int (escape (fun inner -> outer "out"; inner 1; 2))))

let embedding (type t) () =
  let module M = struct exception E of t end in
  ((fun x -> M.E x), function M.E x -> Some x | _ -> None)

let of_int, to_int = embedding ()
let of_text, to_text = embedding ()
let mixed = [ of_int 1; of_text "two"; of_int 3 ]
let () = List.iter print_int (List.filter_map to_int mixed); List.iter print_endline (List.filter_map to_text mixed)

let depth (type k v) (key : k) (value : v) =
  let module T = struct
    type entry = { key : k; value : v }
    type 'extra tree = Leaf of entry * 'extra | Above of 'extra tree
    let rec depth = function Leaf _ -> 0 | Above t -> 1 + depth t
  end in
  T.(depth (Above (Above (Leaf ({ key; value }, ())))))

let twice = fun (type a) (f : a -> a) x -> f (f x)
let () = Printf.printf "%d %d %d\n" (depth 1 "a") (depth 'k' [ 1. ]) (twice succ 0)

let () =
  let exception Stop in
  try raise Stop with e when e == Stop -> print_endline "same" | _ -> print_endline "other"

type outcome = Success | Failure | Not_found
let parse s = try ignore (int_of_string s); Success with Failure _ -> Failure
let () = try raise Not_found with Not_found -> Printf.printf "%b\n" (parse "x" = Failure)

let ( let+ ) o f = Option.map f o
let ( and+ ) a b = match (a, b) with Some a, Some b -> Some (a, b) | _ -> None
let x = Some 1 and y = Some 2
let () = Option.iter print_int (let+ x and+ y in x + y)
let () = match-1 + 3 with 2 -> (match+.1. with _ -> print_endline "signs" | exception Exit -> ()) | _ -> ()

module Grid = struct
  let ( .%{;..} ) grid at = grid.(at.(0)).(at.(1))
  let ( .%{;..}<- ) grid at value = grid.(at.(0)).(at.(1)) <- value
end

let ( .?[] ) table key = Hashtbl.find_opt table key
let ( .?[]<- ) = Hashtbl.replace
let same (x : int list as 'l) (y : 'l) = x = y

let () =
  let grid = Array.make_matrix 2 2 0 and table = Hashtbl.create 1 in
  grid.Grid.%{1; 0} <- 5;
  table.?["k"] <- grid.Grid.%{1; 0};
  Printf.printf "%d %b\n" (Option.get table.?["k"]) (same [] [])
