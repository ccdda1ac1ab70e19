let xs = [3; 1; 4; 1; 5] and table = [1, "one"; 2, "two"; 1, "again"]
let show b = print_char (if b then 'T' else 'F')
let even n = n mod 2 = 0
let () = show (List.mem 4 xs); show (List.exists even xs); show (List.for_all even xs); show (List.mem_assoc 3 table)
let () = print_int (List.find even xs); show (List.find_opt even [1] = None); print_int (List.nth xs 4)
let () = print_string (List.assoc 1 table); show (List.assoc_opt 2 table = Some "two")
let () = print_string (List.assoc 1 (List.remove_assoc 1 table))
let () = let yes, no = List.partition even xs in List.iter print_int (yes @ no @ fst (List.split table))
