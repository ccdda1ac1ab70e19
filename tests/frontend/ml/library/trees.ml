(* Sets and maps after random changes. A hash shows a tree's shape, and [seen] the order of calls. *)
module S = Set.Make (Int)
module M = Map.Make (Int)

let rounds = if Array.length Sys.argv > 1 then int_of_string Sys.argv.(1) else 12
let log = Buffer.create 9
let note n = Printf.bprintf log "%d " n
let seen x = note x; x
let flag b = note (Bool.to_int b)
let maybe = function Some n -> note n | None -> note (-1)
let set s = note (Hashtbl.hash_param 200 256 s); List.iter note (S.elements s)
let map m = note (Hashtbl.hash_param 200 256 m); M.iter (fun k v -> note k; note v) m
let numbers () = List.init (Random.int 30) (fun _ -> Random.int 50)

let part name =
  let text = Buffer.contents log in
  Buffer.clear log;
  Printf.printf "%s %s\n" name (if rounds > 12 then text else String.sub (Digest.to_hex (Digest.string text)) 0 6)

let sets () =
  let a = S.of_list (numbers ()) in
  let b = S.of_seq (List.to_seq (numbers ())) in
  let x = Random.int 50 in
  set a; set b; set (S.remove x a); part "built";
  set (S.union a b); set (S.inter a b); set (S.diff a b); part "combined";
  set (S.filter (fun y -> seen y mod 3 > 0) a);
  set (S.map (fun y -> seen y * 7 mod 31) a);
  set (S.filter_map (fun y -> if seen y mod 4 = 0 then None else Some (y * y mod 41)) b);
  let yes, no = S.partition (fun y -> seen y land 1 = 0) b in
  set yes; set no;
  let below, found, above = S.split x a in
  set below; flag found; set above; part "taken apart";
  List.iter flag [ S.subset yes b; S.subset a b; S.disjoint yes no; S.disjoint a b; S.equal a b; S.mem x a ];
  flag (S.exists (fun y -> seen y = x) a); flag (S.for_all (fun y -> seen y <> x) b);
  flag (S.add x a == a); flag (S.remove x a == a); flag (S.filter (fun _ -> true) a == a);
  note (S.compare a b); note (S.cardinal a); note (S.fold (fun y sum -> 3 * sum + y) a 0);
  List.iter maybe [ S.min_elt_opt a; S.max_elt_opt a; S.choose_opt b; S.find_opt x b ];
  maybe (S.find_first_opt (fun y -> seen y >= x) a); maybe (S.find_last_opt (fun y -> seen y <= x) a);
  Seq.iter note (S.to_seq_from x a); Seq.iter note (S.to_rev_seq b); part "asked"

let maps () =
  let make () = List.fold_left (fun m k -> M.add k (Random.int 9) m) M.empty (numbers ()) in
  let a = make () in
  let b = make () in
  let x = Random.int 50 in
  map a; map (M.remove x a); map (M.update x (function None -> Some 1 | Some _ -> None) b); part "built";
  map (M.union (fun k u v -> if seen k mod 3 = 0 then None else Some (u - v)) a b); part "union";
  map (M.merge (fun k u v -> if seen k mod 2 = 0 then u else v) a b); part "merge";
  map (M.mapi (fun k v -> seen k + v) a); map (M.filter (fun k v -> seen k > v * 4) a);
  map (M.filter_map (fun k v -> if seen k > v * 4 then Some k else None) b);
  map (fst (M.partition (fun k v -> seen k > v * 4) b));
  let below, found, above = M.split x a in
  map below; maybe found; map above; part "taken apart";
  note (M.compare compare a b); flag (M.equal ( = ) a (M.of_seq (M.to_rev_seq a)));
  maybe (M.find_opt x a); maybe (Option.map snd (M.max_binding_opt a));
  note (try M.find x b with Not_found -> -2); flag (M.add 1 2 (M.add 1 2 a) = M.add 1 2 a);
  Seq.iter (fun (k, _) -> note k) (M.to_seq_from x b); part "asked"

let () = for _ = 1 to rounds do sets (); maps () done
