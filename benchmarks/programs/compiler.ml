(* A small functional language, from its text to its result: a lexer, a parser, type inference, a
   simplifier, a compiler to a stack machine, and that machine. An evaluator checks each result. *)
let scale = 7

module Names = Map.Make (String)

exception Error of string

let fail format = Printf.ksprintf (fun message -> raise (Error message)) format

(* Tokens *)

type token = Number of int | Name of string | Keyword of string | Symbol of string | End

let keywords = [ "let"; "rec"; "in"; "fun"; "if"; "then"; "else"; "match"; "with"; "true"; "false" ]
let symbols = [ "->"; "::"; "<="; "[]"; "+"; "-"; "*"; "/"; "%"; "<"; "="; "("; ")"; ","; "|" ]
let is_digit c = c >= '0' && c <= '9'
let is_letter c = (c >= 'a' && c <= 'z') || c = '_'

let tokens text =
  let length = String.length text in
  let rec skip test i = if i < length && test text.[i] then skip test (i + 1) else i in
  let starts i symbol =
    i + String.length symbol <= length && String.sub text i (String.length symbol) = symbol
  in
  let rec from i found =
    if i >= length then List.rev (End :: found)
    else if text.[i] = ' ' || text.[i] = '\n' then from (i + 1) found
    else if is_digit text.[i] then
      let stop = skip is_digit i in
      let digit n c = (10 * n) + Char.code c - Char.code '0' in
      from stop (Number (String.fold_left digit 0 (String.sub text i (stop - i))) :: found)
    else if is_letter text.[i] then
      let stop = skip (fun c -> is_letter c || is_digit c) i in
      let word = String.sub text i (stop - i) in
      from stop ((if List.mem word keywords then Keyword word else Name word) :: found)
    else
      match List.find_opt (starts i) symbols with
      | Some symbol -> from (i + String.length symbol) (Symbol symbol :: found)
      | None -> fail "a stray %c at %d" text.[i] i
  in
  from 0 []

(* Syntax *)

type operator = Add | Sub | Mul | Div | Mod | Less | At_most | Equal | Cons | Pair

type expr =
  | Int of int
  | Bool of bool
  | Nil
  | Var of string
  | Binary of operator * expr * expr
  | If of expr * expr * expr
  | Fun of string * expr
  | Apply of expr * expr
  | Let of string * expr * expr
  | Rec of string * string * expr * expr
  | Case of expr * expr * string * string * expr
  | Split of expr * string * string * expr

let operators =
  [
    ("<", (Less, 1)); ("<=", (At_most, 1)); ("=", (Equal, 1)); ("::", (Cons, 2));
    ("+", (Add, 3)); ("-", (Sub, 3)); ("*", (Mul, 4)); ("/", (Div, 4)); ("%", (Mod, 4));
  ]

let parse text =
  let rest = ref (tokens text) in
  let peek () = List.hd !rest in
  let advance () = rest := List.tl !rest in
  let accept token = peek () = token && (advance (); true) in
  let expect token = if not (accept token) then fail "a token is out of place" in
  let name () = match peek () with Name x -> advance (); x | _ -> fail "a name is missing" in
  let rec expr () =
    if accept (Keyword "let") then definition ()
    else if accept (Keyword "fun") then parameters (Symbol "->")
    else if accept (Keyword "if") then begin
      let test = expr () in
      expect (Keyword "then");
      let yes = expr () in
      expect (Keyword "else");
      If (test, yes, expr ())
    end
    else if accept (Keyword "match") then cases ()
    else binary 1
  and parameters stop =
    if accept stop then expr () else let x = name () in Fun (x, parameters stop)
  and definition () =
    let recursive = accept (Keyword "rec") in
    let f = name () in
    let value = parameters (Symbol "=") in
    expect (Keyword "in");
    match value with
    | Fun (x, body) when recursive -> Rec (f, x, body, expr ())
    | _ -> Let (f, value, expr ())
  and two separator =
    let x = name () in
    expect (Symbol separator);
    let y = name () in
    expect (Symbol "->");
    (x, y, expr ())
  and cases () =
    let subject = expr () in
    expect (Keyword "with");
    if accept (Symbol "[]") then begin
      expect (Symbol "->");
      let empty = expr () in
      expect (Symbol "|");
      let x, y, body = two "::" in
      Case (subject, empty, x, y, body)
    end
    else let x, y, body = two "," in Split (subject, x, y, body)
  and binary level =
    let rec more left =
      match peek () with
      | Symbol symbol -> (
          match List.assoc_opt symbol operators with
          | Some (operator, binding) when binding >= level ->
              advance ();
              more (Binary (operator, left, binary (if operator = Cons then binding else binding + 1)))
          | _ -> left)
      | _ -> left
    in
    match atom () with Some head -> more (application head) | None -> fail "an operand is missing"
  and application head = match atom () with Some a -> application (Apply (head, a)) | None -> head
  and atom () =
    let taken e = advance (); Some e in
    match peek () with
    | Number n -> taken (Int n)
    | Name x -> taken (Var x)
    | Keyword ("true" | "false" as word) -> taken (Bool (word = "true"))
    | Symbol "[]" -> taken Nil
    | Symbol "(" ->
        advance ();
        let first = expr () in
        let whole = if accept (Symbol ",") then Binary (Pair, first, expr ()) else first in
        expect (Symbol ")");
        Some whole
    | _ -> None
  in
  let program = expr () in
  expect End;
  program

(* Types, by levels *)

type ty = Con of string * ty list | Unknown of unknown ref
and unknown = Free of int * int | Link of ty

let generic = max_int
let count = ref 0
let fresh level = incr count; Unknown (ref (Free (!count, level)))
let int = Con ("int", [])
let bool = Con ("bool", [])
let list a = Con ("list", [ a ])
let pair a b = Con ("*", [ a; b ])
let arrow a b = Con ("->", [ a; b ])
let rec resolve = function Unknown { contents = Link t } -> resolve t | t -> t

let rec each_unknown f t =
  match resolve t with
  | Con (_, args) -> List.iter (each_unknown f) args
  | Unknown ({ contents = Free (id, level) } as cell) -> f cell id level
  | Unknown _ -> assert false

let rec unify a b =
  match (resolve a, resolve b) with
  | Unknown x, Unknown y when x == y -> ()
  | Unknown ({ contents = Free (_, level) } as cell), t | t, Unknown ({ contents = Free (_, level) } as cell) ->
      let lower other id own =
        if other == cell then fail "a type holds itself";
        if own > level then other := Free (id, level)
      in
      each_unknown lower t;
      cell := Link t
  | Con (c, xs), Con (d, ys) when c = d -> List.iter2 unify xs ys
  | _ -> fail "two types differ"

let generalise level t =
  each_unknown (fun cell id own -> if own > level then cell := Free (id, generic)) t;
  t

let instance level t =
  let copies = ref [] in
  let rec copy t =
    match resolve t with
    | Con (c, args) -> Con (c, List.map copy args)
    | Unknown { contents = Free (id, own) } when own = generic ->
        if not (List.mem_assoc id !copies) then copies := (id, fresh level) :: !copies;
        List.assoc id !copies
    | t -> t
  in
  copy t

let rec infer env level e =
  let require env e t = unify (infer env level e) t in
  match e with
  | Int _ -> int
  | Bool _ -> bool
  | Nil -> list (fresh level)
  | Var x -> ( try instance level (Names.find x env) with Not_found -> fail "%s is unbound" x)
  | Binary (Pair, a, b) -> let first = infer env level a in pair first (infer env level b)
  | Binary (Cons, a, b) -> let whole = list (infer env level a) in require env b whole; whole
  | Binary (operator, a, b) ->
      require env a int;
      require env b int;
      if List.mem operator [ Less; At_most; Equal ] then bool else int
  | If (test, yes, no) ->
      require env test bool;
      let t = infer env level yes in
      require env no t;
      t
  | Fun (x, body) -> let a = fresh level in arrow a (infer (Names.add x a env) level body)
  | Apply (f, a) ->
      let result = fresh level in
      require env f (arrow (infer env level a) result);
      result
  | Let (x, value, body) ->
      infer (Names.add x (generalise level (infer env (level + 1) value)) env) level body
  | Rec (f, x, value, body) ->
      let t = fresh (level + 1) in
      unify t (infer (Names.add f t env) (level + 1) (Fun (x, value)));
      infer (Names.add f (generalise level t) env) level body
  | Case (subject, empty, x, y, body) ->
      let a = fresh level and t = infer env level empty in
      require env subject (list a);
      require (Names.add x a (Names.add y (list a) env)) body t;
      t
  | Split (subject, x, y, body) ->
      let a = fresh level and b = fresh level in
      require env subject (pair a b);
      infer (Names.add x a (Names.add y b env)) level body

let rec show_type t =
  match resolve t with
  | Con (c, []) -> c
  | Con (c, [ a ]) -> show_type a ^ " " ^ c
  | Con (c, args) -> "(" ^ String.concat (" " ^ c ^ " ") (List.map show_type args) ^ ")"
  | Unknown _ -> "_"

(* Values, and the evaluator *)

type instruction =
  | Push of value
  | Access of int
  | Operate of operator
  | Branch of instruction list * instruction list
  | Close of instruction list
  | Close_rec of instruction list
  | Call
  | Tail_call
  | Return
  | Bind
  | Unbind of int
  | Uncons of instruction list * instruction list
  | Unpair

and value =
  | Integer of int
  | Truth of bool
  | Empty
  | Cell of value * value
  | Native of (value -> value)
  | Closure of instruction list * value list
  | Recursive of instruction list * value list

let operate operator a b =
  match (operator, a, b) with
  | (Cons | Pair), _, _ -> Cell (a, b)
  | Add, Integer a, Integer b -> Integer (a + b)
  | Sub, Integer a, Integer b -> Integer (a - b)
  | Mul, Integer a, Integer b -> Integer (a * b)
  | Div, Integer a, Integer b -> Integer (a / b)
  | Mod, Integer a, Integer b -> Integer (a mod b)
  | Less, Integer a, Integer b -> Truth (a < b)
  | At_most, Integer a, Integer b -> Truth (a <= b)
  | Equal, Integer a, Integer b -> Truth (a = b)
  | _ -> fail "an operand is no integer"

let rec evaluate env = function
  | Int n -> Integer n
  | Bool b -> Truth b
  | Nil -> Empty
  | Var x -> Names.find x env
  | Binary (operator, a, b) -> let left = evaluate env a in operate operator left (evaluate env b)
  | If (test, yes, no) -> evaluate env (match evaluate env test with Truth true -> yes | _ -> no)
  | Fun (x, body) -> Native (fun v -> evaluate (Names.add x v env) body)
  | Apply (f, a) -> (
      match evaluate env f with Native f -> f (evaluate env a) | _ -> fail "no function")
  | Let (x, value, body) -> evaluate (Names.add x (evaluate env value) env) body
  | Rec (f, x, value, body) ->
      let inner = ref env in
      inner := Names.add f (Native (fun v -> evaluate (Names.add x v !inner) value)) env;
      evaluate !inner body
  | Case (subject, empty, x, y, body) -> (
      match evaluate env subject with
      | Cell (a, b) -> evaluate (Names.add x a (Names.add y b env)) body
      | _ -> evaluate env empty)
  | Split (subject, x, y, body) -> evaluate env (Case (subject, Nil, x, y, body))

(* The simplifier *)

let rec occurs x = function
  | Int _ | Bool _ | Nil -> false
  | Var y -> x = y
  | Binary (_, a, b) | Apply (a, b) -> occurs x a || occurs x b
  | If (a, b, c) -> occurs x a || occurs x b || occurs x c
  | Fun (y, body) -> x <> y && occurs x body
  | Let (y, value, body) -> occurs x value || (x <> y && occurs x body)
  | Rec (f, y, value, body) -> x <> f && ((x <> y && occurs x value) || occurs x body)
  | Case (a, b, y, z, body) -> occurs x a || occurs x b || (x <> y && x <> z && occurs x body)
  | Split (a, y, z, body) -> occurs x a || (x <> y && x <> z && occurs x body)

let rec simplify known e =
  let same = simplify known and under xs = simplify (List.fold_right Names.remove xs known) in
  match e with
  | Int _ | Bool _ | Nil -> e
  | Var x -> Option.value (Names.find_opt x known) ~default:e
  | Binary (operator, a, b) -> (
      match (operator, same a, same b) with
      | (Add | Sub | Mul), Int a, Int b -> (
          match operate operator (Integer a) (Integer b) with Integer n -> Int n | _ -> e)
      | (Add | Sub), a, Int 0 | (Mul | Div), a, Int 1 -> a
      | _, a, b -> Binary (operator, a, b))
  | If (test, yes, no) -> (
      match same test with Bool b -> same (if b then yes else no) | test -> If (test, same yes, same no))
  | Fun (x, body) -> Fun (x, under [ x ] body)
  | Apply (Fun (x, body), a) -> same (Let (x, a, body))
  | Apply (f, a) -> Apply (same f, same a)
  | Let (x, value, body) -> (
      match same value with
      | (Int _ | Bool _ | Nil) as constant -> simplify (Names.add x constant known) body
      | value -> let body = under [ x ] body in if occurs x body then Let (x, value, body) else body)
  | Rec (f, x, value, body) ->
      let body = under [ f ] body in
      if occurs f body then Rec (f, x, under [ f; x ] value, body) else body
  | Case (a, b, x, y, body) -> Case (same a, same b, x, y, under [ x; y ] body)
  | Split (a, x, y, body) -> Split (same a, x, y, under [ x; y ] body)

(* The machine *)

let rec position x = function
  | [] -> fail "%s has no place" x
  | y :: rest -> if x = y then 0 else 1 + position x rest

let unbind count = function [ Return ] -> [ Return ] | next -> Unbind count :: next

let rec compile scope e next =
  match e with
  | Int n -> Push (Integer n) :: next
  | Bool b -> Push (Truth b) :: next
  | Nil -> Push Empty :: next
  | Var x -> Access (position x scope) :: next
  | Binary (operator, a, b) -> compile scope a (compile scope b (Operate operator :: next))
  | If (test, yes, no) -> compile scope test [ Branch (compile scope yes next, compile scope no next) ]
  | Fun (x, body) -> Close (compile (x :: scope) body [ Return ]) :: next
  | Apply (f, a) ->
      compile scope f (compile scope a (match next with [ Return ] -> [ Tail_call ] | _ -> Call :: next))
  | Let (x, value, body) -> compile scope value (Bind :: compile (x :: scope) body (unbind 1 next))
  | Rec (f, x, value, body) ->
      Close_rec (compile (x :: f :: scope) value [ Return ]) :: Bind :: compile (f :: scope) body (unbind 1 next)
  | Case (subject, empty, x, y, body) ->
      compile scope subject [ Uncons (compile scope empty next, compile (x :: y :: scope) body (unbind 2 next)) ]
  | Split (subject, x, y, body) -> compile scope subject (Unpair :: compile (x :: y :: scope) body (unbind 2 next))

let rec drop n list = if n = 0 then list else drop (n - 1) (List.tl list)

let rec run code env stack dump =
  match (code, stack) with
  | Push v :: code, _ -> run code env (v :: stack) dump
  | Access n :: code, _ -> run code env (List.nth env n :: stack) dump
  | Operate operator :: code, b :: a :: stack -> run code env (operate operator a b :: stack) dump
  | Branch (yes, no) :: _, Truth test :: stack -> run (if test then yes else no) env stack dump
  | Close body :: code, _ -> run code env (Closure (body, env) :: stack) dump
  | Close_rec body :: code, _ -> run code env (Recursive (body, env) :: stack) dump
  | Call :: code, a :: f :: stack -> enter f a stack ((code, env) :: dump)
  | Tail_call :: _, a :: f :: stack -> enter f a stack dump
  | Return :: _, result :: _ -> (
      match dump with [] -> result | (code, env) :: dump -> run code env stack dump)
  | Bind :: code, v :: stack -> run code (v :: env) stack dump
  | Unbind n :: code, _ -> run code (drop n env) stack dump
  | (Uncons (_, code) :: _ | Unpair :: code), Cell (a, b) :: stack -> run code (a :: b :: env) stack dump
  | Uncons (code, _) :: _, _ :: stack -> run code env stack dump
  | _ -> fail "the machine is stuck"

and enter f a stack dump =
  match f with
  | Closure (body, env) -> run body (a :: env) stack dump
  | Recursive (body, env) -> run body (a :: f :: env) stack dump
  | _ -> fail "no function"

(* The programs *)

let prelude =
  "let rec fold f a l = match l with [] -> a | x :: r -> fold f (f a x) r in
   let rev l = fold (fun r x -> x :: r) [] l in
   let map f l = rev (fold (fun r x -> f x :: r) [] l) in
   let append a b = fold (fun r x -> x :: r) b (rev a) in
   let rec range a b = if b < a then [] else a :: range (a + 1) b in
   let rec all p l = match l with [] -> true | x :: r -> if p x then all p r else false in
   let part p l = fold (fun s x -> match s with y, n -> if p x then (x :: y, n) else (y, x :: n)) ([], []) l in
   let sum l = fold (fun a b -> a + b) 0 l in
   let modulus = 1000 * 1000 + 3 in "

let programs n =
  [
    Printf.sprintf "let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2) in fib %d" (6 + (n mod 9));
    Printf.sprintf
      "let rec sort l = match l with [] -> [] | p :: r ->
         match part (fun x -> x < p) r with low, high -> append (sort low) (p :: sort high) in
       fold (fun h x -> (h * 31 + x) %% modulus) 0 (sort (map (fun i -> i * %d %% 1009) (range 1 40)))"
      (n + 300);
    Printf.sprintf
      "let rec safe q d l = match l with [] -> true | x :: r ->
         if x = q then false else if x + d = q then false else if x - d = q then false else safe q (d + 1) r in
       let size = %d in
       let rec place k l = if k = 0 then 1 else
         sum (map (fun q -> if safe q 1 l then place (k - 1) (q :: l) else 0) (range 1 size)) in
       place size []"
      (4 + (n mod 2));
    Printf.sprintf
      "let twice f x = f (f x) in let pair = (twice twice twice (fun x -> x * 3 %% modulus) %d, twice rev []) in
       match pair with a, b -> if all (fun x -> x) b then a else 0 - a"
      n;
    "let self x = x x in 1";
    "1 + (if true then [] else 2)";
  ]

let outcome text =
  match parse (prelude ^ text) with
  | exception Error message -> String.length message
  | program -> (
      match show_type (infer Names.empty 0 program) with
      | exception Error message -> String.length message
      | shown -> (
          let code = compile [] (simplify Names.empty program) [ Return ] in
          match (run code [] [] [], evaluate Names.empty program) with
          | Integer a, Integer b when a = b && shown = "int" -> a
          | _ -> failwith "the machine and the evaluator differ"))

let () =
  let digest = ref 0 in
  for n = 1 to 30 * scale do
    List.iter (fun text -> digest := ((!digest * 31) + outcome text) mod 1_000_000_007) (programs n)
  done;
  Printf.printf "%d\n" !digest
