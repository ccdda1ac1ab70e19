module Scope = Map.Make (String)

type value = Number of int | Truth of bool | Closure of string * Syntax.t * value Lazy.t Scope.t

exception Stuck of string

let print out = function
  | Number n -> Format.pp_print_int out n
  | Truth b -> Format.pp_print_bool out b
  | Closure (name, body, _) -> Syntax.print out (Function (name, body))

let stuck format = Format.kasprintf (fun reason -> raise (Stuck reason)) format

let calculate (operator : Syntax.operator) a b =
  match operator with
  | Add -> Number (a + b)
  | Subtract -> Number (a - b)
  | Multiply -> Number (a * b)
  | Less -> Truth (a < b)

let run ?(fuel = 10_000) term =
  let calls = ref 0 in
  let rec eval scope : Syntax.t -> value = function
    | Number n -> Number n
    | Variable name -> (
        match Scope.find_opt name scope with
        | Some (lazy value) -> value
        | None -> stuck "%s is unbound" name)
    | Binary (operator, left, right) -> (
        match (eval scope left, eval scope right) with
        | Number a, Number b -> calculate operator a b
        | a, b -> stuck "numbers are required, found %a and %a" print a print b)
    | If (test, yes, no) -> eval scope (if eval scope test = Truth true then yes else no)
    | Function (name, body) -> Closure (name, body, scope)
    | Apply (callee, argument) -> (
        incr calls;
        if !calls > fuel then stuck "no answer after %d calls" fuel;
        match eval scope callee with
        | Closure (name, body, own) -> eval (Scope.add name (Lazy.from_val (eval scope argument)) own) body
        | other -> stuck "%a is not a function" print other)
    | Let { name; recursive; value; body } ->
        let rec bound = lazy (eval (if recursive then Scope.add name bound scope else scope) value) in
        ignore (Lazy.force bound);
        eval (Scope.add name bound scope) body
  in
  eval Scope.empty term
