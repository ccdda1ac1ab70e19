open Syntax

exception Error of string

module Words = Set.Make (String)

let reserved = Words.of_list [ "let"; "rec"; "in"; "fun"; "if"; "then"; "else" ]
let is_name word = 'a' <= word.[0] && word.[0] <= 'z' && not (Words.mem word reserved)

let words text =
  let spaced = function ('(' | ')') as c -> Printf.sprintf " %c " c | '\n' -> " " | c -> String.make 1 c in
  String.to_seq text |> Seq.map spaced |> List.of_seq |> String.concat ""
  |> String.split_on_char ' ' |> List.filter (( <> ) "")

let term text =
  let rest = ref (words text) in
  let peek () = match !rest with word :: _ -> word | [] -> "<end>" in
  let next () = let word = peek () in if !rest <> [] then rest := List.tl !rest; word in
  let accept word = peek () = word && next () = word in
  let fail wanted = raise (Error (Printf.sprintf "%s is required, found %s" wanted (peek ()))) in
  let expect word = if not (accept word) then fail word in
  let name ~before = if is_name (peek ()) then (let word = next () in expect before; word) else fail "a name" in
  let rec whole () =
    if accept "let" then
      let recursive = accept "rec" in
      let name = name ~before:"=" in
      let value = upto "in" in
      Let { name; recursive; value; body = whole () }
    else if accept "fun" then
      let name = name ~before:"->" in
      Function (name, whole ())
    else if accept "if" then
      let test = upto "then" in
      let yes = upto "else" in
      If (test, yes, whole ())
    else operators ~level:1
  and upto word = let term = whole () in expect word; term
  and operators ~level =
    let rec more left =
      let fits operator = binding operator = level && accept (symbol operator) in
      match List.find_opt fits [ Add; Subtract; Multiply; Less ] with
      | Some operator -> more (Binary (operator, left, operators ~level:(level + 1)))
      | None -> left
    in
    if level <= binding Multiply then more (operators ~level:(level + 1))
    else match atom () with Some callee -> calls callee | None -> fail "a term"
  and calls callee = match atom () with Some argument -> calls (Apply (callee, argument)) | None -> callee
  and atom () =
    match int_of_string_opt (peek ()) with
    | Some n -> ignore (next ()); Some (Number n)
    | None when is_name (peek ()) -> Some (Variable (next ()))
    | None -> if accept "(" then Some (upto ")") else None
  in
  upto "<end>"
