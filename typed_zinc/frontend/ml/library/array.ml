type 'a t = 'a array

external length : 'a array -> int = "array_length"
external get : 'a array -> int -> 'a = "array_get"
external set : 'a array -> int -> 'a -> unit = "array_set"
external unsafe_get : 'a array -> int -> 'a = "array_get"
external unsafe_set : 'a array -> int -> 'a -> unit = "array_set"
external make : int -> 'a -> 'a array = "array_make"
external create : int -> 'a -> 'a array = "array_make"
external sub : 'a array -> int -> int -> 'a array = "array_sub"
external append : 'a array -> 'a array -> 'a array = "array_append"
external _write : 'a array -> 'a array -> int -> unit = "array_write"

(* Building *)

let init count f =
  if count < 0 then invalid_arg "Array.init"
  else if count = 0 then [||]
  else begin
    let made = make count (f 0) in
    for i = 1 to count - 1 do made.(i) <- f i done;
    made
  end

let make_matrix rows columns x = map (fun () -> make columns x) (make rows ())
let create_matrix rows columns x = make_matrix rows columns x

let create_float count =
  try make count 0. with Invalid_argument _ -> invalid_arg "Float.Array.create"

let make_float count = create_float count
let copy a = sub a 0 (length a)
let concat arrays = of_list (List.concat_map to_list arrays)
let to_list a = fold_right List.cons a []

let of_list = function
  | [] -> [||]
  | first :: _ as items ->
    let made = make (List.length items) first in
    List.iteri (fun i x -> made.(i) <- x) items;
    made

let _within size start count = start >= 0 && count >= 0 && count <= size - start
let _holds a start count = _within (length a) start count

let fill a start count x =
  if not (_holds a start count) then invalid_arg "Array.fill";
  for i = start to start + count - 1 do a.(i) <- x done

let blit source from target start count =
  if not (_holds source from count && _holds target start count) then invalid_arg "Array.blit";
  _write (sub source from count) target start

(* Iterators *)

let iter (f : 'a -> unit) a = for i = 0 to length a - 1 do f a.(i) done
let iteri (f : int -> 'a -> unit) a = for i = 0 to length a - 1 do f i a.(i) done
let map f a = init (length a) (fun i -> f a.(i))
let mapi f a = init (length a) (fun i -> f i a.(i))

let fold_left f first a =
  let rec fold i sum = if i < length a then fold (i + 1) (f sum a.(i)) else sum in
  fold 0 first

let fold_right (f : 'b -> 'a -> 'a) a last =
  let rec fold i sum = if i >= 0 then fold (i - 1) (f a.(i) sum) else sum in
  fold (length a - 1) last

let fold_left_map f first a =
  let sum = ref first in
  let made = map (fun x -> let next, y = f !sum x in sum := next; y) a in
  (!sum, made)

(* Two arrays *)

let _common complaint a b = if length a = length b then length a else invalid_arg complaint

let iter2 (f : 'a -> 'b -> unit) a b =
  for i = 0 to _common "Array.iter2: arrays must have the same length" a b - 1 do f a.(i) b.(i) done

let map2 f a b =
  init (_common "Array.map2: arrays must have the same length" a b) (fun i -> f a.(i) b.(i))

let combine a b = init (_common "Array.combine" a b) (fun i -> (a.(i), b.(i)))
let split pairs = (map fst pairs, map snd pairs)

(* Searching *)

let _any count test =
  let rec from i = i < count && (test i || from (i + 1)) in
  from 0

let exists test a = _any (length a) (fun i -> test a.(i))
let for_all test a = not (_any (length a) (fun i -> not (test a.(i))))
let exists2 test a b = _any (_common "Array.exists2" a b) (fun i -> test a.(i) b.(i))
let for_all2 test a b = not (_any (_common "Array.for_all2" a b) (fun i -> not (test a.(i) b.(i))))
let mem key a = exists (fun x -> compare x key = 0) a
let memq key a = exists (fun x -> x == key) a

let find_map f a =
  let rec from i =
    if i = length a then None else match f a.(i) with None -> from (i + 1) | found -> found
  in
  from 0

let find_opt test a = find_map (fun x -> if test x then Some x else None) a

(* Sorting. [sort] is not stable, so where equal elements end up depends on the algorithm. It is
   the one OCaml uses: a heap sort on a ternary heap, which sinks a hole to a leaf and lets the
   displaced element rise from there. *)

let sort order a =
  let largest_child size parent =
    let first = 3 * parent + 1 in
    let best = ref first in
    for child = first + 1 to min (first + 2) (size - 1) do
      if order a.(!best) a.(child) < 0 then best := child
    done;
    !best
  in
  let rec sink hole x =
    let child = largest_child (length a) hole in
    if child < length a && order a.(child) x > 0 then (a.(hole) <- a.(child); sink child x)
    else a.(hole) <- x
  in
  let rec to_leaf size hole =
    let child = largest_child size hole in
    if child < size then (a.(hole) <- a.(child); to_leaf size child) else hole
  in
  let rec rise hole x =
    let parent = (hole - 1) / 3 in
    if hole > 0 && order a.(parent) x < 0 then (a.(hole) <- a.(parent); rise parent x)
    else a.(hole) <- x
  in
  for i = (length a + 1) / 3 - 1 downto 0 do sink i a.(i) done;
  for size = length a - 1 downto 1 do
    let last = a.(size) in
    a.(size) <- a.(0);
    rise (to_leaf size 0) last
  done

(* Runs of up to five are sorted by insertion, and the second half of a longer one goes first. *)
let stable_sort order a =
  let rec insert x = function
    | y :: lower when order y x > 0 -> y :: insert x lower
    | lower -> x :: lower
  in
  let rec sorted start count =
    if count <= 5 then List.rev (fold_left (fun run x -> insert x run) [] (sub a start count))
    else
      let back = sorted (start + count / 2) (count - count / 2) in
      List.merge order (sorted start (count / 2)) back
  in
  List.iteri (set a) (sorted 0 (length a))

let fast_sort order a = stable_sort order a

(* Sequences *)

let to_seqi a = Seq._indexed (fun () -> length a) (fun i -> (i, a.(i)))
let to_seq a = Seq._indexed (fun () -> length a) (fun i -> a.(i))
let of_seq seq = of_list (List.of_seq seq)

[@@@absent "Floatarray"]
