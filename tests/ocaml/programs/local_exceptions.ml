(* Each evaluation of `let exception` makes a new exception. *)
let make () =
  let exception Stop in
  (fun () -> raise Stop), (fun f -> try f () with Stop -> print_string "its own, ")
let stop, guard = make ()
let other, _ = make ()
let () = guard stop; try guard other with _ -> print_string "another's"
