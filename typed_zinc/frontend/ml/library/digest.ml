type t = string

external string : string -> t = "md5"
external compare : t -> t -> int = "compare"
external equal : t -> t -> bool = "equal"
let bytes b = string (Bytes.to_string b)
let substring text start count = string (String._slice "Digest.substring" text start count)
let subbytes b start count = string (Bytes._slice "Digest.substring" b start count)

let channel source count =
  let rec rest parts =
    match _read source max_int with
    | "" -> String.concat "" (List.rev parts)
    | part -> rest (part :: parts)
  in
  string (if count < 0 then rest [] else really_input_string source count)

let file path =
  let source = open_in path in
  match channel source (-1) with
  | digest -> close_in source; digest
  | exception e -> close_in source; raise e

let output out (digest : t) = output_string out digest
let input source : t = really_input_string source 16

let to_hex (digest : t) =
  if String.length digest <> 16 then invalid_arg "Digest.to_hex";
  String.concat "" (List.init 16 (fun i -> _format_int "%02x" (Char.code digest.[i])))

let from_hex text : t =
  let is_digit = function '0' .. '9' | 'a' .. 'f' | 'A' .. 'F' -> true | _ -> false in
  if String.length text <> 32 || not (String.for_all is_digit text) then
    invalid_arg "Digest.from_hex";
  String.init 16 (fun i -> Char.chr (int_of_string ("0x" ^ String.sub text (2 * i) 2)))
