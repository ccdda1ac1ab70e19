open Printf
open List
let () = printf "%d %s\n" (length (rev [1; 2])) (sprintf "%c" 'x')
let () = let open String in print_int (length "abc")
let () = print_int Array.(length (make 4 0)); Stdlib.print_int (Stdlib.List.hd [5])
