(* A format asks [_token] for each thing to read: see checking/format_scanning.py. *)

module Scanning = struct
  (* What is ahead is [text] from [next] on, and then whatever [more] gives. *)
  type in_channel = private {
    more : unit -> string;
    name : string;
    close : unit -> unit;
    mutable text : string;
    mutable next : int;
    mutable ended : bool;
    mutable characters : int;
    mutable lines : int;
    mutable tokens : int;
  }

  type scanbuf = in_channel
  type file_name = string

  let _make name text more close =
    { more; name; close; text; next = 0; ended = false; characters = 0; lines = 0; tokens = 0 }

  let from_string text = _make "unnamed character string" text (fun () -> "") ignore

  let from_function get =
    let more () = try _string_of_char (get ()) with End_of_file -> "" in
    _make "unnamed function" "" more ignore

  let _over name source =
    _make name "" (fun () -> _read source 1024) (fun () -> Stdlib.close_in source)

  let from_channel source = _over "unnamed Stdlib input channel" source
  let stdin = _over "-" Stdlib.stdin
  let stdib = stdin
  let open_in path = if path = "-" then stdin else _over path (Stdlib.open_in path)
  let open_in_bin path = open_in path
  let from_file path = open_in path
  let from_file_bin path = open_in path
  let close_in source = source.close ()
  let name_of_input source = source.name
  let beginning_of_input source = source.characters = 0

  let end_of_input source =
    if source.next = String.length source.text && not source.ended then begin
      source.text <- source.more ();
      source.next <- 0;
      source.ended <- source.text = ""
    end;
    source.ended
end

type ('a, 'b, 'c, 'd) scanner = ('a, Scanning.in_channel, 'b, 'c, 'a -> 'd, 'd) format6 -> 'c

exception Scan_failure of string

let _refuse reason = raise (Scan_failure reason)
let _failed kind reason = _refuse ("scanning of " ^ kind ^ " failed: " ^ reason)
let _too_short kind = _failed kind "the specified length was too short for token"

(* Characters *)

let _peek (source : Scanning.in_channel) =
  if Scanning.end_of_input source then raise End_of_file else source.text.[source.next]

let _sees source test = (not (Scanning.end_of_input source)) && test (_peek source)

let _take (source : Scanning.in_channel) =
  let c = _peek source in
  source.next <- source.next + 1;
  source.characters <- source.characters + 1;
  if c = '\n' then source.lines <- source.lines + 1;
  c

let _mismatch wanted found =
  _refuse ("looking for " ^ _quoted_char wanted ^ ", found " ^ _quoted_char found)

let _expect source c =
  if _peek source = c then ignore (_take source) else _mismatch c (_peek source)

let _literal source = function
  | ' ' -> while _sees source (String.contains " \t\n\r") do ignore (_take source) done
  | '\n' when _peek source = '\r' -> _expect source '\r'; _expect source '\n'
  | c -> _expect source c

let _between (low : char) high c = low <= c && c <= high
let _decimal c = _between '0' '9' c
let _hexadecimal c = _decimal c || _between 'a' 'f' (Char.lowercase_ascii c)

let _in_ranges ranges c =
  let rec from i =
    i < String.length ranges && (_between ranges.[i] ranges.[i + 1] c || from (i + 2))
  in
  from 0

(* Tokens. One is built in [kept], and may take [left] more characters. *)

type _token = private { source : Scanning.in_channel; kept : Buffer.t; mutable left : int }

let _skip token = token.left <- token.left - 1; _take token.source
let _keep token = Buffer.add_char token.kept (_skip token)
let _has token test = token.left > 0 && _sees token.source test
let _optional token among = _has token (String.contains among) && (_keep token; true)
let _while token test = while _has token test do _keep token done

let _more_digits token is_digit =
  while _has token (fun c -> c = '_' || is_digit c) do
    if _peek token.source = '_' then ignore (_skip token) else _keep token
  done

let _digits token kind is_digit =
  if token.left = 0 then _too_short (kind ^ "s");
  let c = _peek token.source in
  if not (is_digit c) then _refuse ("character " ^ _quoted_char c ^ " is not a " ^ kind);
  _more_digits token is_digit

let _unsigned token = function
  | 'x' | 'X' -> _digits token "valid hexadecimal digit" _hexadecimal
  | 'o' -> _digits token "valid octal digit" (_between '0' '7')
  | 'b' -> _digits token "valid binary digit" (_between '0' '1')
  | _ -> _digits token "decimal digit" _decimal

let _integer token letter =
  if letter = 'd' || letter = 'i' then ignore (_optional token "+-")
  else Buffer.add_string token.kept ("0" ^ _string_of_char letter);
  if letter <> 'i' || not (_optional token "0") then _unsigned token letter
  else if _optional token "xXob" then
    _unsigned token (Buffer.nth token.kept (Buffer.length token.kept - 1))
  else _more_digits token _decimal

let _float token letter precision =
  let malformed () = _refuse "no dot or exponent part found in float token" in
  if letter <> 'F' then ignore (_peek token.source);
  ignore (_optional token "+-");
  if letter = 'F' && not (_has token _decimal) then malformed ();
  let any = String.contains "FhH" letter in
  let hexadecimal = any && _optional token "0" && _optional token "xX" in
  let is_digit = if hexadecimal then _hexadecimal else _decimal in
  if any && letter <> 'F' && not hexadecimal then _while token (String.contains "nNaAiIfFtTyY")
  else begin
    _more_digits token is_digit;
    let fraction = _optional token "." in
    if fraction then begin
      let others = max 0 (token.left - precision) in
      token.left <- token.left - others;
      _more_digits token is_digit;
      token.left <- token.left + others
    end;
    if _optional token (if hexadecimal then "pP" else "eE") then _integer token 'd'
    else if letter = 'F' && not (fraction || hexadecimal) then malformed ()
  end

let _escape token =
  let illegal c = _refuse ("illegal escape character " ^ _quoted_char c) in
  let code prefix count is_digit =
    let digit i =
      if i > 0 then ignore (_skip token);
      let c = _peek token.source in
      if is_digit c then c else illegal c
    in
    let digits = String.init count digit in
    let n = int_of_string (prefix ^ digits) in
    if n > 255 then _refuse ("bad character decimal encoding \\" ^ digits);
    ignore (_skip token);
    Char.chr n
  in
  match _peek token.source with
  | '0' .. '9' -> code "" 3 _decimal
  | 'x' -> ignore (_skip token); code "0x" 2 _hexadecimal
  | c -> (match String.index_opt "\\'\"ntbr" c with
      | Some i -> ignore (_skip token); "\\'\"\n\t\b\r".[i]
      | None -> illegal c)

let _enclosed token kind body =
  let quote = if kind = "a Char" then '\'' else '"' in
  let next () =
    if Scanning.end_of_input token.source then
      _failed kind "premature end of file occurred before end of token"
    else if token.left <= 0 then _too_short kind
    else _peek token.source
  in
  _expect token.source quote;
  token.left <- token.left - 1;
  body next;
  ignore (next ());
  _expect token.source quote

let _character token next =
  if next () <> '\\' then _keep token
  else (ignore (_skip token); ignore (next ()); Buffer.add_char token.kept (_escape token))

let _characters token next =
  while next () <> '"' do
    match _skip token with
    | '\\' when next () = '\n' ->
      ignore (_skip token);
      while next () = ' ' do ignore (_skip token) done
    | '\\' -> Buffer.add_char token.kept (_escape token)
    | c -> Buffer.add_char token.kept c
  done

let _boolean token =
  (match _peek token.source with
   | 't' -> token.left <- 4
   | 'f' -> token.left <- 5
   | c -> _refuse ("the character " ^ _quoted_char c ^ " cannot start a boolean"));
  _while token (fun c -> not (String.contains " \t\n\r" c));
  match Buffer.contents token.kept with
  | "true" | "false" -> ()
  | word -> _refuse ("invalid boolean '" ^ word ^ "'")

let _token (source : Scanning.in_channel) letter width detail =
  match letter with
  | '=' -> String.iter (_literal source) detail; ""
  | '@' -> if _sees source (fun c -> c = detail.[0]) then ignore (_take source); ""
  | '!' -> if Scanning.end_of_input source then "" else _refuse "end of input not found"
  | 'n' -> string_of_int source.characters
  | 'l' -> string_of_int source.lines
  | 'N' | 'L' -> string_of_int source.tokens
  | 'c' when width = 0 -> _string_of_char (_peek source)
  | _ ->
    let token = { source; kept = Buffer.create 16; left = width } in
    (match letter with
     | '[' -> _while token (_in_ranges detail)
     | 'c' -> _keep token
     | 'C' -> _enclosed token "a Char" (_character token)
     | 'S' -> _enclosed token "a String" (_characters token)
     | 'b' | 'B' -> _boolean token
     | 'd' | 'i' | 'u' | 'x' | 'X' | 'o' -> _integer token letter
     | _ -> _float token letter (if detail = "" then max_int else int_of_string detail));
    source.tokens <- source.tokens + 1;
    Buffer.contents token.kept

(* Scanning *)

let kscanf source recover : _ scanner = fun format ->
  match _source format with
  | Source (_, finish, scan) -> (match scan (_token source) with
      | give -> finish give
      | exception (Scan_failure _ | Failure _ | End_of_file as e) ->
        finish (fun _ -> recover source e))

let _bad_input (source : Scanning.in_channel) = function
  | Failure reason | Scan_failure reason ->
    let place = string_of_int source.characters in
    raise (Scan_failure ("scanf: bad input at char number " ^ place ^ ": " ^ reason))
  | e -> raise e

let bscanf source : _ scanner = fun format -> kscanf source _bad_input format
let scanf : _ scanner = fun format -> bscanf Scanning.stdin format
let sscanf text : _ scanner = fun format -> bscanf (Scanning.from_string text) format

let ksscanf text recover : _ scanner = fun format ->
  kscanf (Scanning.from_string text) recover format

let unescaped text = sscanf ("\"" ^ text ^ "\"") "%S%!" (fun text -> text)

let _known : (in_channel * Scanning.in_channel) list ref = ref []

let _over channel =
  if not (List.mem_assoc channel !_known) then
    _known := (channel, Scanning.from_channel channel) :: !_known;
  List.assoc channel !_known

let kfscanf channel recover : _ scanner = fun format -> kscanf (_over channel) recover format
let fscanf channel : _ scanner = fun format -> bscanf (_over channel) format

[@@@absent "bscanf_format sscanf_format format_from_string"]
