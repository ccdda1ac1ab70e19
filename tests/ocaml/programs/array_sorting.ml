let a = [| 5; -2; 9; 0; 5; 1; 7 |]
let () = Array.sort compare a; Array.iter print_int a
let () = print_string (string_of_bool (Array.mem 9 a && Array.exists (( > ) 0) a && not (Array.for_all (( < ) 0) a)))
