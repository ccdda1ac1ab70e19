type 'a entry = { priority : float; item : 'a }

(* The number is the length of the rightmost path, which is kept the shortest. *)
type 'a t = Nothing | Fork of int * 'a t * 'a entry * 'a t

exception Empty

let empty = Nothing
let rank = function Nothing -> 0 | Fork (rank, _, _, _) -> rank
let is_empty queue = rank queue = 0

let fork entry a b =
  if rank a >= rank b then Fork (rank b + 1, a, entry, b) else Fork (rank a + 1, b, entry, a)

let rec merge a b =
  match (a, b) with
  | Nothing, other | other, Nothing -> other
  | Fork (_, left, x, right), Fork (_, _, y, _) when x.priority <= y.priority ->
      fork x left (merge right b)
  | _, Fork (_, left, y, right) -> fork y left (merge a right)

let push ~priority item queue = merge queue (fork { priority; item } Nothing Nothing)

let pop queue =
  match queue with Nothing -> raise Empty | Fork (_, left, entry, right) -> (entry, merge left right)

let rec fold step start queue =
  if is_empty queue then start
  else
    let entry, rest = pop queue in
    fold step (step start entry) rest
