let () = print_endline (string_of_int (Half.double Half.value))
