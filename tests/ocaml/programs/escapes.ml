(* Every escape, and quoted strings, in which there are none. *)
let () = print_string "\\ \" \' \n \t \b \r \  \065 \x41 \o101 \u{e9} \u{1F600} \000 \255|"
let () = print_string "one \
                       line, and
two"
let () = print_string {|raw \n "text" (* kept *)|}; print_string {id|a |} b|id}
let () = List.iter print_char ['\\'; '\''; '"'; '\"'; '\n'; '\t'; '\ '; '\065'; '\x7e'; '\o101'; '\233']
