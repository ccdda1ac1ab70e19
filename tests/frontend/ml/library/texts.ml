let attempt f = print_endline (try f () with e -> Printexc.to_string e)
let b = Bytes.of_string
let words = String.concat " "
let escaped buffer = String.escaped (Buffer.contents buffer)

let () =
  Printf.printf "%#.5o %#o %#.0o %#.4x %#08x %#010d %#u|%.3s|%.*s|%5c|%05s|%n %L\n" 9 9 0 255 255 1234 (-1) "abcdef" 2 "xyz" 'a' "a" 1 (-1);
  Printf.printf "%h %H %.2h %12h %+h %h %h %h %#F %.0h %012h %h %.15h\n" 1.1 255.5 1.999 1. 1. 0. 5e-324 nan 1.5 1.5 1.5 neg_infinity 1.1;
  Printf.printf "[@@][@%%][@%d][%@][@[<v %d>][@;<1 2>][@{<a>]%a%t@\n" 1 2 output_string "a" flush;
  List.iter (Printf.printf "@[<%s>@@@%%%,") [ "x" ];
  let buffer = Buffer.create 1 in
  Printf.bprintf buffer "%d%a" 1 Buffer.add_char 'c';
  Printf.ibprintf buffer "%d" 2;
  Printf.kbprintf (fun buffer -> print_endline (Buffer.contents buffer)) buffer "%s" "!";
  List.iter
    (fun text -> print_string (match float_of_string_opt text with Some x -> Printf.sprintf "%h " x | None -> "none "))
    [ "nan(7)"; "nan("; "-nan"; "infin"; "1e"; "0x"; "0x.8"; "0x1p"; "_1"; "."; "nan()" ];
  List.iter (Printf.printf "%.15g ")
    Float.[ cbrt 27.; exp2 0.5; acosh 0.; asinh 1.; atanh 1.; erf 0.5; erfc 9.; fma 0.1 10. (-1.); succ 1.; pred 0. ];
  attempt (fun () -> ignore (Array.create_float (-1)); "");
  attempt (fun () -> valid_float_lexem "12" ^ valid_float_lexem "1e3")

let () =
  let buffer = Buffer.create 1 in
  List.iter (fun n -> Buffer.add_utf_8_uchar buffer (Uchar.of_int n)) [ 65; 955; 8364; 128512 ];
  Buffer.add_utf_16be_uchar buffer (Uchar.of_int 128512);
  Buffer.add_int16_le buffer (-2); Buffer.add_int32_be buffer 1l; Buffer.add_int64_le buffer (-2L);
  Buffer.add_buffer buffer buffer; Buffer.truncate buffer 30;
  attempt (fun () -> escaped buffer ^ Buffer.sub buffer 0 1 ^ String.make 1 (Buffer.nth buffer 28));
  let text = Buffer.contents buffer in
  Printf.printf "%d %d %ld %Ld %d\n" (String.get_int16_le text 14) (String.get_uint16_be text 14)
    (String.get_int32_be text 16) (String.get_int64_le text 20) (String.get_int8 text 1);
  List.iter
    (fun text -> attempt (fun () -> Buffer.clear buffer; Buffer.add_substitute buffer (fun v -> "<" ^ v ^ ">") text; escaped buffer))
    [ "a $b_1 c"; "${x y}$(p(q))"; "\\$a \\n \\"; "$"; "$(a"; "$ a$$" ];
  List.iter attempt
    [ (fun () -> Buffer.sub buffer 99 1); (fun () -> Buffer.blit buffer 0 (b "") 0 1; "");
      (fun () -> String.make 1 (Buffer.nth buffer (-1))); (fun () -> Int64.to_string (String.get_int64_be "short" 0));
      (fun () -> String.sub (Bytes.to_string (Bytes.extend (b "abcd") (-1) 2)) 0 3); (fun () -> Bytes.to_string (Bytes.extend (b "a") (-2) 0));
      (fun () -> string_of_int (Bytes.rindex_from (b "abab") 2 'b')); (fun () -> string_of_int (Bytes.index_from (b "a") 2 'b'));
      (fun () -> string_of_bool (String.starts_with ~prefix:"ab" "abc" && Bytes.ends_with ~suffix:(b "bc") (b "abc")));
      (fun () -> string_of_int (Bytes.compare (b "b") (b "aa") + List.compare_length_with [ 1 ] (-1) + List.compare_lengths [] [ 1 ]));
      (fun () -> string_of_int (Uchar.to_int (Uchar.of_int 0xD800))); (fun () -> String.make 1 (Uchar.to_char Uchar.bom));
      (fun () -> Digest.to_hex (Digest.from_hex (Digest.to_hex (Digest.substring "abc" 1 2)))) ]

let () =
  List.iter
    (fun path -> Filename.(attempt (fun () -> words [ path; basename path; dirname path; extension path; remove_extension path; concat path "x"; string_of_bool (is_implicit path) ])))
    [ ""; "/"; "//"; "a"; "/a"; "a/"; "a//b.c//"; "./.x"; "../a.b/c"; "a.b.c"; ".."; "..a."; "/a/.b.c" ];
  attempt (fun () -> Filename.quote_command "it's" ~stdout:"o" ~stderr:"o" [ "a b" ]);
  attempt (fun () -> Filename.chop_extension "a");
  let z = { Complex.re = -3.; im = 4. } in
  List.iter (fun { Complex.re; im } -> Printf.printf "%h %h " re im) Complex.[ sqrt z; inv z; div i z; pow z z; polar (norm z) 1. ];
  let stream = Stream.of_string "abc" in
  Printf.printf "\n%d %c %d " (List.length (Stream.npeek 5 stream)) (Stream.next stream) (Stream.count stream);
  Stream.iter print_char stream;
  attempt (fun () -> String.make 1 (Stream.next stream))

let () =
  let say = print_endline in
  let specs =
    Arg.align
      [ ("-n", Arg.Int print_int, "<count> How many"); ("-v", Arg.Set (ref false), " Talk");
        ("--colour", Arg.Symbol ([ "red"; "blue" ], say), " Which"); ("-hidden", Arg.Unit ignore, "");
        ("-p", Arg.Tuple [ Arg.Float print_float; Arg.Bool ignore ], "x b\tA pair"); ("--", Arg.Rest say, " The rest") ]
  in
  List.iter
    (fun line ->
      try Arg.parse_argv ~current:(ref 0) (Array.of_list ("prog" :: String.split_on_char ' ' line)) specs say "usage" with
      | Arg.Bad text -> say (List.hd (String.split_on_char '\n' text))
      | Arg.Help text -> say text)
    [ "-n 1 a --colour=red -p 2 true -- -n"; "-n"; "-n x"; "-n=x"; "-v=1"; "--colour green"; "-z"; "-"; "--help" ]

let () =
  let open StdLabels in
  let open MoreLabels in
  let module M = Map.Make (Int) in
  let module S = Set.Make (Int) in
  let table = Hashtbl.create 1 in
  List.iteri [ "a"; "b" ] ~f:(fun key data -> Hashtbl.add table ~data ~key);
  let map = Hashtbl.fold table ~init:M.empty ~f:M.add in
  M.iter map ~f:(fun ~key ~data -> Printf.printf "%d%s " key (String.sub data ~len:1 ~pos:0));
  print_int (S.fold (S.of_list [ 1; 2 ]) ~init:0 ~f:( + ) + Array.fold_left ~f:( + ) ~init:0 (Array.init 3 ~f:succ));
  print_int (Option.value None ~default:1 + Result.fold ~ok:Fun.id ~error:String.length (Error "abc"));
  print_int (Either.compare ~left:compare ~right:compare (Either.Left 1) (Either.Right 0) + Pervasives.abs (-1));
  let later = Lazy.map succ (lazy (print_string "forced"; 1)) in
  Printf.printf " %B" (Lazy.is_val later);
  print_int (Lazy.force later + Lazy.force later);
  attempt (fun () -> Fun.protect ~finally:(fun () -> print_string "finally ") (fun () -> raise Exit));
  Gc.set { (Gc.get ()) with Gc.space_overhead = 200 }; Gc.compact ();
  Printf.printf "%d %d\n" (Gc.get ()).space_overhead (Gc.get ()).minor_heap_size
