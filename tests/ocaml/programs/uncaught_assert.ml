let check n = assert (n < 2); print_int n
let () = for i = 0 to 3 do check i done
