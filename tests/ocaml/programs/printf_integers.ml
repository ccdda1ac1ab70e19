let () = Printf.printf "[%d] [%i] [%5d] [%-5d] [%05d] [%+d] [% d]\n" 1 (-2) 3 4 (-5) 6 7
let () = Printf.printf "[%x] [%X] [%o] [%#x] [%#o] [%08x]\n" 255 255 8 255 8 48879
let () = Printf.printf "[%x] [%u] [%.3d] [%2d] 100%%\n%!" (-1) (-1) 5 12345
let () = Printf.printf "[%#d] [%+#d] [% #i]\n" 123456 123456 123456
