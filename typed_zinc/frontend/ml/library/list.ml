(* Functions meet the elements first to last, except in the folds from the right and the sorts. *)

type 'a t = 'a list = [] | (::) of 'a * 'a list

let cons x rest = x :: rest
let hd = function x :: _ -> x | [] -> failwith "hd"
let tl = function _ :: rest -> rest | [] -> failwith "tl"

let length items =
  let rec count n = function [] -> n | _ :: rest -> count (n + 1) rest in
  count 0 items

let rec compare_lengths xs ys =
  match xs, ys with
  | _ :: xs, _ :: ys -> compare_lengths xs ys
  | [], [] -> 0
  | [], _ -> -1
  | _, [] -> 1

let rec compare_length_with items n =
  match items with
  | [] -> Stdlib.compare 0 n
  | _ :: rest -> if n <= 0 then 1 else compare_length_with rest (n - 1)

let rec _drop n items = match items with _ :: rest when n > 0 -> _drop (n - 1) rest | _ -> items

let nth_opt items n =
  if n < 0 then invalid_arg "List.nth"
  else match _drop n items with x :: _ -> Some x | [] -> None

let nth items n = match nth_opt items n with Some x -> x | None -> failwith "nth"

(* Building *)

let rec rev_append items onto =
  match items with [] -> onto | x :: rest -> rev_append rest (x :: onto)

let rev items = rev_append items []
let append front back = front @ back
let concat lists = rev (fold_left (fun onto items -> rev_append items onto) [] lists)
let flatten lists = concat lists

let init count f =
  if count < 0 then invalid_arg "List.init";
  let rec build i made = if i = count then rev made else build (i + 1) (f i :: made) in
  build 0 []

(* Iterators *)

let rec iter (f : 'a -> unit) = function [] -> () | x :: rest -> f x; iter f rest

let iteri (f : int -> 'a -> unit) items =
  let rec visit i = function [] -> () | x :: rest -> f i x; visit (i + 1) rest in
  visit 0 items

let rec fold_left f sum = function [] -> sum | x :: rest -> fold_left f (f sum x) rest

let fold_right f items last =
  let rec fold sum = function [] -> sum | x :: rest -> fold (f x sum) rest in
  fold last (rev items)

let rev_map f items =
  let rec build made = function [] -> made | x :: rest -> build (f x :: made) rest in
  build [] items

let map f items = rev (rev_map f items)

let mapi f items =
  let rec build i made = function
    | [] -> rev made
    | x :: rest -> build (i + 1) (f i x :: made) rest
  in
  build 0 [] items

let filter_map f items =
  rev (fold_left (fun made x -> match f x with Some y -> y :: made | None -> made) [] items)

let concat_map f items = rev (fold_left (fun made x -> rev_append (f x) made) [] items)

let fold_left_map f first items =
  let step (sum, made) x = let sum, y = f sum x in (sum, y :: made) in
  let sum, made = fold_left step (first, []) items in
  (sum, rev made)

(* Two lists *)

let rec _fold2 caller f sum xs ys =
  match xs, ys with
  | x :: xs, y :: ys -> _fold2 caller f (f sum x y) xs ys
  | [], [] -> sum
  | _ -> invalid_arg caller

let _rev_map2 caller f xs ys = _fold2 caller (fun made x y -> f x y :: made) [] xs ys
let fold_left2 f sum xs ys = _fold2 "List.fold_left2" f sum xs ys
let iter2 f xs ys = _fold2 "List.iter2" (fun () x y -> f x y) () xs ys
let rev_map2 f xs ys = _rev_map2 "List.rev_map2" f xs ys
let map2 f xs ys = rev (_rev_map2 "List.map2" f xs ys)
let combine xs ys = rev (_rev_map2 "List.combine" (fun x y -> (x, y)) xs ys)
let split pairs = (map fst pairs, map snd pairs)

let fold_right2 f xs ys last =
  let pairs = _rev_map2 "List.fold_right2" (fun x y -> (x, y)) xs ys in
  fold_left (fun sum (x, y) -> f x y sum) last pairs

let rec _reaches caller verdict test xs ys =
  match xs, ys with
  | x :: xs, y :: ys -> test x y = verdict || _reaches caller verdict test xs ys
  | [], [] -> false
  | _ -> invalid_arg caller

let exists2 test xs ys = _reaches "List.exists2" true test xs ys
let for_all2 test xs ys = not (_reaches "List.for_all2" false test xs ys)

let rec equal same (xs : 'a list) (ys : 'a list) =
  match xs, ys with
  | x :: xs, y :: ys -> same x y && equal same xs ys
  | [], [] -> true
  | _ -> false

let rec compare order (xs : 'a list) (ys : 'a list) =
  match xs, ys with
  | x :: xs, y :: ys -> (match order x y with 0 -> compare order xs ys | sign -> sign)
  | _ -> compare_lengths xs ys

(* Searching. Keys are told apart by [compare], so a NaN is found. *)

let rec for_all test = function [] -> true | x :: rest -> test x && for_all test rest
let rec exists test = function [] -> false | x :: rest -> test x || exists test rest
let rec mem key = function [] -> false | x :: rest -> Stdlib.compare x key = 0 || mem key rest
let memq key items = exists (fun x -> x == key) items

let rec find_opt test = function
  | [] -> None
  | x :: rest -> if test x then Some x else find_opt test rest

let _found = function Some x -> x | None -> raise Not_found
let find test items = _found (find_opt test items)

let rec find_map f = function
  | [] -> None
  | x :: rest -> (match f x with None -> find_map f rest | found -> found)

let filter test items =
  let rec keep kept = function
    | [] -> rev kept
    | x :: rest -> keep (if test x then x :: kept else kept) rest
  in
  keep [] items

let find_all test items = filter test items
let filteri test items = let i = ref (-1) in filter (fun x -> incr i; test !i x) items

let partition test items =
  let rec deal yes no = function
    | [] -> (rev yes, rev no)
    | x :: rest -> if test x then deal (x :: yes) no rest else deal yes (x :: no) rest
  in
  deal [] [] items

let partition_map f items =
  let sides = map f items in
  (filter_map Either.find_left sides, filter_map Either.find_right sides)

(* Association lists *)

let rec assoc_opt key = function
  | [] -> None
  | (k, value) :: rest -> if Stdlib.compare k key = 0 then Some value else assoc_opt key rest

let rec assoc key = function
  | [] -> raise Not_found
  | (k, value) :: rest -> if Stdlib.compare k key = 0 then value else assoc key rest

let assq_opt key pairs = find_map (fun (k, value) -> if k == key then Some value else None) pairs
let assq key pairs = _found (assq_opt key pairs)
let mem_assoc key pairs = exists (fun (k, _) -> Stdlib.compare k key = 0) pairs
let mem_assq key pairs = exists (fun (k, _) -> k == key) pairs

let rec _remove test passed = function
  | [] -> rev passed
  | x :: rest -> if test x then rev_append passed rest else _remove test (x :: passed) rest

let remove_assoc key pairs = _remove (fun (k, _) -> Stdlib.compare k key = 0) [] pairs
let remove_assq key pairs = _remove (fun (k, _) -> k == key) [] pairs

(* Sorting. A comparison may have effects, so the sorts compare the same pairs in the same order
   as OCaml's: halves are sorted in the opposite direction and merged back to front. *)

let merge order xs ys =
  let rec weave made xs ys =
    match xs, ys with
    | x :: more_xs, y :: more_ys ->
      if order x y <= 0 then weave (x :: made) more_xs ys else weave (y :: made) xs more_ys
    | [], rest | rest, [] -> rev_append made rest
  in
  weave [] xs ys

let _sort unique order items =
  let rest = ref items in
  let next () = let x = hd !rest in rest := tl !rest; x in
  (* Whether the left operand of a comparison goes first, or 0 to keep only that one. *)
  let place up x y =
    let sign = order x y in
    if unique && sign = 0 then 0 else if (sign <= 0) = up then -1 else 1
  in
  let rec weave up made xs ys =
    match xs, ys with
    | x :: more_xs, y :: more_ys ->
      let side = place up x y in
      if side = 0 then weave up (x :: made) more_xs more_ys
      else if side < 0 then weave up (x :: made) more_xs ys
      else weave up (y :: made) xs more_ys
    | [], rest | rest, [] -> rev_append rest made
  in
  let pair up x y = match place up x y with 0 -> [ x ] | -1 -> [ x; y ] | _ -> [ y; x ] in
  let triple up x y z =
    match place up x y with
    | 0 -> pair up y z
    | -1 -> (match place up y z with
        | 0 -> [ x; y ]
        | -1 -> [ x; y; z ]
        | _ -> pair up x z @ [ y ])
    | _ -> (match place up x z with
        | 0 -> [ y; x ]
        | -1 -> [ y; x; z ]
        | _ -> pair up y z @ [ x ])
  in
  let rec take up count =
    if count > 3 then
      let front = take (not up) (count / 2) in
      weave (not up) [] front (take (not up) (count - count / 2))
    else
      let x = next () in
      let y = next () in
      if count = 2 then pair up x y else triple up x y (next ())
  in
  match items with [] | [ _ ] -> items | _ -> take true (length items)

let sort order items = _sort false order items
let stable_sort order items = sort order items
let fast_sort order items = sort order items
let sort_uniq order items = _sort true order items

(* Sequences *)

let rec to_seq items : 'a Seq.t = fun () ->
  match items with [] -> Seq.Nil | x :: rest -> Seq.Cons (x, to_seq rest)

let of_seq seq = rev (Seq.fold_left (fun made x -> x :: made) [] seq)
