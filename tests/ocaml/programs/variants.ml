type 'a rose = Rose of 'a * 'a forest
and 'a forest = Empty | Grove of 'a rose * 'a forest
type ('a, 'b) either = Left of 'a | Right of 'b
type shape = Two of int * int | Pair of (int * int) | Apply of (int -> int)
let rec sum (Rose (n, children)) = n + total children
and total = function Empty -> 0 | Grove (first, rest) -> sum first + total rest
let either f g = function Left a -> f a | Right b -> g b
let area = function Two (a, b) -> a * b | Pair p -> fst p * snd p | Apply f -> f 1
let is_two = function Two _ -> true | _ -> false
let () = print_int (sum (Rose (1, Grove (Rose (2, Empty), Grove (Rose (3, Empty), Empty)))))
let () = either print_int print_string (Right "r"); either print_int ignore (Left 1)
let () = let p = 3, 4 in print_int (area (Pair p) + area (Two (1, 2)) + area (Apply succ))
let () = print_string (string_of_bool (is_two (Pair (0, 0))))
