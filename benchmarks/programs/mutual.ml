(* Tail calls between functions: a scanner whose states call each other, counting the runs of
   digits and of letters in a text. *)
let scale = 12

let kind text i = match text.[i] with '0' .. '9' -> 0 | 'a' .. 'z' -> 1 | _ -> 2

let rec between text i numbers words =
  if i = String.length text then (numbers, words)
  else
    match kind text i with
    | 0 -> in_number text (i + 1) (numbers + 1) words
    | 1 -> in_word text (i + 1) numbers (words + 1)
    | _ -> between text (i + 1) numbers words

and in_number text i numbers words =
  if i < String.length text && kind text i = 0 then in_number text (i + 1) numbers words
  else between text i numbers words

and in_word text i numbers words =
  if i < String.length text && kind text i = 1 then in_word text (i + 1) numbers words
  else between text i numbers words

let rec double text n = if n = 0 then text else double (text ^ text) (n - 1)

let () =
  let text = double "let x1 = f 42 (y + 7) in x1 * 10 " 17 in
  let rec passes n (numbers, words) =
    if n = 0 then (numbers, words) else passes (n - 1) (between text 0 numbers words)
  in
  let numbers, words = passes scale (0, 0) in
  Printf.printf "%d %d\n" numbers words
