(* Map and Set: shortest paths in a sparse graph, and the frequencies of words. *)
let scale = 8

module Ints = Map.Make (Int)
module Words = Map.Make (String)

module Frontier = Set.Make (struct
  type t = int * int

  let compare (d, a) (e, b) = if d <> e then Int.compare d e else Int.compare a b
end)

let graph size =
  let edges a = List.init 4 (fun k -> (((a * 7919) + (k * k * 104729) + 1) mod size, 1 + (a * k mod 23))) in
  List.fold_left (fun graph a -> Ints.add a (edges a) graph) Ints.empty (List.init size Fun.id)

let distances graph start =
  let rec visit frontier known =
    match Frontier.min_elt_opt frontier with
    | None -> known
    | Some ((distance, node) as nearest) ->
        let relax (frontier, known) (next, length) =
          let through = distance + length in
          match Ints.find_opt next known with
          | Some best when best <= through -> (frontier, known)
          | Some best ->
              (Frontier.add (through, next) (Frontier.remove (best, next) frontier), Ints.add next through known)
          | None -> (Frontier.add (through, next) frontier, Ints.add next through known)
        in
        let frontier, known = List.fold_left relax (Frontier.remove nearest frontier, known) (Ints.find node graph) in
        visit frontier known
  in
  visit (Frontier.singleton (0, start)) (Ints.singleton start 0)

let word n = String.init (3 + (n mod 5)) (fun i -> Char.chr (97 + ((n lsr (2 * i)) + i) mod 26))

let frequencies count =
  let one_more = function None -> Some 1 | Some n -> Some (n + 1) in
  let rec go n words = if n = 0 then words else go (n - 1) (Words.update (word (n * n mod 20011)) one_more words) in
  go count Words.empty

let () =
  let known = distances (graph (10_000 * scale)) 0 and words = frequencies (50_000 * scale) in
  Printf.printf "%d %d %d %d\n" (Ints.cardinal known)
    (Ints.fold (fun _ distance sum -> sum + distance) known 0)
    (Words.cardinal words)
    (Words.fold (fun _ count most -> max count most) words 0)
