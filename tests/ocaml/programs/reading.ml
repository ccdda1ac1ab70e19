(* Lines keep their carriage returns and their bytes, and the last needs no newline. *)
let count = read_int ()
let () = for _ = 1 to count do print_int (2 * read_int ()); print_char ' ' done
let () = try print_int (read_int ()) with Failure m -> print_endline m
let () =
  try while true do let line = read_line () in print_int (String.length line); print_endline line done
  with End_of_file -> print_string "end"
