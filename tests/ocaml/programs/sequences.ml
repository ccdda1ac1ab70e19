(* What if, match, let and the semicolon each take in. *)
let f n =
  if n > 0 then print_char 'a'; print_char 'b';
  if n > 1 then if n > 2 then print_char 'c' else print_char 'd';
  if n = 0 then begin print_char 'e'; print_char 'f'; end else begin end;
  begin match n with 0 -> print_char 'g' | _ -> print_char 'h'; print_char 'i' end;
  if n = 3 then let c = 'j' in print_char c; print_newline ()
let () = f 0; f 2; f 3
let g a b = match a with 0 -> 0 | _ -> match b with 0 -> 1 | _ -> 2
let () = print_int (g 1 0 + if g 1 1 = 2 then 10 else 20 + 1)
let () = List.iter (fun f -> print_int (f 1)) [(fun x -> x); fun x -> print_char 'k'; x + 1]
