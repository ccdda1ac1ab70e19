(* A binding hides the one before it, and iteration follows OCaml's hash function. *)
let table = Hashtbl.create 2
let () = List.iteri (fun i word -> Hashtbl.add table word i) ["grab"; "push"; "return"; "grab"; "λ"]
let () = print_int (Hashtbl.find table "grab"); Hashtbl.remove table "grab"; Hashtbl.replace table "push" 9
let () = Hashtbl.iter (fun word i -> print_string word; print_int i) table
let () = print_int (Hashtbl.length table); print_int (Hashtbl.hash (1, [Some 'a'], 2.5))
