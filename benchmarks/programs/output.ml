(* Much output: formatted tables, lines that are each flushed, and single characters. *)
let scale = 13

let table rows =
  for n = 1 to rows do
    Printf.printf "%7d %-12s %d %04x\n" n (if n mod 3 = 0 then "a multiple" else "other") (n * n) (n land 0xffff)
  done

let fizz_buzz count =
  for n = 1 to count do
    print_endline
      (match (n mod 3, n mod 5) with 0, 0 -> "FizzBuzz" | 0, _ -> "Fizz" | _, 0 -> "Buzz" | _ -> string_of_int n)
  done

let triangle size =
  for y = 0 to size - 1 do
    for x = 0 to y do
      print_char (if x land (y - x) = 0 then '*' else ' ')
    done;
    print_char '\n'
  done

let () =
  table (100_000 * scale);
  fizz_buzz (30_000 * scale);
  triangle (400 * scale)
