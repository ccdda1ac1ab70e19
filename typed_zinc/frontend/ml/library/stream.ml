(* [ahead] holds what has been looked at and not yet taken, the next first. *)
type 'a t = private { produce : int -> 'a option; ahead : 'a option Queue.t; mutable taken : int }

exception Failure
exception Error of string

let from produce = { produce; ahead = Queue.create (); taken = 0 }
let of_string text = from (fun i -> if i < String.length text then Some text.[i] else None)
let of_bytes b = from (fun i -> if i < Bytes.length b then Some (Bytes.get b i) else None)
let of_channel source = from (fun _ -> try Some (input_char source) with End_of_file -> None)

let of_list items =
  let rest = ref items in
  from (fun _ -> match !rest with x :: more -> rest := more; Some x | [] -> None)

let count stream = stream.taken

let _look stream =
  Queue.add (stream.produce (stream.taken + Queue.length stream.ahead)) stream.ahead

let peek stream = if Queue.is_empty stream.ahead then _look stream; Queue.peek stream.ahead

let junk stream =
  if Option.is_some (peek stream) then begin
    ignore (Queue.take stream.ahead);
    stream.taken <- stream.taken + 1
  end

let next stream = match peek stream with Some x -> junk stream; x | None -> raise Failure
let empty stream = if Option.is_some (peek stream) then raise Failure

let rec iter (f : 'a -> unit) stream =
  match peek stream with Some x -> junk stream; f x; iter f stream | None -> ()

let npeek wanted stream =
  let ended () = match stream.ahead.back with Some { item = None } -> true | _ -> false in
  while Queue.length stream.ahead < wanted && not (ended ()) do _look stream done;
  let rec first n seq =
    match if n > 0 then seq () else Seq.Nil with
    | Seq.Cons (Some x, rest) -> x :: first (n - 1) rest
    | _ -> []
  in
  first wanted (Queue.to_seq stream.ahead)

[@@@absent "iapp icons ising lapp lcons lsing sempty slazy dump"]
