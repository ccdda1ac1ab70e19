(* Labels and optional arguments, and the order in which their effects happen. *)
let say word value = print_string word; value
let sub ~from ~take = from - take
let take = 1

let () = Printf.printf " %d %d %d\n" (sub ~take ~from:10) (sub 10 3) (sub ~take:(say "t" 1) ~from:(say "f" 2))

let less_two = sub ~take:(say "early " 2)
let () = Printf.printf "%d %d\n" (less_two ~from:5) (less_two ~from:(say "late " 6))

let greet ?(greeting = say "<default>" "Hello") ?mark ~name () =
  greeting ^ ", " ^ name ^ match mark with Some c -> String.make 1 c | None -> ""

let waiting = greet ~name:"Ann"
let forward ?greeting name = greet ?greeting ?mark:None ~name ()
let () = print_endline "before"; print_endline (waiting ~mark:'!' ())
let () = print_endline (greet () ~name:"Bo" ~greeting:"Hi"); print_endline (forward ~greeting:"Hey" "Cy")

let staged ~a = print_string "a"; fun ~b -> print_string "b"; fun ~c ~d -> a + b + c + d
let skipping = staged ~d:(say "D" 4) ~a:(say "A" 1) ~c:(say "C" 3)
let () = print_string "|"; print_int (skipping ~b:2); print_newline ()

let scale ?by:(factor : int = 2) ?(plus = factor + 1) x = (factor * x) + plus
let () = List.iter (Printf.printf "%d ") (List.map scale [ 1; 2 ] @ List.map (scale ~by:10) [ 1 ])
let plain : int -> int = scale
let () = 5 |> scale |> scale ~plus:0 |> plain |> print_int; print_newline ()
let () = print_int @@ scale ~by:3 @@ (scale : int -> int) 1; print_newline ()

let describe ?(zero = say "?" "none") = function 0 -> zero | _ -> "some"
let later = describe ?zero:None
let () = print_string "|"; print_endline (later 0)

let swap ~pair:(a, b) ~(sep : string) ~ignored:_ = b ^ sep ^ a
let () = print_endline (swap ~ignored:() ~sep:"-" ~pair:("l", "r"))

let twice ~x ~x:y = x - y
let apply f = f ~x:1 ~y:2
let use (f : ?step:int -> int -> int) = f 1 + f ~step:10 1
let () = Printf.printf "%d %d %d\n" (twice ~x:5 ~x:3) (apply (fun ~x ~y -> x * 10 + y)) (use (fun ?(step = 1) n -> n + step))

let rec count ?(sum = 0) ~upto n = if n > upto then sum else count (n + 1) ~upto ~sum:(sum + n)
let () = print_int (count ~upto:100 1); print_newline ()

let fold ~f ~init items = List.fold_left f init items
let length = fold ~init:0
let () = Printf.printf "%d %d\n" (length ~f:(fun n _ -> n + 1) [ 'a' ]) (length [ "b"; "c" ] ~f:(fun n _ -> n + 2))

type handler = { on : key:char -> ?times:int -> unit -> string; plain : int -> int }
let handler = { on = (fun ~key ?(times = 2) () -> String.make times key); plain = scale }
let () = print_endline (handler.on () ~key:'k'); print_int (handler.plain 4); print_newline ()

module Range : sig val make : ?step:int -> first:int -> int -> int list end = struct
  let rec make ?(step = 1) ~first last = if first > last then [] else first :: make ~step ~first:(first + step) last
end

let () = List.iter print_int (Range.make 7 ~first:1 ~step:3); print_newline ()
