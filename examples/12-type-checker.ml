(* A small ML: a lexer, a parser, Hindley-Milner type inference and an interpreter.

   e ::= n | true | false | x | e e | e op e | fun x -> e | if e then e else e
       | let [rec] x = e in e | (e) | (e, e)                   op ::= * | + | - | <   *)

exception Refused of string

let refuse message = raise (Refused message)

(* Lexing *)

type token = Number of int | Name of string | Symbol of string

let keywords = [ "fun"; "if"; "then"; "else"; "let"; "rec"; "in"; "true"; "false" ]
let is_digit c = '0' <= c && c <= '9'
let is_letter c = 'a' <= c && c <= 'z'

let tokenize text =
  let length = String.length text in
  let rec skip wanted i = if i < length && wanted text.[i] then skip wanted (i + 1) else i in
  let rec from i =
    let take stop make = make (String.sub text i (stop - i)) :: from stop in
    if i = length then []
    else
      match text.[i] with
      | ' ' -> from (i + 1)
      | '0' .. '9' -> take (skip is_digit i) (fun digits -> Number (int_of_string digits))
      | 'a' .. 'z' ->
        take (skip is_letter i) (fun w -> if List.mem w keywords then Symbol w else Name w)
      | '-' when i + 1 < length && text.[i + 1] = '>' -> Symbol "->" :: from (i + 2)
      | _ -> take (i + 1) (fun s -> Symbol s)
  in
  from 0

(* Parsing, by recursive descent *)

type expr =
  | Int of int
  | Bool of bool
  | Var of string
  | Fun of string * expr
  | Apply of expr * expr
  | Pair of expr * expr
  | If of expr * expr * expr
  | Let of definition * expr

and definition = { recursive : bool; name : string; bound : expr }

let parse tokens =
  let rest = ref tokens in
  let accept symbol =
    match !rest with
    | Symbol s :: later when s = symbol -> rest := later; true
    | _ -> false
  in
  let expect symbol = if not (accept symbol) then refuse ("expected " ^ symbol) in
  let name_before symbol =
    match !rest with
    | Name x :: later -> rest := later; expect symbol; x
    | _ -> refuse "expected a name"
  in
  let rec expr () =
    if accept "fun" then
      let x = name_before "->" in
      Fun (x, expr ())
    else if accept "if" then
      let condition = expr_before "then" in
      let yes = expr_before "else" in
      If (condition, yes, expr ())
    else if accept "let" then
      let recursive = accept "rec" in
      let name = name_before "=" in
      let bound = expr_before "in" in
      Let ({ recursive; name; bound }, expr ())
    else infix [ [ "<" ]; [ "+"; "-" ]; [ "*" ] ]
  and expr_before symbol =
    let e = expr () in
    expect symbol;
    e
  (* Each level lists operators that bind alike, the loosest level first. *)
  and infix = function
    | [] -> (match atom () with Some f -> arguments f | None -> refuse "expected an expression")
    | level :: tighter ->
      let rec extend left =
        match List.find_opt accept level with
        | Some op -> extend (Apply (Apply (Var op, left), infix tighter))
        | None -> left
      in
      extend (infix tighter)
  and arguments f = match atom () with Some a -> arguments (Apply (f, a)) | None -> f
  and atom () =
    match !rest with
    | Number n :: later -> rest := later; Some (Int n)
    | Name x :: later -> rest := later; Some (Var x)
    | Symbol ("true" | "false" as b) :: later -> rest := later; Some (Bool (b = "true"))
    | Symbol "(" :: later ->
      rest := later;
      let first = expr () in
      if accept ")" then Some first else (expect ","; Some (Pair (first, expr_before ")")))
    | _ -> None
  in
  let program = expr () in
  if !rest <> [] then refuse "expected the end";
  program

(* Types. A variable's level is the depth of the outermost let that can see it. *)

type ty = Con of string * ty list | Unknown of unknown
and unknown = { mutable level : int; mutable solution : ty option }

let int = Con ("int", [])
let bool = Con ("bool", [])
let ( @-> ) a b = Con ("->", [ a; b ])
let generic = max_int
let fresh level = Unknown { level; solution = None }
let rec resolve = function Unknown { solution = Some t; _ } -> resolve t | t -> t

let rec each_unknown visit t =
  match resolve t with
  | Unknown u -> visit u
  | Con (_, args) -> List.iter (each_unknown visit) args

(* A function that calls [make] once for each variable that it meets, with a running count. *)
let memo make =
  let seen = ref [] in
  fun (u : unknown) ->
    try List.assq u !seen
    with Not_found ->
      let made = make (List.length !seen) in
      seen := (u, made) :: !seen;
      made

let show_type t =
  let letter = memo (fun n -> "'" ^ String.make 1 (Char.chr (Char.code 'a' + n))) in
  let rec show context t =
    match resolve t with
    | Unknown u -> letter u
    | Con (op, [ a; b ]) ->
      let strength = if op = "->" then 0 else 1 in
      let left = show (strength + 1) a in
      let text = left ^ " " ^ op ^ " " ^ show (2 * strength) b in
      if context > strength then "(" ^ text ^ ")" else text
    | Con (name, _) -> name
  in
  show 0 t

let rec unify a b =
  match (resolve a, resolve b) with
  | Unknown u, Unknown v when u == v -> ()
  | Unknown u, t | t, Unknown u ->
    let lower v =
      if u == v then refuse "a type would contain itself";
      v.level <- min u.level v.level
    in
    each_unknown lower t;
    u.solution <- Some t
  | Con (c, xs), Con (d, ys) when c = d -> List.iter2 unify xs ys
  | a, b -> refuse (show_type a ^ " does not match " ^ show_type b)

let instantiate level scheme =
  let rename = memo (fun _ -> fresh level) in
  let rec copy t =
    match resolve t with
    | Unknown u when u.level = generic -> rename u
    | Con (c, args) -> Con (c, List.map copy args)
    | t -> t
  in
  copy scheme

let rec infer level env = function
  | Int _ -> int
  | Bool _ -> bool
  | Var x -> (
    match List.assoc x env with
    | scheme -> instantiate level scheme
    | exception Not_found -> refuse (x ^ " is unbound"))
  | Fun (x, body) ->
    let parameter = fresh level in
    parameter @-> infer level ((x, parameter) :: env) body
  | Apply (f, a) ->
    let result = fresh level in
    unify (infer level env f) (infer level env a @-> result);
    result
  | Pair (a, b) -> Con ("*", [ infer level env a; infer level env b ])
  | If (condition, yes, no) ->
    unify (infer level env condition) bool;
    let result = infer level env yes in
    unify result (infer level env no);
    result
  | Let ({ recursive; name; bound }, body) ->
    let t = fresh (level + 1) in
    unify t (infer (level + 1) (if recursive then (name, t) :: env else env) bound);
    each_unknown (fun u -> if u.level > level then u.level <- generic) t;
    infer level ((name, t) :: env) body

(* Evaluation. Well-typed programs do not reach [assert false]. *)

type value = I of int | B of bool | P of value * value | F of (value -> value)

let apply f a = match f with F f -> f a | _ -> assert false

let rec eval env = function
  | Int n -> I n
  | Bool b -> B b
  | Var x -> List.assoc x env
  | Fun (x, body) -> F (fun v -> eval ((x, v) :: env) body)
  | Apply (f, a) -> apply (eval env f) (eval env a)
  | Pair (a, b) -> P (eval env a, eval env b)
  | If (condition, yes, no) -> eval env (if eval env condition = B true then yes else no)
  | Let ({ recursive = false; name; bound }, body) -> eval ((name, eval env bound) :: env) body
  | Let ({ name; bound = Fun _ as bound; _ }, body) ->
    let rec self v = apply (eval ((name, F self) :: env) bound) v in
    eval ((name, F self) :: env) body
  | Let _ -> refuse "let rec needs a function"

let rec show_value = function
  | I n -> string_of_int n
  | B b -> string_of_bool b
  | P (a, b) -> "(" ^ show_value a ^ ", " ^ show_value b ^ ")"
  | F _ -> "<fun>"

let types, values =
  let operator symbol result f =
    let value a b = match (a, b) with I m, I n -> f m n | _ -> assert false in
    ((symbol, int @-> int @-> result), (symbol, F (fun a -> F (value a))))
  in
  List.split
    [ operator "+" int (fun m n -> I (m + n));
      operator "-" int (fun m n -> I (m - n));
      operator "*" int (fun m n -> I (m * n));
      operator "<" bool (fun m n -> B (m < n)) ]

let answer text =
  Printf.printf "# %s\n" text;
  try
    let program = parse (tokenize text) in
    let t = infer 0 types program in
    Printf.printf "- : %s = %s\n" (show_type t) (show_value (eval values program))
  with Refused why -> Printf.printf "Error: %s\n" why

let () =
  List.iter answer
    [ "fun f -> fun g -> fun x -> f (g x)";
      "let id = fun x -> x in (id 1, id true)";
      "let rec fact = fun n -> if n < 2 then 1 else n * fact (n - 1) in fact 10";
      "fun id -> (id 1, id true)";
      "fun x -> x x";
      "(1 + 2" ]
