(* A program may do nothing. *)
