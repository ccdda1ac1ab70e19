(* Two ways to decide formulas: a solver that learns clauses from its conflicts, and binary decision
   diagrams. Each is given puzzles, and on small random formulas each checks the other. *)
let scale = 9

let seed = ref 7

let random bound =
  seed := !seed * 48271 mod 2147483647;
  !seed mod bound

(* Arrays that grow *)

module Vector = struct
  type 'a t = { mutable items : 'a array; mutable size : int; blank : 'a }

  let create blank = { items = Array.make 4 blank; size = 0; blank }
  let get v i = v.items.(i)
  let set v i x = v.items.(i) <- x

  let push v x =
    if v.size = Array.length v.items then v.items <- Array.append v.items (Array.make v.size v.blank);
    v.items.(v.size) <- x;
    v.size <- v.size + 1

  let pop v =
    v.size <- v.size - 1;
    v.items.(v.size)

  let to_list v = List.init v.size (get v)
end

(* A heap of variables, the most active first *)

module Heap = struct
  type t = { order : int Vector.t; place : int array; activity : float array }

  let create count = { order = Vector.create 0; place = Array.make count (-1); activity = Array.make count 0.0 }

  let put h i v =
    Vector.set h.order i v;
    h.place.(v) <- i

  let rec rise h i v =
    let parent = (i - 1) / 2 in
    if i > 0 && h.activity.(Vector.get h.order parent) < h.activity.(v) then begin
      put h i (Vector.get h.order parent);
      rise h parent v
    end
    else put h i v

  let rec sink h i v =
    let left = (2 * i) + 1 and weight j = h.activity.(Vector.get h.order j) in
    let child = if left + 1 < h.order.size && weight (left + 1) > weight left then left + 1 else left in
    if child < h.order.size && weight child > h.activity.(v) then begin
      put h i (Vector.get h.order child);
      sink h child v
    end
    else put h i v

  let add h v =
    if h.place.(v) < 0 then begin
      Vector.push h.order v;
      rise h (h.order.size - 1) v
    end

  let take h =
    if h.order.size = 0 then None
    else begin
      let top = Vector.get h.order 0 in
      let last = Vector.pop h.order in
      if h.order.size > 0 then sink h 0 last;
      h.place.(top) <- -1;
      Some top
    end

  let bump h v amount =
    h.activity.(v) <- h.activity.(v) +. amount;
    if h.place.(v) >= 0 then rise h h.place.(v) v
end

(* The solver. Variable v has the literals 2v and, for its negation, 2v + 1. *)

let yes v = 2 * v
let no v = (2 * v) + 1
let negated literal = literal lxor 1
let variable literal = literal / 2

module Solver = struct
  type truth = True | False | Open
  type clause = { literals : int array; mutable dead : bool }

  type t = {
    truth : truth array;
    level : int array;
    reason : clause option array;
    phase : bool array;
    seen : bool array;
    watches : clause Vector.t array;
    trail : int Vector.t;
    marks : int Vector.t;
    heap : Heap.t;
    mutable head : int;
    mutable learnt : clause list;
    mutable increment : float;
    mutable conflicts : int;
  }

  exception Conflict of clause
  exception Unsatisfiable

  let create count =
    let blank = { literals = [||]; dead = true } and heap = Heap.create count in
    for v = 0 to count - 1 do Heap.add heap v done;
    {
      truth = Array.make (2 * count) Open;
      level = Array.make count 0;
      reason = Array.make count None;
      phase = Array.make count false;
      seen = Array.make count false;
      watches = Array.init (2 * count) (fun _ -> Vector.create blank);
      trail = Vector.create 0;
      marks = Vector.create 0;
      heap; head = 0; learnt = []; increment = 1.0; conflicts = 0;
    }

  let assign s literal reason =
    s.truth.(literal) <- True;
    s.truth.(negated literal) <- False;
    s.level.(variable literal) <- s.marks.size;
    s.reason.(variable literal) <- reason;
    Vector.push s.trail literal

  let watched s literals =
    let clause = { literals; dead = false } in
    Vector.push s.watches.(literals.(0)) clause;
    Vector.push s.watches.(literals.(1)) clause;
    clause

  let add s literals =
    match List.sort_uniq Int.compare (List.filter (fun l -> s.truth.(l) <> False) literals) with
    | [] -> raise Unsatisfiable
    | [ only ] -> if s.truth.(only) = Open then assign s only None
    | several -> ignore (watched s (Array.of_list several))

  (* Whether the clause still watches the literal, which has just become false. *)
  let stays s clause false_literal =
    let ls = clause.literals in
    if ls.(0) = false_literal then begin
      ls.(0) <- ls.(1);
      ls.(1) <- false_literal
    end;
    let rec search k =
      if k = Array.length ls then true
      else if s.truth.(ls.(k)) = False then search (k + 1)
      else begin
        ls.(1) <- ls.(k);
        ls.(k) <- false_literal;
        Vector.push s.watches.(ls.(1)) clause;
        false
      end
    in
    s.truth.(ls.(0)) = True || search 2

  let propagate s =
    while s.head < s.trail.size do
      let literal = negated (Vector.get s.trail s.head) in
      let watchers = s.watches.(literal) and kept = ref 0 and failed = ref None in
      s.head <- s.head + 1;
      for i = 0 to watchers.size - 1 do
        let clause = Vector.get watchers i in
        if (not clause.dead) && (Option.is_some !failed || stays s clause literal) then begin
          Vector.set watchers !kept clause;
          incr kept;
          if Option.is_none !failed then
            match s.truth.(clause.literals.(0)) with
            | Open -> assign s clause.literals.(0) (Some clause)
            | False -> failed := Some clause
            | True -> ()
        end
      done;
      watchers.size <- !kept;
      Option.iter (fun clause -> raise (Conflict clause)) !failed
    done

  let backtrack s level =
    while s.marks.size > level do
      let mark = Vector.pop s.marks in
      while s.trail.size > mark do
        let literal = Vector.pop s.trail in
        s.truth.(literal) <- Open;
        s.truth.(negated literal) <- Open;
        s.phase.(variable literal) <- literal land 1 = 0;
        Heap.add s.heap (variable literal)
      done;
      s.head <- mark
    done

  (* The literal of the first unique implication point, and those of earlier levels. *)
  let analyse s conflict =
    let earlier = ref [] and pending = ref 0 in
    let note literal =
      let v = variable literal in
      if s.truth.(literal) = False && (not s.seen.(v)) && s.level.(v) > 0 then begin
        s.seen.(v) <- true;
        Heap.bump s.heap v s.increment;
        if s.level.(v) = s.marks.size then incr pending else earlier := literal :: !earlier
      end
    in
    let rec back i =
      let literal = Vector.get s.trail i in
      if not s.seen.(variable literal) then back (i - 1)
      else begin
        s.seen.(variable literal) <- false;
        decr pending;
        match s.reason.(variable literal) with
        | Some clause when !pending > 0 -> Array.iter note clause.literals; back (i - 1)
        | _ -> negated literal
      end
    in
    Array.iter note conflict.literals;
    let first = back (s.trail.size - 1) in
    let is_needed literal =
      match s.reason.(variable literal) with
      | None -> true
      | Some clause -> Array.exists (fun l -> (not s.seen.(variable l)) && s.level.(variable l) > 0) clause.literals
    in
    let needed = List.filter is_needed !earlier in
    List.iter (fun literal -> s.seen.(variable literal) <- false) !earlier;
    (first, List.stable_sort (fun a b -> s.level.(variable b) - s.level.(variable a)) needed)

  let learn s conflict =
    if s.marks.size = 0 then raise Unsatisfiable;
    s.conflicts <- s.conflicts + 1;
    (match analyse s conflict with
    | first, [] -> backtrack s 0; assign s first None
    | first, (second :: _ as others) ->
        backtrack s s.level.(variable second);
        let clause = watched s (Array.of_list (first :: others)) in
        s.learnt <- clause :: s.learnt;
        assign s first (Some clause));
    s.increment <- s.increment *. 1.05;
    if s.increment > 1e50 then begin
      Array.iteri (fun v a -> s.heap.activity.(v) <- a *. 1e-50) s.heap.activity;
      s.increment <- s.increment *. 1e-50
    end

  let restart s =
    backtrack s 0;
    let length clause = Array.length clause.literals in
    let sorted = List.stable_sort (fun a b -> length a - length b) s.learnt in
    List.iteri (fun i clause -> clause.dead <- i > 300 + (s.conflicts / 10)) sorted;
    s.learnt <- List.filter (fun clause -> not clause.dead) sorted

  let rec undecided s =
    match Heap.take s.heap with Some v when s.truth.(yes v) <> Open -> undecided s | found -> found

  let rec search s next_restart =
    match propagate s with
    | exception Conflict clause -> learn s clause; search s next_restart
    | () when s.conflicts >= next_restart -> restart s; search s (next_restart + 100 + (next_restart / 8))
    | () -> (
        match undecided s with
        | None -> ()
        | Some v ->
            Vector.push s.marks s.trail.size;
            assign s (if s.phase.(v) then yes v else no v) None;
            search s next_restart)

  (* The true literals of a model if there is one, and how many conflicts there were. *)
  let solve (count, clauses) =
    let s = create count in
    try
      List.iter (add s) clauses;
      search s 100;
      assert (List.for_all (List.exists (fun literal -> s.truth.(literal) = True)) clauses);
      (Some (Vector.to_list s.trail), s.conflicts)
    with Unsatisfiable -> (None, s.conflicts)
end

(* Decision diagrams, in which equal nodes are one *)

module Diagram = struct
  type t = Leaf of bool | Node of { id : int; var : int; low : t; high : t }

  let id = function Leaf b -> Bool.to_int b | Node n -> n.id
  let top = function Leaf _ -> max_int | Node n -> n.var
  let nodes = Hashtbl.create 1024

  let node var low high =
    if id low = id high then low
    else
      let key = (var, id low, id high) in
      match Hashtbl.find_opt nodes key with
      | Some known -> known
      | None ->
          let made = Node { id = Hashtbl.length nodes + 2; var; low; high } in
          Hashtbl.add nodes key made;
          made

  let branches var = function Node n when n.var = var -> (n.low, n.high) | other -> (other, other)

  (* A conjunction if false decides it, and a disjunction if true does. *)
  let combine decisive a b =
    let memo = Hashtbl.create 16 in
    let rec go a b =
      match (a, b) with
      | Leaf x, other | other, Leaf x -> if x = decisive then Leaf x else other
      | _ -> (
          try Hashtbl.find memo (id a, id b)
          with Not_found ->
            let var = min (top a) (top b) in
            let a0, a1 = branches var a and b0, b1 = branches var b in
            let low = go a0 b0 in
            let made = node var low (go a1 b1) in
            Hashtbl.add memo (id a, id b) made;
            made)
    in
    go a b

  let of_literal l = node (variable l) (Leaf (l land 1 = 1)) (Leaf (l land 1 = 0))
  let of_clause = List.fold_left (fun d l -> combine true d (of_literal l)) (Leaf false)

  let models (count, clauses) =
    Hashtbl.reset nodes;
    let whole = List.fold_left (fun d clause -> combine false d (of_clause clause)) (Leaf true) clauses in
    let memo = Hashtbl.create 16 in
    let rec from var d = below d lsl (min count (top d) - var)
    and below = function
      | Leaf b -> Bool.to_int b
      | Node n ->
          if not (Hashtbl.mem memo n.id) then Hashtbl.add memo n.id (from (n.var + 1) n.low + from (n.var + 1) n.high);
          Hashtbl.find memo n.id
    in
    from 0 whole
end

(* Puzzles, each as its number of variables and its clauses *)

let upto n = List.init n Fun.id
let rec pairs = function [] -> [] | x :: rest -> List.map (fun y -> (x, y)) rest @ pairs rest
let at_most_one vars = List.map (fun (a, b) -> [ no a; no b ]) (pairs vars)
let exactly_one vars = List.map yes vars :: at_most_one vars

let pigeons holes =
  let sits pigeon hole = (pigeon * holes) + hole in
  ( (holes + 1) * holes,
    List.map (fun p -> List.map (fun h -> yes (sits p h)) (upto holes)) (upto (holes + 1))
    @ List.concat_map (fun h -> at_most_one (List.map (fun p -> sits p h) (upto (holes + 1)))) (upto holes) )

let queens n =
  let line on k = List.filter (fun square -> on (square / n) (square mod n) = k) (upto (n * n)) in
  let lines rule on count = List.concat_map (fun k -> rule (line on k)) (upto count) in
  ( n * n,
    lines exactly_one (fun row _ -> row) n
    @ lines at_most_one (fun _ column -> column) n
    @ lines at_most_one ( + ) (2 * n)
    @ lines at_most_one (fun row column -> row - column + n) (2 * n) )

let colouring size colours =
  let has node colour = (node * colours) + colour in
  let edge _ =
    let a = random size in
    let b = (a + 1 + random (size - 1)) mod size in
    List.map (fun c -> [ no (has a c); no (has b c) ]) (upto colours)
  in
  let edges = List.concat_map edge (upto (size * 23 / 10)) in
  (size * colours, List.concat_map (fun node -> exactly_one (List.map (has node) (upto colours))) (upto size) @ edges)

let random_formula count =
  (count, List.init (count * 426 / 100) (fun _ -> List.init 3 (fun _ -> random (2 * count))))

let () =
  let satisfiable = ref 0 and conflicts = ref 0 and models = ref 0 in
  let solve puzzle =
    let model, met = Solver.solve puzzle in
    conflicts := !conflicts + met;
    if Option.is_some model then incr satisfiable;
    Option.is_some model
  in
  assert ((not (solve (pigeons 7))) && solve (queens 16) && Diagram.models (queens 6) = 4);
  for _ = 1 to scale do
    ignore (solve (random_formula 150));
    ignore (solve (colouring 150 3));
    let small = random_formula 22 in
    let count = Diagram.models small in
    assert (solve small = (count > 0));
    models := !models + count
  done;
  Printf.printf "%d %d %d\n" !satisfiable !conflicts !models
