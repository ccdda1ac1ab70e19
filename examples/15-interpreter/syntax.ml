(* The terms of a small functional language, and how they are printed. *)

type operator = Add | Subtract | Multiply | Less

type t =
  | Number of int
  | Variable of string
  | Binary of operator * t * t
  | If of t * t * t
  | Function of string * t
  | Apply of t * t
  | Let of { name : string; recursive : bool; value : t; body : t }

let symbol = function Add -> "+" | Subtract -> "-" | Multiply -> "*" | Less -> "<"
let binding = function Less -> 1 | Add | Subtract -> 2 | Multiply -> 3

(* A term gets brackets if it binds less tightly than its place requires. *)
let rec print ?(place = 0) out term =
  let at place = print ~place in
  let boxed own format =
    if own < place then Format.fprintf out ("@[<1>(" ^^ format ^^ ")@]")
    else Format.fprintf out format
  in
  match term with
  | Number n -> Format.pp_print_int out n
  | Variable name -> Format.pp_print_string out name
  | Binary (operator, left, right) ->
      let own = binding operator in
      boxed own "@[<2>%a %s@ %a@]" (at own) left (symbol operator) (at (own + 1)) right
  | If (test, yes, no) -> boxed 0 "@[<hv>if %a@ then %a@ else %a@]" (at 0) test (at 0) yes (at 0) no
  | Function (name, body) -> boxed 0 "@[<2>fun %s ->@ %a@]" name (at 0) body
  | Apply (callee, argument) -> boxed 4 "@[<2>%a@ %a@]" (at 4) callee (at 5) argument
  | Let { name; recursive; value; body } ->
      let keyword = if recursive then "let rec" else "let" in
      boxed 0 "@[<v>@[<2>%s %s =@ %a@] in@ %a@]" keyword name (at 0) value (at 0) body
