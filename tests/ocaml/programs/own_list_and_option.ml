(* Course work often declares the built-in types again. *)
type 'a option = None | Some of 'a
type 'a list = Nil | Cons of 'a * 'a list
type ('a, 'b) result = Error of 'b | Ok of 'a
let head = function Nil -> None | Cons (x, _) -> Some x
let checked xs = match head xs with None -> Error "empty" | Some x -> Ok x
let () = match checked (Cons (List.length [1; 2], Nil)) with Ok n -> print_int n | Error m -> print_string m
let () = print_int (compare (Ok 1) (Error 1))
