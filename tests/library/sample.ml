(** A sample of everything that crosses. *)

type point = { x : int; (** Across. *) y : float }
type 'a tree = Leaf (** Nothing. *) | Node of 'a tree * 'a * 'a tree
type colour = Red | Green | Blue
type shape = Circle of { r : float; mutable seen : int } | Dot | Poly of point list
type 'a counter = { name : 'a; mutable count : int }
type cell = { mutable next : cell option; mutable items : int list }
type 'a slot = { place : 'a ref }
type rose = Rose of rose list
type 'a parser = string -> ('a * string) option

exception Bad of string * int
exception Located of { line : int; args : string }

(** Add two "numbers" \ at once. *)
let add x y = x + y

let half x = x /. 2.
let length = String.length
let text (s : string) = s
let code = Char.code
let chr = Char.chr
let sum = List.fold_left ( + ) 0
let range n = List.init n (fun i -> i)
let norms points = List.map (fun p -> float p.x +. p.y) points
let swap (a, b) = (b, a)
let same x = x
let map = List.map
let fold = List.fold_left
let sort xs = List.sort compare xs
let distinct xs = List.sort_uniq compare xs
let spied = succ
let mem = List.mem
let nested (o : int option option) = match o with None -> 0 | Some None -> 1 | Some (Some n) -> n
let nest n = if n = 0 then None else if n = 1 then Some None else Some (Some n)
let scale ~by ?(offset = 0) n = (n * by) + offset
let answer () = 42
let primes = [ 2; 3; 5 ]
let adder n = List.map (fun k x -> x + k + n) [ 1; 2 ]
let next = function Red -> Green | Green -> Blue | Blue -> Red

let rec insert x = function
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (l, v, r) -> if x < v then Node (insert x l, v, r) else Node (l, v, insert x r)

let rec spine n tree = if n = 0 then tree else spine (n - 1) (Node (tree, n, Leaf))
let rec depth = function Leaf -> 0 | Node (l, (_ : int), _) -> 1 + depth l
let rec full n = if n = 0 then Leaf else let t = full (n - 1) in Node (t, n, t)
let rose (r : rose) = r

let sort_array a = Array.sort compare a
let squares n = Array.init n (fun i -> i * i)
let total = Array.fold_left ( + ) 0
let kept = ref [| 0 |]
let keep a = kept := a
let touch () = !kept.(0) <- !kept.(0) + 1
let touch_first a = a.(0) <- a.(0) + 1
let rows = ref [ (0, [ 1 ]) ]
let slot () = { place = ref [ 1 ] }
let store x slot = slot.place := x
let mark (cell, x) = cell.items <- [ 1 ]; ref x
let increment r = incr r
let bump c = c.count <- c.count + 1
let look = function Circle c -> c.seen <- c.seen + 1 | _ -> ()
let is_loop c = match c.next with Some d -> d == c | None -> false
let upper b = Bytes.iteri (fun i c -> Bytes.set b i (Char.uppercase_ascii c)) b

let fail s = raise (Bad (s, 1))
let locate line : int = raise (Located { line; args = "a" })
let divide a b = a / b
let head (xs : int list) = List.hd xs
let local () : int = let exception Hidden in raise Hidden
let impossible () : int = assert false
let absent () : int = raise Not_found
let guard f = try f () with _ -> -1
let rec endless n = 1 + endless (n + 1)
let say = print_string

module Stack : sig
  type 'a t

  val empty : 'a t
  val push : 'a -> 'a t -> 'a t
  val append : 'a t -> 'a t -> 'a t
  val top : 'a t -> 'a
  val sum : int t -> int
  val xs : point t -> int list
  val range : int -> int t
  val limit : int
end = struct
  type 'a t = 'a list

  let empty = []
  let push x stack = x :: stack
  let append = ( @ )
  let top = List.hd
  let sum = sum
  let xs = List.map (fun p -> p.x)
  let range = range
  let limit = 3
end

module Parser : sig
  type 'a t

  val digit : int t
  val letters : char array t
  val many : 'a t -> 'a list t
  val either : 'a t -> 'a t -> 'a t
  val run : 'a t -> string -> 'a option
end = struct
  type 'a t = string -> int -> ('a * int) option

  let digit s i =
    if i < String.length s && s.[i] <= '9' then Some (Char.code s.[i] - 48, i + 1) else None

  let letters s i = Some ([| s.[i] |], i + 1)

  let rec many p s i =
    match p s i with
    | None -> Some ([], i)
    | Some (x, j) -> Option.map (fun (xs, k) -> (x :: xs, k)) (many p s j)

  let either p q s i = match p s i with None -> q s i | found -> found
  let run p s = Option.map fst (p s 0)
end

module Table : sig
  type ('k, 'v) t

  val create : unit -> ('k, 'v) t
  val set : ('k, 'v) t -> 'k -> 'v -> unit
  val get : ('k, 'v) t -> 'k -> 'v option
  val shapes : unit -> (shape, string) t
  val count : (string, int) t -> string -> unit
end = struct
  type ('k, 'v) t = ('k, 'v) Hashtbl.t

  let create () = Hashtbl.create 1024
  let set = Hashtbl.replace
  let get = Hashtbl.find_opt
  let shapes () = let t = Hashtbl.create 64 in set t Dot "dot"; set t (Poly []) "poly"; t
  let count t word = set t word (match get t word with None -> 1 | Some n -> n + 1)
end
