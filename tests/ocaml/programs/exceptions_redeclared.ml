(* A declaration makes a new exception, even under a standard name. *)
exception Not_found
exception Failure of int
exception Division_by_zero
let () = try ignore (List.assoc 1 []) with Not_found -> () | _ -> print_string "the library's, "
let () = try failwith "x" with Failure n -> print_int n | _ -> print_string "again, "
let () = try print_int (1 / 0) with Division_by_zero -> () | _ -> print_string "the machine's, "
let () = try raise Not_found with Not_found -> print_string "and its own"
