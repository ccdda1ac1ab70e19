type term = Zero | One | Var of string | Add of term * term | Neg of term | Cell of { mutable n : int; x : float }
type point = { x : float; y : float }
type counter = { name : string; mutable count : int }
type path = Here | Left of path | Right of path
module Names = Set.Make (String)

let show = List.iter (Printf.printf "%d ")
let terms = [ Zero; One; Var "x"; Add (One, Neg (Var "y")); Neg Zero; Cell { n = 1; x = 2. } ]

let () =
  show (List.map Hashtbl.hash terms);
  show [ Hashtbl.hash terms; Hashtbl.hash { x = 1.; y = -0. }; Hashtbl.hash { name = "abcde"; count = -3 } ];
  show [ Hashtbl.hash (Array.init 30 float); Hashtbl.hash ([| nan |], 1); Hashtbl.hash (Array.make 0 1.) ];
  show [ Hashtbl.hash (Array.init 9 float, [ 1 ], [| 2.; 3. |]); Hashtbl.hash (ref 1., Ok max_int, Error min_int) ];
  show [ Hashtbl.hash (Bytes.of_string "bytes"); Hashtbl.hash (Names.of_list [ "a"; "b" ]); Hashtbl.hash (Uchar.of_int 955) ];
  show [ Hashtbl.seeded_hash 7 "a"; Hashtbl.hash_param 2 5 [ 1; 2; 3 ]; Hashtbl.seeded_hash_param 20 3 (-1) (1, 'a', (), true) ];
  show [ Float.hash 1.5; Hashtbl.hash (Array.make 200 [| Left Here |]) ];
  print_newline ()

let count keys =
  let table = Hashtbl.create ~random:false 1 in
  List.iteri (fun i key -> Hashtbl.replace table key i) keys;
  table

let () =
  let rec path n = if n = 0 then Here else if n land 1 = 0 then Left (path (n / 2)) else Right (path (n / 2)) in
  let table = count (List.init 70 path) in
  Hashtbl.remove table (path 5);
  Hashtbl.iter (fun _ i -> Printf.printf "%d " i) table;
  let { Hashtbl.num_buckets; max_bucket_length; _ } = Hashtbl.stats table in
  show [ num_buckets; max_bucket_length; Hashtbl.find (Hashtbl.copy table) (path 9) ];
  let table = Hashtbl.create 1 and key = [| 1 |] in
  Hashtbl.replace table key 1; Hashtbl.replace table [| 1 |] 2; key.(0) <- 9;
  Printf.printf "%B\n" (Hashtbl.mem table [| 1 |])

module Caseless = Hashtbl.Make (struct
  type t = string
  let equal a b = String.lowercase_ascii a = String.lowercase_ascii b
  let hash a = Hashtbl.hash (String.lowercase_ascii a)
end)

module Seeded = Hashtbl.MakeSeeded (struct type t = int let equal = ( = ) let hash = Hashtbl.seeded_hash end)

let () =
  let table = Caseless.create 1 in
  List.iteri (fun i key -> Caseless.add table key i) [ "One"; "two"; "ONE"; "three" ];
  Caseless.replace table "TWO" 7; Caseless.remove table "Three";
  Caseless.iter (Printf.printf "%s=%d ") table;
  show (Caseless.find_all table "one");
  Seq.iter print_int (Seeded.to_seq_keys (Seeded.of_seq (List.to_seq [ (1, ()); (2, ()); (3, ()) ])));
  print_newline ()

exception Early
exception Holding of bytes
exception Bad of { line : int; mutable why : string }
exception Several of float * char * bool * int list * int32 * unit

let b = Bytes.of_string

let () =
  show (List.map Bytes.length (List.sort compare [ b "b"; b "aa"; b ""; b "abc" ]));
  show [ compare (1, [ b "b" ]) (1, [ b "aa" ]); compare (Holding (b "b")) (Holding (b "aa")); compare Early Queue.Empty ];
  show [ compare Stack.Empty Queue.Empty; compare Exit Stack.Empty; compare (Failure "a") (Match_failure ("a", 1, 1)) ];
  show [ compare (Bad { line = 1; why = "" }) (Holding (b "")); compare (Holding (b "")) (Match_failure ("a", 1, 1)) ];
  Printf.printf "%B %B %s\n" ((nan, b "a") < (1., b "b")) (Some (b "b") >= Some (b "aa")) (Bytes.to_string (max (b "b") (b "aa")));
  Printexc.register_printer (function Early -> Some "early" | _ -> None);
  List.iter
    (fun e -> print_endline (Printexc.to_string e))
    [ Early; Holding (b "hi"); Bad { line = 3; why = "eof" }; Several (1., 'a', true, [ 1 ], 2l, ()); Lazy.Undefined;
      Fun.Finally_raised Early; Stream.Failure; Sys.Break; Sys_blocked_io; Arg.Bad "x"; Scanf.Scan_failure "y" ];
  print_endline (Printexc.to_string_default Early);
  print_string (Printexc.get_backtrace ())
