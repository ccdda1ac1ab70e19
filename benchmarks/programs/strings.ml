(* Strings: build, slice, scan, and take the edit distance. *)
let scale = 5

let numerals low high step =
  let rec go n acc = if n < low then acc else go (n - 1) (string_of_int (n * step) :: acc) in
  String.concat " " (go high [])

let is_palindrome s =
  let rec go i j = i >= j || (s.[i] = s.[j] && go (i + 1) (j - 1)) in
  go 0 (String.length s - 1)

let palindromes text =
  let count = ref 0 and start = ref 0 in
  for i = 0 to String.length text - 1 do
    if text.[i] = ' ' then begin
      if is_palindrome (String.sub text !start (i - !start)) then incr count;
      start := i + 1
    end
  done;
  !count

let distance a b =
  let row = Array.init (String.length b + 1) (fun j -> j) in
  for i = 1 to String.length a do
    let diagonal = ref row.(0) and c = a.[i - 1] in
    row.(0) <- i;
    for j = 1 to String.length b do
      let above = row.(j) in
      row.(j) <- (if c = b.[j - 1] then !diagonal else 1 + min !diagonal (min above row.(j - 1)));
      diagonal := above
    done
  done;
  row.(String.length b)

let () =
  Printf.printf "%d %d\n"
    (palindromes (numerals 1 (500_000 * scale) 11 ^ " "))
    (distance (numerals 1 (400 * scale) 7) (numerals 1 400 13))
