(* A weak variable takes the type of its first use, and its definition runs once. *)
let stack = ref []
let remember = let last = ref None in fun x -> let before = !last in last := Some x; before
let apply = print_string "once "; List.map (fun x -> x)
let make () = ref []
let () = stack := [1]; ignore (remember "a"); List.iter print_int (apply !stack)
let () = match remember "b" with Some s -> print_string s | None -> ()
let () = let a = make () and b = make () in a := [1]; b := ["x"]; print_int (List.length !a)
