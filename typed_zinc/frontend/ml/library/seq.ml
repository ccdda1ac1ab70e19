type 'a t = unit -> 'a node
and 'a node = Nil | Cons of 'a * 'a t

let empty : 'a t = fun () -> Nil
let cons x (rest : 'a t) : 'a t = fun () -> Cons (x, rest)
let return x = cons x empty

let rec unfold step state : 'a t = fun () ->
  match step state with None -> Nil | Some (x, next) -> Cons (x, unfold step next)

let _indexed size element : 'a t =
  let rec from i () = if i < size () then Cons (element i, from (i + 1)) else Nil in
  from 0

let rec append (front : 'a t) (back : 'a t) : 'a t = fun () ->
  match front () with Nil -> back () | Cons (x, rest) -> Cons (x, append rest back)

let rec flat_map (f : 'a -> 'b t) (seq : 'a t) : 'b t = fun () ->
  match seq () with Nil -> Nil | Cons (x, rest) -> append (f x) (flat_map f rest) ()

let concat_map f seq = flat_map f seq
let concat seqs = flat_map (fun seq -> seq) seqs

let rec filter_map f (seq : 'a t) : 'b t = fun () ->
  match seq () with
  | Nil -> Nil
  | Cons (x, rest) -> (match f x with
      | Some y -> Cons (y, filter_map f rest)
      | None -> filter_map f rest ())

let map f seq = filter_map (fun x -> Some (f x)) seq
let filter test seq = filter_map (fun x -> if test x then Some x else None) seq

let rec fold_left f sum (seq : 'b t) =
  match seq () with Nil -> sum | Cons (x, rest) -> fold_left f (f sum x) rest

let iter f seq = fold_left (fun () x -> f x) () seq
