(* Buffer: write a tree as JSON, escape the text, and pack its runs. *)
let scale = 9

type json = Null | Number of int | Text of string | List of json list | Object of (string * json) list

let rec tree depth seed =
  match (depth, seed mod 4) with
  | 0, 0 -> Null
  | 0, 1 -> Text ("a \"quoted\" <" ^ String.make (seed mod 9) 'x' ^ ">")
  | 0, _ -> Number (seed * 7919 mod 100_000)
  | _, (0 | 1) -> List (List.init 4 (fun i -> tree (depth - 1) ((seed * 5) + i)))
  | _ -> Object (List.init 3 (fun i -> ("field" ^ string_of_int i, tree (depth - 1) ((seed * 3) + i))))

let quoted buffer text =
  Buffer.add_char buffer '"';
  String.iter (function '"' -> Buffer.add_string buffer "\\\"" | c -> Buffer.add_char buffer c) text;
  Buffer.add_char buffer '"'

let between buffer opening closing each items =
  Buffer.add_char buffer opening;
  List.iteri (fun i item -> if i > 0 then Buffer.add_string buffer ", "; each item) items;
  Buffer.add_char buffer closing

let rec write buffer = function
  | Null -> Buffer.add_string buffer "null"
  | Number n -> Buffer.add_string buffer (string_of_int n)
  | Text text -> quoted buffer text
  | List items -> between buffer '[' ']' (write buffer) items
  | Object fields ->
      let field (name, value) = quoted buffer name; Buffer.add_string buffer ": "; write buffer value in
      between buffer '{' '}' field fields

let escaped text =
  let buffer = Buffer.create 16 in
  let add = function
    | '<' -> Buffer.add_string buffer "&lt;"
    | '>' -> Buffer.add_string buffer "&gt;"
    | '"' -> Buffer.add_string buffer "&quot;"
    | c -> Buffer.add_char buffer c
  in
  String.iter add text;
  Buffer.contents buffer

let packed text =
  let buffer = Buffer.create 16 and start = ref 0 in
  for i = 1 to String.length text do
    if i = String.length text || text.[i] <> text.[!start] then begin
      if i - !start > 3 then Printf.bprintf buffer "%c*%d" text.[!start] (i - !start)
      else Buffer.add_substring buffer text !start (i - !start);
      start := i
    end
  done;
  Buffer.length buffer

let () =
  let total = ref 0 in
  for seed = 1 to 3 * scale do
    let buffer = Buffer.create 16 in
    write buffer (tree 8 seed);
    total := !total + packed (escaped (Buffer.contents buffer))
  done;
  Printf.printf "%d\n" !total
