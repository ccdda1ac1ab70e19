(* let rec of more than functions: the order of effects, identity, and what annotations tell. *)
let say word value = print_string word; value

let rec p = [ say "p" 1 ] and q = say "q" 2
and r = (say "r" 3, fun () -> q) and s = if say "s" true then 1 else 2
and f = (print_string "f"; fun () -> fst r + s) and last = ref (say "l" 0)

let () = Printf.printf " %d\n" (f ())

type stream = Next of int * (unit -> stream)
let rec ones = Next (1, fun () -> ones)
let () = match ones with Next (_, rest) -> Printf.printf "%b %b\n" (rest () == ones) (List.mem ones [ ones ])

let rec step n = if n = 0 then 0 else 1 + (List.nth handlers (n mod 2)) (n - 1)
and handlers = [ step; (fun n -> table.(0) n) ]
and table = [| step |]
let () = Printf.printf "%d\n" (step 5)

type state = { name : string; mutable visits : int; next : unit -> state }
let rec ping = { name = "ping"; visits = 0; next = (fun () -> pong) }
and pong = { name = "pong"; visits = 0; next = (fun () -> ping.visits <- ping.visits + 1; ping) }
let () = let s = ((ping.next ()).next ()).next () in Printf.printf "%s %d\n" s.name ping.visits

let rec whole = 0 :: part and part = [ 1; 2 ]
let rec pair = (inner, 1) and inner = ((fun () -> snd pair), 2)
let () = Printf.printf "%d %d\n" (List.length whole) (fst (fst pair) ())

let rec fib =
  let known = Hashtbl.create 8 in
  let compute n = if n < 2 then n else fib (n - 1) + fib (n - 2) in
  fun n -> match Hashtbl.find_opt known n with Some v -> v | None -> let v = compute n in Hashtbl.add known n v; v

let () = Printf.printf "%d\n" (fib 70)

let machine start =
  let rec even = Next (start, fun () -> odd) and odd = Next (start + 1, fun () -> even) in
  match even with Next (_, go) -> (match go () with Next (n, _) -> n)

let () = Printf.printf "%d %d\n" (machine 1) (machine 10)

type 'a endless = Endless of 'a list * (unit -> 'a endless)
let rec nothing = Endless ([], fun () -> nothing)
let size (Endless (items, _)) x = List.length (x :: items)
let () = Printf.printf "%d %d\n" (size nothing 1) (size nothing "a")

type a = X | Y
type b = X | Z
type near = { x : int; y : int }
type far = { x : float; y : float }
let rec k () = match g 1 with X -> (h ()).x | _ -> 0
and g _ : a = X
and h : unit -> near = fun () -> { x = 1; y = 2 }
let sum (v : near) = v.x + v.y
let () = { x = k (); y = 2 } |> sum |> print_int; print_int @@ sum @@ { x = 3; y = 4 }; print_newline ()
let delayed : a lazy_t * near lazy_t = (lazy X, lazy { x = 5; y = 6 })
let () = let Some { x; _ }, (X | Y) = (Some (Lazy.force (snd delayed)), g 0) in print_int x
