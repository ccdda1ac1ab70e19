let attempt f =
  print_endline
    (try ignore (f ()); "none" with
     | Failure m -> "Failure " ^ m
     | Invalid_argument m -> "Invalid_argument " ^ m
     | Not_found -> "Not_found"
     | Division_by_zero -> "Division_by_zero"
     | Stack_overflow | Exit | End_of_file -> "other")
let () = attempt (fun () -> 1 / 0); attempt (fun () -> 1 mod 0); attempt (fun () -> failwith "f")
let () = attempt (fun () -> invalid_arg "i"); attempt (fun () -> List.hd []); attempt (fun () -> List.length (List.tl []))
let () = attempt (fun () -> String.index "abc" 'z'); attempt (fun () -> List.length (List.combine [1] []))
let () = attempt (fun () -> compare succ pred); attempt (fun () -> Char.code (char_of_int (-1)))
let () = attempt (fun () -> raise Stack_overflow); attempt (fun () -> compare (1, succ) (2, succ))
