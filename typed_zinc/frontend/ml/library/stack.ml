type 'a t = private { mutable items : 'a list; mutable size : int }

exception Empty

let create () = { items = []; size = 0 }
let copy stack = { items = stack.items; size = stack.size }
let clear stack = stack.items <- []; stack.size <- 0
let length stack = stack.size
let is_empty stack = stack.size = 0
let push x stack = stack.items <- x :: stack.items; stack.size <- stack.size + 1
let top stack = match stack.items with x :: _ -> x | [] -> raise Empty

let pop stack =
  match stack.items with
  | x :: rest -> stack.items <- rest; stack.size <- stack.size - 1; x
  | [] -> raise Empty

let top_opt stack = if is_empty stack then None else Some (top stack)
let pop_opt stack = if is_empty stack then None else Some (pop stack)
let iter f stack = List.iter f stack.items
let fold (f : 'b -> 'a -> 'b) first stack = List.fold_left f first stack.items
let to_seq stack = List.to_seq stack.items
let add_seq stack seq = Seq.iter (fun x -> push x stack) seq
let of_seq seq = let stack = create () in add_seq stack seq; stack
