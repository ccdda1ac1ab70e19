(* Match_failure and Assert_failure carry the file, the line and the column. *)
let report f =
  try f () with
  | Match_failure (file, line, column) | Assert_failure (file, line, column) ->
    print_endline (file ^ ":" ^ string_of_int line ^ ":" ^ string_of_int column)
let partial = function 0 -> ()
let () = report (fun () -> partial 1)
let () = report (fun () -> match "é" with "" -> ())
let () = report (fun () -> ignore "é"; (match 1 with n when n > 1 -> ()))
let () = report (fun () -> let [x] = [] in x)
let () = report (fun () -> (fun (Some x) -> x) None)
let () = report (fun () -> assert (1 < 2); assert (1 > 2))
let () = report (fun () -> print_int (assert false))
