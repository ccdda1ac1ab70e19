let show format reading inputs =
  let attempt text =
    try Scanf.sscanf text format reading with
    | Scanf.Scan_failure reason | Failure reason -> reason
    | End_of_file -> "end"
  in
  Printf.printf "%S\n" (string_of_format format);
  List.iter (fun text -> Printf.printf "  %S: %s\n" text (attempt text)) inputs

let int n rest = string_of_int n ^ "|" ^ rest
let float x rest = string_of_float x ^ "|" ^ rest
let two a b = String.escaped a ^ "|" ^ b
let integers = [ ""; "x"; "12_3a"; "-"; "+7 "; " 1"; "0x1fg"; "0b12"; "0o78"; "0_9"; "0x"; "-0X1"; "0"; "99999999999999999999" ]
let floats = [ ""; "x"; "1"; "-1.5e3x"; "."; ".5"; "1_0.2_5"; "1e"; "1e+2"; "0x1.8p1"; "nan"; "0.125"; "+" ]

let () =
  show "%d%s" int integers;
  show "%i%s" int integers;
  show "%x%s" int integers;
  show "%o%s" int integers;
  show "%u%s" int integers;
  show " %2d%s" int [ "1234"; "-12"; "  1_2" ];
  show "%1d%s" int [ "-1" ];
  show "%f%s" float floats;
  show "%F%s" float floats;
  show "%h%s" float [ "0x1.8p1"; "-0x1"; "infinity"; "nan x" ];
  show "%4f%s" float [ "1.2345"; "12345" ];
  show "%.2f%s" float [ "1.2345" ];
  show "%Ld %lx" (fun a b -> Int64.to_string a ^ Int32.to_string b) [ "-9000000000000000000 ffffffff" ];
  show "%s %s" two [ ""; "a  b c"; "a\r\nb"; " a" ];
  show "%s@:%s@\n" two [ "a b:c d\ne"; "abc"; ":" ];
  show "%s@%%%s" two [ "5%a" ];
  show "%3s%s" two [ "abcdef" ];
  show "%[a-c0-9]%[^,]" two [ "ab1d,e"; "x"; "" ];
  show "%[]-]%[%%%@]" two [ "]-]%@x" ];
  show "%[^\n]\n%s" two [ "a b\nc"; "a"; "a\r\nb" ];
  show "%[a-z]@m%s" two [ "alms" ];
  show "%S%s" two [ {|"a\n\065\x41\"b"c|}; "a"; {|"open|}; {|"\q"|}; "\"a\\\n  b\""; {|"\999"|} ];
  show "%C%c" (Printf.sprintf "%C%C") [ "'a'b"; "'\\n'\n"; "'ab"; "'a'" ];
  show "%B %b" (Printf.sprintf "%B%B") [ "true false"; "yes"; "tree" ];
  show "(%d, %_d)%!" string_of_int [ "(1,2)"; "(1, 2) "; "[1"; "(1" ];
  show "%s %n%l %0c%N" (Printf.sprintf "%s %d %d %c %d") [ "ab\n c" ];
  show ("%d" ^^ "-%s") int [ "1-a" ];
  show "100%% %d" string_of_int [ "100% 5" ];
  print_endline (Scanf.ksscanf "x" (fun _ e -> Printexc.to_string e) "%d" string_of_int);
  print_endline (Scanf.unescaped {|a\tb|});
  let source = Scanf.Scanning.from_string "3 1 2 3 " in
  Printf.printf "%B\n" (Scanf.Scanning.beginning_of_input source);
  let read format = Scanf.bscanf source format Fun.id in
  List.iter print_int (List.init (read "%d ") (fun _ -> read "%d "));
  Printf.printf " %B %s\n" (Scanf.Scanning.end_of_input source) (Scanf.Scanning.name_of_input source)
