exception Plain
exception Code of int * string
exception Nested of exn
exception Resume of (int -> int)
let rec name = function
  | Plain -> "plain"
  | Code (n, s) -> s ^ string_of_int n
  | Nested e -> "in " ^ name e
  | Resume f -> string_of_int (f 1)
  | _ -> "other"
let attempt e = try (try raise e with Code (0, _) -> "zero" | Plain -> raise (Nested e)) with e -> name e
let () = List.iter (fun e -> print_endline (attempt e)) [Plain; Code (0, ""); Code (1, "c"); Resume succ; Exit]
let protect f finally = match f () with v -> finally (); v | exception e -> finally (); raise e
let () = print_int (1 + try 10 + protect (fun () -> raise Plain) print_newline with Plain -> 2)
(* The handler is gone by the time the function is applied. *)
let () = try (try fun () -> raise Plain with Plain -> ignore) () with Plain -> print_string "outer"
