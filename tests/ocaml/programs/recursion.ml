let rec even n = n = 0 || odd (n - 1) and odd n = n <> 0 && even (n - 1)
let rec ackermann m = function
  | n when m = 0 -> n + 1
  | 0 -> ackermann (m - 1) 1
  | n -> ackermann (m - 1) (ackermann m (n - 1))
let zigzag step =
  let rec up n = if n > 20 then n else down (n * step)
  and down n = print_int n; print_char ' '; across (n - 1)
  and across n = up n in
  up 1
let rec fix f x = f (fix f) x
let rec not_recursive = 5
let () = print_string (string_of_bool (odd 101)); print_int (ackermann 2 2); print_int (zigzag 3)
let () = print_int (fix (fun go n -> if n = 0 then 1 else n * go (n - 1)) not_recursive)
