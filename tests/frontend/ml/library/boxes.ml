(* Random documents, of which the first few are shown and the rest are summed up by their digests. *)
open Format

let rounds = if Array.length Sys.argv > 1 then int_of_string Sys.argv.(1) else 60
let word () = String.make (Random.int 9) (Char.chr (97 + Random.int 26))

let step ppf =
  let n = Random.int 7 - 1 in
  let m = Random.int 4 in
  match Random.int 40 with
  | 0 | 1 -> fprintf ppf "@[<%d>" n
  | 2 | 3 -> fprintf ppf "@[<hov %d>" n
  | 4 | 5 -> pp_open_hvbox ppf n
  | 6 -> fprintf ppf "@[<v %d>" n
  | 7 -> fprintf ppf "@[<h>"
  | 8 | 9 | 10 | 11 | 12 | 13 -> fprintf ppf "@]"
  | 14 | 15 | 16 | 17 -> fprintf ppf "@ "
  | 18 -> fprintf ppf "@,"
  | 19 -> pp_print_break ppf m n
  | 20 -> fprintf ppf "@;<2 -1>"
  | 21 -> (match Random.int 12 with
      | 0 | 1 -> fprintf ppf "@\n"
      | 2 -> fprintf ppf "@?"
      | 3 -> fprintf ppf "@."
      | 4 | 5 -> pp_print_if_newline ppf ()
      | 6 -> fprintf ppf "@<1>%s|" (word ())
      | 7 -> pp_print_text ppf "one two\nthree  four"
      | _ -> pp_print_custom_break ppf ~fits:("<", m, ">") ~breaks:(";", n, "| "))
  | 22 -> (match Random.int 8 with
      | 0 -> pp_open_tbox ppf ()
      | 1 -> pp_close_tbox ppf ()
      | 2 | 3 -> pp_set_tab ppf ()
      | 4 -> pp_print_tbreak ppf m n
      | 5 -> pp_print_tab ppf ()
      | 6 -> fprintf ppf "@{<t%d>" m
      | _ -> fprintf ppf "@}")
  | _ -> pp_print_string ppf (word ())

let document () =
  let buffer = Buffer.create 9 in
  let ppf = formatter_of_buffer buffer in
  if Random.int 4 > 0 then pp_set_margin ppf (Random.int 50);
  if Random.bool () then pp_set_max_indent ppf (Random.int 30);
  if Random.int 5 = 0 then pp_set_max_boxes ppf (Random.int 6);
  pp_set_tags ppf (Random.bool ());
  if Random.int 3 = 0 then pp_open_tbox ppf ();
  for _ = 1 to Random.int 120 do step ppf done;
  fprintf ppf "%d %d@?" (pp_get_margin ppf ()) (pp_get_max_indent ppf ());
  Buffer.contents buffer

let () =
  for round = 1 to rounds do
    let text = document () in
    print_string (if round < 4 || rounds > 60 then text else Digest.to_hex (Digest.string text));
    print_newline ()
  done

type stag += Colour of int

let comma ppf () = fprintf ppf ",@ "
let numbers = List.init 40 (fun i -> i * i)
let log format = kasprintf (fun text -> printf "[%s]@." text) format

let () =
  printf "@[<hov 2>[%a]@]@." (pp_print_list ~pp_sep:comma pp_print_int) numbers;
  printf "@[<v 1>(%a)@]@." (pp_print_seq pp_print_bool) (List.to_seq [ true; false ]);
  printf "%a %a@." (pp_print_option pp_print_char) (Some 'x')
    (pp_print_option ~none:comma pp_print_float) None;
  printf "%a@." (pp_print_result ~ok:pp_print_int ~error:pp_print_string) (Error "no");
  printf "[@@][@%%][@%d][%@][@x][@;<1][@<a>][@;< 2 >][@< 3 >x]@" 1;
  printf "@.%t@." (dprintf "@[<v>%d@,%s@]" 1 "two");
  log "%5d|%-5s|%a" 3 "a" pp_print_float 1.5;
  print_string (sprintf "@[<v>%a@ %t@]" (fun () n -> string_of_int n) 4 (fun () -> "t"));
  ifprintf std_formatter "%d %a" 1 pp_print_int 2;
  fprintf str_formatter "@[<hv>a@ b@]";
  print_string (flush_str_formatter ());
  (try printf "@[<wide>" with Failure reason -> print_string reason);
  (try set_geometry ~max_indent:9 ~margin:3 with Invalid_argument reason -> print_string reason);
  let out = get_formatter_out_functions () in
  set_formatter_out_functions { out with out_indent = (fun n -> out.out_string "....." 0 n) };
  printf "@.@[<v 3>a@,b@]@.";
  set_tags true;
  let tags = get_formatter_stag_functions () in
  set_formatter_stag_functions { tags with mark_open_stag = (function Colour n -> string_of_int n | tag -> tags.mark_open_stag tag) };
  open_stag (Colour 3); printf "@{<b>tagged@}@.";
  let symbols = make_symbolic_output_buffer () in
  fprintf (formatter_of_symbolic_output_buffer symbols) "@[<v 1>a@ b@]@.";
  print_int (List.length (flush_symbolic_output_buffer symbols));
  at_exit (fun () -> Stdlib.print_string "(at exit)");
  printf "@[<v>left@ open";
  Stdlib.print_string "(direct)"
