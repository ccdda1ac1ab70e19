let a = ref 1
let b = a and c = ref !a
let () = incr a; b := !b * 5; decr c; print_int !a; print_int !c
let () = a.contents <- a.contents + 1; print_int !b
let swap x y = let t = !x in x := !y; y := t
let d = { contents = 7 }
let () = swap a d; print_int !a
let nested = ref (ref "in")
let () = !nested := "side"; print_string !(!nested)
let knot = ref (fun n -> n)
let () = knot := (fun n -> if n = 0 then 1 else n * !knot (n - 1)); print_int (!knot 5)
let () = let pair = ref (0, 0) in pair := 1, 2; print_int (snd !pair)
