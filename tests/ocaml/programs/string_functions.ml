let show s = print_string s; print_char '|'
let s = "Hello, World"
let () = show (String.sub s 7 5); show (String.make 3 '-'); show (String.lowercase_ascii s); show (String.trim " a b\n")
let () = show (String.concat "+" (String.split_on_char ',' ",a,,b")); show (String.capitalize_ascii "word")
let () = show (String.map (fun c -> if c = 'l' then 'L' else c) s); show (String.init 3 (fun i -> s.[2 * i]))
let () = print_int (String.index s 'o'); print_int (String.rindex s 'o'); print_int (String.compare "a" "b")
let () = show (string_of_bool (String.contains s 'W' && String.equal s s && String.index_opt s 'z' = None))
let () = String.iteri (fun i c -> print_int i; print_char c) "ab"
