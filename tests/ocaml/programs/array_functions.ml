let show a = Array.iter print_int a; print_char ' '
let a = Array.init 5 (fun i -> print_int i; (i * 3) mod 5)
let () = show (Array.map succ a); show (Array.mapi ( + ) a); show (Array.append a (Array.sub a 1 2))
let () = print_int (Array.fold_left ( - ) 0 a); print_int (Array.fold_right ( - ) a 0)
let () = show (Array.of_list (List.tl (Array.to_list a))); Array.iteri (fun i n -> print_int (i * n)) a
let () = Array.blit a 0 a 1 4; show a; Array.fill a 3 2 9; show a
