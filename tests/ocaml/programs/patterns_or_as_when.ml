type t = A of int | B of int * int | C
let pick = function A n | B (n, 0) | B (_, n) -> n | C -> -1
(* A failed guard goes to the next case, not to the next alternative. *)
let guarded = function (x, _ | _, x) when print_char '?'; x > 0 -> x | _ -> 0
let rec squeeze = function a :: (b :: _ as rest) when a = b -> squeeze rest | a :: rest -> a :: squeeze rest | [] -> []
let whole = function (A (1 | 2 as n) as t), _ | _, (B (n, _) as t) -> n + pick t | _ -> 0
let () = print_int (pick (B (4, 0))); print_int (pick (B (4, 5))); print_int (guarded (0, 3))
let () = List.iter print_int (squeeze [1; 1; 2; 2; 2; 1])
let () = print_int (whole (A 2, C)); print_int (whole (A 3, B (3, 4)))
