(* A program may take any name of the library, and the library does not notice. *)
let a = 1 and b = 2
let a = b and b = a
let () = print_int (a * 10 + b)
let print_int n = print_char '<'; print_int n; print_char '>'
let compare a b = b - a
let raise n = n + 1
let rev _ = "mine"
let failwith = String.length
let () = print_int (compare 1 (raise 3)); print_string (rev ()); print_int (List.hd (List.rev [1; 2]))
let () = try ignore (List.hd []) with Failure m -> print_int (failwith m)
type t = A | B
let old = function A -> 1 | B -> 2
let kept = B
type u = B | A of int
let () = print_int (old kept + match A 5 with A n -> n | B -> 0)
