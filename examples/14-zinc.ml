(* The ZINC machine, run by the ZINC machine: Choi and Park's Fig. 1, and a compiler for it.

   The spine holds the arguments that the code has yet to grab, so a function of two arguments
   that is given both builds no closure in between. *)

type term =
  | Num of int
  | Var of string
  | Plus of term * term
  | Lam of string * term
  | App of term * term

type instruction = Int of int | Access of int | Add | Grab | Push | Reduce of code | Return
and code = instruction list

let rec index x = function
  | [] -> failwith (x ^ " is unbound")
  | y :: scope -> if x = y then 0 else 1 + index x scope

(* [tail] compiles a term whose value is returned; [operand], one whose value [next] uses. *)
let rec tail scope = function
  | Lam (x, body) -> Grab :: tail (x :: scope) body
  | App (f, a) -> operand scope a (Push :: tail scope f)
  | term -> operand scope term [ Return ]

and operand scope term next =
  match term with
  | Num n -> Int n :: next
  | Var x -> Access (index x scope) :: next
  | Plus (a, b) -> operand scope b (operand scope a (Add :: next))
  | Lam _ | App _ -> Reduce (tail scope term) :: next

type value = Number of int | Closure of value list * code
type state = { env : value list; locals : value list; code : code; spine : value list }

let closures = ref 0

(* The dump is the list of the states that wait for a value. *)
let rec run state dump =
  let { env; locals; code; spine } = state in
  match (code, locals, spine) with
  | Int n :: code, _, _ -> run { state with code; locals = Number n :: locals } dump
  | Access i :: code, _, _ -> run { state with code; locals = List.nth env i :: locals } dump
  | Add :: code, Number m :: Number n :: rest, _ ->
    run { state with code; locals = Number (m + n) :: rest } dump
  | Push :: code, v :: locals, _ -> run { env; locals; code; spine = v :: spine } dump
  | Grab :: code, [], v :: spine -> run { state with env = v :: env; code; spine } dump
  | Grab :: _, [], [] -> incr closures; resume (Closure (env, code)) dump
  | Reduce block :: code, _, _ ->
    run { env; locals = []; code = block; spine = [] } ({ state with code } :: dump)
  | Return :: _, v :: _, [] -> resume v dump
  | Return :: _, Closure (env, code) :: _, _ -> run { env; locals = []; code; spine } dump
  | _ -> failwith "the machine is stuck"

and resume v = function
  | [] -> v
  | waiting :: dump -> run { waiting with locals = v :: waiting.locals } dump

let rec show code = String.concat " · " (List.map show_instruction code)

and show_instruction = function
  | Int n -> Printf.sprintf "Int(%d)" n
  | Access i -> Printf.sprintf "Access(%d)" i
  | Reduce block -> Printf.sprintf "Reduce(%s)" (show block)
  | Add -> "Add"
  | Grab -> "Grab"
  | Push -> "Push"
  | Return -> "Return"

let demonstrate term =
  let code = tail [] term in
  print_endline (show code);
  closures := 0;
  match run { env = []; locals = []; code; spine = [] } [] with
  | Number n -> Printf.printf "  = %d, closures built: %d\n" n !closures
  | Closure _ -> Printf.printf "  = <fun>, closures built: %d\n" !closures
  | exception Failure why -> Printf.printf "  %s\n" why

let () =
  let plus = Lam ("x", Lam ("y", Plus (Var "x", Var "y"))) in
  let twice = Lam ("f", Lam ("x", App (Var "f", App (Var "f", Var "x")))) in
  List.iter demonstrate
    [ App (App (plus, Num 1), Num 2);
      App (plus, Num 1);
      App (App (twice, App (plus, Num 20)), Num 2);
      App (Num 1, Num 2) ]
