let id x = x
let compose f g x = f (g x)
let rec map f = function [] -> [] | x :: xs -> let y = f x in y :: map f xs
let rec length = function [] -> 0 | _ :: xs -> 1 + count xs and count xs = length xs
let first, nothing = (fun (a, _) -> a), []
let local () = let pair x = (x, x) in pair 1, pair "s"
let unused x = print_string "never"; x
let () = print_int (length (map id [1; 2]) + count (map string_of_int (3 :: nothing)) + length ("" :: nothing))
let () = compose print_string (compose first snd) (local ()); print_int (first (first (local ())))
type 'a box = { get : unit -> 'a list }
let empty = { get = fun () -> [] }
let () = print_int (length (1 :: empty.get ()) + length ('c' :: empty.get ()))
let () = match id with f -> print_int (f 1); print_string (f "!")
