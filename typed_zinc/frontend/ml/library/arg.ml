type spec =
  | Unit of (unit -> unit)
  | Bool of (bool -> unit)
  | Set of bool ref
  | Clear of bool ref
  | String of (string -> unit)
  | Set_string of string ref
  | Int of (int -> unit)
  | Set_int of int ref
  | Float of (float -> unit)
  | Set_float of float ref
  | Tuple of spec list
  | Symbol of string list * (string -> unit)
  | Rest of (string -> unit)
  | Rest_all of (string list -> unit)
  | Expand of (string -> string array)

type key = string
type doc = string
type usage_msg = string
type anon_fun = string -> unit

exception Bad of string
exception Help of string

(* Help *)

let _has key specs = List.exists (fun (other, _, _) -> other = key) specs

let _with_help specs =
  let missing key =
    if _has key specs then None
    else Some (key, Unit (fun () -> raise (Help "")), " Display this list of options")
  in
  specs @ List.filter_map missing [ "-help"; "--help" ]

let _choices opening separator closing = function
  | [] -> "<none>"
  | symbols -> opening ^ String.concat separator symbols ^ closing

let usage_string (specs : (key * spec * doc) list) (message : usage_msg) =
  let line = function
    | _, _, "" -> ""
    | key, Symbol (symbols, _), doc -> "  " ^ key ^ " " ^ _choices "{" "|" "}" symbols ^ doc ^ "\n"
    | key, _, doc -> "  " ^ key ^ " " ^ doc ^ "\n"
  in
  String.concat "" (message :: "\n" :: List.map line (_with_help specs))

let usage specs message = prerr_string (usage_string specs message)

let align ?(limit = max_int) (specs : (key * spec * doc) list) : (key * spec * doc) list =
  let rec skip doc i = if i < String.length doc && doc.[i] = ' ' then skip doc (i + 1) else i in
  let cut doc =
    match String.index_opt doc '\t', String.index_opt doc ' ' with
    | Some i, _ | None, Some i -> skip doc (i + 1)
    | None, None -> String.length doc
  in
  let head (key, spec, doc) = String.length key + match spec with Symbol _ -> 0 | _ -> cut doc in
  let specs = _with_help specs in
  let width = min limit (List.fold_left (fun most entry -> max most (head entry)) 0 specs) in
  let padded ((key, spec, doc) as entry) =
    let tab = String.index_opt doc '\t' and i = cut doc in
    let plain = String.mapi (fun k c -> if Some k = tab then ' ' else c) doc in
    let blanks count = String.make (max 0 count) ' ' in
    match spec with
    | _ when doc = "" -> entry
    | Symbol _ -> (key, spec, "\n" ^ blanks (max 0 (width - i) + 3) ^ plain)
    | _ ->
      let rest = String.sub plain i (String.length doc - i) in
      (key, spec, String.sub plain 0 i ^ blanks (width - head entry) ^ rest)
  in
  List.map padded specs

(* Parsing *)

let current = ref 0

let _parse expands current argv specs (anonymous : anon_fun) message =
  let name = if !current < Array.length !argv then !argv.(!current) else "(?)" in
  let bad reason = raise (Bad reason) in
  let option word =
    let key, attached =
      match String.index_opt word '=' with
      | Some i when not (_has word !specs) ->
        (String.sub word 0 i, Some (String.sub word (i + 1) (String.length word - i - 1)))
      | _ -> (word, None)
    in
    let wrong text expected =
      bad ("wrong argument '" ^ text ^ "'; option '" ^ word ^ "' expects " ^ expected)
    in
    let bare () = Option.iter (fun text -> wrong text "no argument") attached in
    let argument expected read use =
      let text =
        match attached with
        | Some text -> text
        | None when !current + 1 < Array.length !argv -> !argv.(!current + 1)
        | None -> bad ("option '" ^ word ^ "' needs an argument")
      in
      (match read text with Some x -> use x | None -> wrong text expected);
      if attached = None then incr current
    in
    let after () = Array.sub !argv (!current + 1) (Array.length !argv - !current - 1) in
    let rest () = bare (); let words = after () in current := Array.length !argv - 1; words in
    let rec obey = function
      | Unit f -> bare (); f ()
      | Set flag -> bare (); flag := true
      | Clear flag -> bare (); flag := false
      | Bool f -> argument "a boolean" bool_of_string_opt (fun b -> f b)
      | String f -> argument "" Option.some f
      | Set_string cell -> obey (String (( := ) cell))
      | Int f -> argument "an integer" int_of_string_opt f
      | Set_int cell -> obey (Int (( := ) cell))
      | Float f -> argument "a float" float_of_string_opt f
      | Set_float cell -> obey (Float (( := ) cell))
      | Tuple parts -> bare (); List.iter obey parts
      | Symbol (symbols, f) ->
        let known text = List.find_opt (( = ) text) symbols in
        argument ("one of: " ^ _choices "" " " "" symbols) known f
      | Rest f -> Array.iter f (rest ())
      | Rest_all f -> f (Array.to_list (rest ()))
      | Expand f ->
        if not expands then
          invalid_arg "Arg.Expand is is only allowed with Arg.parse_and_expand_argv_dynamic";
        let words = ref [||] in
        obey (String (fun text -> words := f text));
        argv := Array.concat [ Array.sub !argv 0 (!current + 1); !words; after () ]
    in
    match List.find_opt (fun (other, _, _) -> other = key) (_with_help !specs) with
    | Some (_, spec, _) -> obey spec
    | None -> bad ("unknown option '" ^ word ^ "'")
  in
  incr current;
  while !current < Array.length !argv do
    let word = !argv.(!current) in
    (try if String._occurs "-" word 0 then option word else anonymous word with
     | Bad reason -> bad (name ^ ": " ^ reason ^ ".\n" ^ usage_string !specs message)
     | Help "" -> raise (Help (usage_string !specs message)));
    incr current
  done

let parse_and_expand_argv_dynamic current argv specs anonymous message =
  _parse true current argv specs anonymous message

let parse_argv_dynamic ?(current = current) argv specs anonymous message =
  _parse false current (ref argv) specs anonymous message

let parse_argv ?current argv specs anonymous message =
  parse_argv_dynamic ?current argv (ref specs) anonymous message

let _command_line expands current specs anonymous message =
  try _parse expands current (ref Sys.argv) specs anonymous message with
  | Bad text -> prerr_string text; exit 2
  | Help text -> print_string text; exit 0

let parse_dynamic specs anonymous message = _command_line false current specs anonymous message
let parse specs anonymous message = parse_dynamic (ref specs) anonymous message

let parse_expand specs anonymous message =
  _command_line true (ref !current) (ref specs) anonymous message

(* Arguments in files *)

let _read_words ending clean path =
  let source = open_in path in
  let text = really_input_string source (in_channel_length source) in
  close_in source;
  match List.rev (String.split_on_char ending text) with
  | "" :: words | words -> Array.of_list (List.rev_map clean words)

let _write_words ending path words =
  let out = open_out path in
  Array.iter (fun word -> output_string out word; output_char out ending) words;
  close_out out

let read_arg path =
  let clean word = Option.value (Filename.chop_suffix_opt ~suffix:"\r" word) ~default:word in
  _read_words '\n' clean path

let read_arg0 path = _read_words '\000' Fun.id path
let write_arg path words = _write_words '\n' path words
let write_arg0 path words = _write_words '\000' path words
