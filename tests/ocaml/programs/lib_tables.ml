module Names = Map.Make (String)

type key = Number of int32 | Word of bytes

let ages = Names.(empty |> add "b" 2L |> add "a" 1L |> add "c" Int64.max_int)
let total = lazy (Names.fold (fun _ -> Int64.add) ages 0L)
let keys = [ Word (Bytes.of_string "b"); Word (Bytes.of_string "aa"); Number 7l ]

let () =
  Printf.printf "%Ld\n" (Lazy.force total);
  List.iter (fun key -> Printf.printf "%d %B\n" (Hashtbl.hash key) (key < List.hd keys)) keys
