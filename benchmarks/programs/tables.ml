(* Hashtbl, with integers, strings and pairs for keys: a memo, an index, and the game of life. *)
let scale = 14

let longest_chain limit =
  let memo = Hashtbl.create 16 in
  let rec length n =
    if n = 1 then 1
    else
      match Hashtbl.find_opt memo n with
      | Some known -> known
      | None ->
          let found = 1 + length (if n land 1 = 0 then n / 2 else (3 * n) + 1) in
          Hashtbl.add memo n found;
          found
  in
  let best = ref 0 in
  for n = 1 to limit do
    best := max !best (length n)
  done;
  !best

let distinct_names count =
  let index = Hashtbl.create 16 in
  for n = 1 to count do
    let name = "item" ^ string_of_int (n * n mod 50021) in
    Hashtbl.replace index name (1 + try Hashtbl.find index name with Not_found -> 0)
  done;
  Hashtbl.length index

let generation cells =
  let neighbours = Hashtbl.create 1024 and next = Hashtbl.create 256 in
  let touch cell = Hashtbl.replace neighbours cell (1 + Option.value (Hashtbl.find_opt neighbours cell) ~default:0) in
  Hashtbl.iter
    (fun (x, y) () ->
      for dx = -1 to 1 do
        for dy = -1 to 1 do
          if dx <> 0 || dy <> 0 then touch (x + dx, y + dy)
        done
      done)
    cells;
  Hashtbl.iter (fun cell n -> if n = 3 || (n = 2 && Hashtbl.mem cells cell) then Hashtbl.add next cell ()) neighbours;
  next

let population steps =
  let cells = ref (Hashtbl.create 16) in
  List.iter (fun cell -> Hashtbl.add !cells cell ()) [ (1, 0); (3, 1); (0, 2); (1, 2); (4, 2); (5, 2); (6, 2) ];
  for _ = 1 to steps do
    cells := generation !cells
  done;
  Hashtbl.length !cells

let () =
  Printf.printf "%d %d %d\n" (longest_chain (30_000 * scale)) (distinct_names (100_000 * scale)) (population (80 * scale))
