type point = { x : int; y : int }
type ('a, 'b) tagged = { tag : 'a; item : 'b }
type person = { name : string; home : place } and place = { at : point; owner : person option }
let make x y = { y; x }
let moved p = { p with x = p.x + 1 }
let retag tag t = { t with tag }
let norm { x; y = height } = x * x + height * height
let where { home = { at = { x; _ }; _ }; _ } = x
let p = make 2 4
let () = print_int (norm (moved p)); print_int p.x
let t = retag "now a string" { tag = 0; item = p }
let () = print_string t.tag; print_int t.item.y
let () = print_int (where { name = "n"; home = { at = p; owner = None; } })
