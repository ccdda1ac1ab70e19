(* Lazy values and patterns, boxed integers in patterns, and names for places. *)
let say word value = print_string word; value
let answer = lazy (say "computed " 42)
let () = print_string "first "; Printf.printf "%d %d\n" (Lazy.force answer) (Lazy.force answer)

let pick = function
  | true, lazy n, _ -> n
  | false, _, lazy (Some n) -> n
  | false, _, lazy None -> 0

let () = print_int (pick (true, lazy (say "a" 1), lazy (say "b" None)))
let () = print_int (pick (false, lazy (say "c" 1), lazy (say "d" (Some 2))))
let touch (lazy _) () = ()
let waiting = touch (lazy (say "touched" ()))
let (lazy (left, right)) = lazy (say "!" (1, "r"))
let () = print_newline ()

type 'a stream = Cons of 'a * 'a stream Lazy.t
let rec map2 f (Cons (a, s)) (Cons (b, t)) = Cons (f a b, lazy (map2 f (Lazy.force s) (Lazy.force t)))
let tail (Cons (_, lazy rest)) = rest
let rec fibs = Cons (0, lazy (Cons (1, lazy (map2 ( + ) fibs (tail fibs)))))
let rec nth n (Cons (x, _) as s) = if n = 0 then x else nth (n - 1) (tail s)
let () = Printf.printf "%d\n" (nth 80 fibs)

let rec knot = lazy (Lazy.force knot + 1)
let () = try print_int (Lazy.force knot) with Lazy.Undefined -> print_endline "undefined"

let name = function 0l -> "zero" | -1l -> "minus one" | 0x7fff_ffffl -> "most" | _ -> "other"
let large = function -9223372036854775808L -> "least" | 0xFFFF_FFFF_FFFF_FFFFL -> "all ones" | _ -> "other"
let () = List.iter (fun n -> print_endline (name n)) [ 0l; 0xffffffffl; 2147483647l; - 5l ]
let () = List.iter (fun n -> print_endline (large n)) [ 0x8000000000000000L; -1L; 0b1L ]
let () = Printf.printf "%b %b %b\n" (-1L < 4294967296L) (007l = 0o7l) (3n > -3n)

module Where = struct
  let here () = __FUNCTION__
  let line = __LINE__
end

let () = Printf.printf "%s %s %d %s\n%s\n" __FILE__ __MODULE__ Where.line (Where.here ()) __LOC__
let () = let file, line, first, last = __POS__ in Printf.printf "%s %d %d %d\n" file line first last
let () = let (line, two), (place, _) = (__LINE_OF__ (1 + 1), __LOC_OF__ ()) in Printf.printf "%d %d %s\n" line two place

type 'a cell = Nil | Cell of 'a * 'a cell lazy_t
let empty = (lazy Nil, lazy (Cell (None, lazy Nil)))
let push x (front, _) = lazy (Cell (x, front))
let same = lazy (fun x -> x)
let ready = [ lazy 1; lazy left; lazy (1 + 1); lazy (Lazy.force same 3) ]
let () = List.iter (fun l -> Printf.printf "%b " (Lazy.is_val l)) ready
let () = match (push 1 empty, push "a" empty) with
  | lazy (Cell (n, _)), lazy (Cell (s, _)) -> print_int n; print_endline s
  | _ -> ()
