(* A chain of cells, so that an iterator meets what is added while it runs. *)
type 'a t = private {
  mutable size : int;
  mutable front : 'a _cell option;
  mutable back : 'a _cell option;
}
and 'a _cell = private { item : 'a; mutable behind : 'a _cell option }

exception Empty

let create () = { size = 0; front = None; back = None }
let clear queue = queue.size <- 0; queue.front <- None; queue.back <- None
let length queue = queue.size
let is_empty queue = queue.size = 0

let add item queue =
  let cell = Some { item; behind = None } in
  (match queue.back with Some last -> last.behind <- cell | None -> queue.front <- cell);
  queue.back <- cell;
  queue.size <- queue.size + 1

let peek queue = match queue.front with Some cell -> cell.item | None -> raise Empty

let take queue =
  match queue.front with
  | Some { item; behind = None } -> clear queue; item
  | Some { item; behind } -> queue.front <- behind; queue.size <- queue.size - 1; item
  | None -> raise Empty

let push item queue = add item queue
let top queue = peek queue
let pop queue = take queue
let peek_opt queue = if is_empty queue then None else Some (peek queue)
let take_opt queue = if is_empty queue then None else Some (take queue)
let to_seq queue = Seq.unfold (Option.map (fun cell -> (cell.item, cell.behind))) queue.front
let iter f queue = Seq.iter f (to_seq queue)
let fold (f : 'b -> 'a -> 'b) first queue = Seq.fold_left f first (to_seq queue)
let add_seq queue seq = Seq.iter (fun item -> add item queue) seq
let of_seq seq = let queue = create () in add_seq queue seq; queue
let copy queue = of_seq (to_seq queue)

let transfer source target =
  if source.size > 0 then begin
    (match target.back with
     | Some last -> last.behind <- source.front
     | None -> target.front <- source.front);
    target.back <- source.back;
    target.size <- target.size + source.size;
    clear source
  end
