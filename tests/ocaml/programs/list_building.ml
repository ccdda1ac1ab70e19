let show xs = List.iter print_int xs; print_char ' '
let xs = List.init 4 succ
let () = show (xs @ List.rev xs); show (List.append [0] (List.tl xs)); show (List.rev_append xs [9])
let () = show (List.concat [[1]; []; [2; 3]]); show (List.flatten [xs]); show (List.mapi ( * ) xs)
let () = show (List.rev_map succ xs); show (List.concat_map (fun x -> [x; x]) xs); show (List.map2 ( + ) xs xs)
let () = show (List.filter_map (fun x -> if x > 2 then Some (x * 2) else None) xs)
