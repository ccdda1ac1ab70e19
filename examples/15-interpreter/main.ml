(* An interpreter in four files: it reads a term, prints it in boxes, and evaluates it. *)

let show ?fuel text =
  try
    let term = Reader.term text in
    Format.printf "%a@." (Syntax.print ?place:None) term;
    Format.printf "@[<5>==>  %a@]@.@." Eval.print (Eval.run ?fuel term)
  with Reader.Error reason | Eval.Stuck reason -> Format.printf "error: %s@.@." reason

let () =
  Format.set_margin 44;
  show "let rec factorial = fun n -> if n < 2 then 1 else n * factorial (n - 1) in factorial 20";
  show "let twice = fun f -> fun x -> f (f x) in twice twice (fun n -> (n + 1) * 2) 0";
  show "(fun x -> fun y -> x + y) 1";
  show ~fuel:50 "(fun x -> x x) (fun x -> x x)";
  show "1 + (2 < 3)";
  show "let x = in x"
