(* An exception case guards the subject, and not the other cases. *)
exception Odd of int
let half n = if n mod 2 = 1 then raise (Odd n) else n / 2
let describe n =
  match half n with
  | 0 -> "zero"
  | exception Odd 1 -> "one"
  | exception (Odd k) when k < 5 -> "small"
  | k -> string_of_int (half k)
let show n = print_endline (try describe n with Odd k -> "escaped " ^ string_of_int k)
let () = show 0; show 1; show 3; show 7; show 4; show 6
let either f = match f () with None | exception Not_found -> 0 | Some n -> n
let () = print_int (either (fun () -> raise Not_found) + either (fun () -> Some 2))
