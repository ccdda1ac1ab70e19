(* A copy has fields of its own; an alias shares them; a pattern reads them once. *)
type 'a node = { id : int; mutable value : 'a; mutable next : 'a node option }
let a = { id = 1; value = 10; next = None }
let alias = a and copy = { a with id = 2 }
let () = a.value <- a.value + 1; print_int alias.value; print_int copy.value
let () = let { value; _ } = a in a.value <- 0; print_int value
let () = a.next <- Some copy; copy.next <- Some a
let rec walk n node = match node.next with Some next when n > 0 -> print_int node.id; walk (n - 1) next | _ -> ()
let () = walk 5 a
let blank value = { id = 0; value; next = None }
let () = let s = blank "s" in s.value <- s.value ^ "t"; print_string s.value
