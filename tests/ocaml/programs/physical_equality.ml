type t = Leaf | Node of t * t
type cell = { mutable n : int }
let show b = print_char (if b then 'T' else 'F')
let big n = n * 1_000_000_007
let () = show (big 5 == big 5); show ('a' == Char.chr 97); show (() == ()); show (true != false)
let leaf () = Leaf and node t = Node (t, t)
let () = show (leaf () == Leaf); show (List.tl [1] == []); show (None == None); show (node Leaf == node Leaf)
let a = ref 1 and c = { n = 1 }
let () = show (a == a); show (a == ref 1); show (a = ref 1); show (c == c); show (c != { n = 1 })
let xs = [big 1; 2]
let () = show (List.tl (0 :: xs) == xs); show (Array.make 1 0 == Array.make 1 0); show (big == big)
let s = "a" ^ "b"
let () = show (s == s); show (s == "a" ^ "b")
