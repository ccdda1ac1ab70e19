(* The order in which the library calls a function shows. *)
let say n = print_int n; n
let xs = [1; 2; 3]
let stop _ = print_char ' '
let () = stop (List.map say xs); stop (List.init 3 say); stop (List.filter (fun n -> say n > 1) xs)
let () = stop (List.fold_left (fun a n -> a - say n) 0 xs); stop (List.fold_right (fun n a -> say n - a) xs 0)
let () = List.iteri (fun i n -> print_int (i * n)) xs; stop (List.exists (fun n -> say n = 2) xs)
let () = try List.iter2 (fun a b -> print_int (a + b)) xs [1; 1] with Invalid_argument m -> print_string m
