(* What every program sees. checking/library.py gives the conventions of these files. *)

type 'a list = [] | (::) of 'a * 'a list
type 'a option = None | Some of 'a
type ('a, 'b) result = Ok of 'a | Error of 'b
type bytes = private Bytes of char array
type floatarray = float array
type in_channel = private Input of int
type out_channel = private Stdout | Stderr | Output of int

(* The halves are the upper 32 bits with their sign and the lower 32 without, so they compare as
   the whole does. *)
type int32 = private Int32 of int
type int64 = private Int64 of int * int
type nativeint = private Nativeint of int64

type +'a lazy_t = private Lazy of 'a _suspension ref
and 'a _suspension = private Forced of 'a | Delayed of (unit -> 'a)

(* A format takes a continuation, then its arguments, and passes on the pieces to be written. Its
   source is there only in a program that mentions [_source]: see checking/formats.py. *)
type ('b, 'c) _piece = private Text of string | Mark of string | Call of ('b -> 'c) | Flush

type ('a, 'd, 'e, 'f) _source = private
  | Source of string * ('e -> 'd) * ((char -> int -> string -> string) -> 'a -> 'f)

type ('a, 'd, 'f) _readerless = ('a, 'd, 'd, 'f) _source option

type ('a, 'b, 'c, 'd, 'e, 'f) format6 = private
  | Format of ((('b, 'c) _piece list -> 'f) -> 'a) * ('a, 'd, 'e, 'f) _source option

type ('a, 'b, 'c, 'd) format4 = ('a, 'b, 'c, 'c, 'c, 'd) format6
type ('a, 'b, 'c) format = ('a, 'b, 'c, 'c) format4

(* Exceptions *)

exception Assert_failure of (string * int * int)
exception Division_by_zero
exception End_of_file
exception Exit
exception Failure of string
exception Invalid_argument of string
exception Match_failure of string * int * int
exception Not_found
exception Out_of_memory
exception Stack_overflow
exception Sys_blocked_io
exception Sys_error of string

external raise : exn -> 'a = "%raise"
external raise_notrace : exn -> 'a = "%raise"
let[@inline] failwith message = raise (Failure message)
let[@inline] invalid_arg message = raise (Invalid_argument message)

(* The end of a program. Only one that mentions [_on_exit] calls [do_at_exit]: see endings.py. *)

let _exit_steps : (unit -> unit) list ref = ref []
let _on_exit change = _exit_steps := change !_exit_steps
let at_exit step = _on_exit (fun steps -> step :: steps)

let rec do_at_exit () =
  match !_exit_steps with
  | step :: rest -> _exit_steps := rest; step (); do_at_exit ()
  | [] -> flush_all ()

external _halt : int -> unit = "halt"
external _leaving : int -> int = "%identity"
let _leave (status : int) = do_at_exit (); status
let[@inline] exit status = _halt (_leaving status); raise Exit

(* Comparisons and booleans *)

external ( = ) : 'a -> 'a -> bool = "equal"
external ( <> ) : 'a -> 'a -> bool = "not_equal"
external ( < ) : 'a -> 'a -> bool = "less"
external ( > ) : 'a -> 'a -> bool = "greater"
external ( <= ) : 'a -> 'a -> bool = "less_equal"
external ( >= ) : 'a -> 'a -> bool = "greater_equal"
external ( == ) : 'a -> 'a -> bool = "same"
external ( != ) : 'a -> 'a -> bool = "%distinct"
external _shared : 'a -> 'a -> bool = "%shared"
external compare : 'a -> 'a -> int = "compare"
let[@inline] min a b = if a <= b then a else b
let[@inline] max a b = if a >= b then a else b

external not : bool -> bool = "%not"
external ( && ) : bool -> bool -> bool = "%and"
external ( & ) : bool -> bool -> bool = "%and"
external ( || ) : bool -> bool -> bool = "%or"
external ( or ) : bool -> bool -> bool = "%or"

(* Functions, pairs, lists and references *)

external ( |> ) : 'a -> ('a -> 'b) -> 'b = "%pipe"
external ( @@ ) : ('a -> 'b) -> 'a -> 'b = "%apply"
external ignore : 'a -> unit = "%ignore"
let[@inline] fst pair = match pair with first, _ -> first
let[@inline] snd pair = match pair with _, second -> second
let ( @ ) front back = List.rev_append (List.rev front) back

external ref : 'a -> 'a ref = "ref"
external ( ! ) : 'a ref -> 'a = "deref"
external ( := ) : 'a ref -> 'a -> unit = "assign"
let[@inline] incr counter = counter := !counter + 1
let[@inline] decr counter = counter := !counter - 1

let _lazy compute = Lazy (ref (Delayed compute))

let _force (Lazy state) =
  match !state with
  | Forced x -> x
  | Delayed compute ->
    state := Delayed (fun () -> raise Lazy.Undefined);
    match compute () with
    | x -> state := Forced x; x
    | exception e -> state := Delayed (fun () -> raise e); raise e

(* Integers *)

external ( + ) : int -> int -> int = "add"
external ( - ) : int -> int -> int = "sub"
external ( * ) : int -> int -> int = "mul"
external ( / ) : int -> int -> int = "div"
external ( mod ) : int -> int -> int = "mod"
external ( land ) : int -> int -> int = "land"
external ( lor ) : int -> int -> int = "lor"
external ( lxor ) : int -> int -> int = "lxor"
external ( lsl ) : int -> int -> int = "lsl"
external ( lsr ) : int -> int -> int = "lsr"
external ( asr ) : int -> int -> int = "asr"
external ( ~+ ) : int -> int = "%identity"
let[@inline] ( ~- ) n = 0 - n
let[@inline] succ n = n + 1
let[@inline] pred n = n - 1
let[@inline] abs n = if n < 0 then 0 - n else n
let[@inline] lnot n = n lxor -1
let[@inline] max_int = 0x3FFF_FFFF_FFFF_FFFF
let[@inline] min_int = -0x4000_0000_0000_0000

(* Floats *)

external ( +. ) : float -> float -> float = "fadd"
external ( -. ) : float -> float -> float = "fsub"
external ( *. ) : float -> float -> float = "fmul"
external ( /. ) : float -> float -> float = "fdiv"
external ( ** ) : float -> float -> float = "fpow"
external ( ~-. ) : float -> float = "fneg"
external ( ~+. ) : float -> float = "%identity"
external abs_float : float -> float = "fabs"
external mod_float : float -> float -> float = "fmod"
external sqrt : float -> float = "sqrt"
external exp : float -> float = "exp"
external expm1 : float -> float = "expm1"
external log : float -> float = "log"
external log10 : float -> float = "log10"
external log1p : float -> float = "log1p"
external sin : float -> float = "sin"
external cos : float -> float = "cos"
external tan : float -> float = "tan"
external asin : float -> float = "asin"
external acos : float -> float = "acos"
external atan : float -> float = "atan"
external atan2 : float -> float -> float = "atan2"
external sinh : float -> float = "sinh"
external cosh : float -> float = "cosh"
external tanh : float -> float = "tanh"
external acosh : float -> float = "acosh"
external asinh : float -> float = "asinh"
external atanh : float -> float = "atanh"
external hypot : float -> float -> float = "hypot"
external copysign : float -> float -> float = "copysign"
external floor : float -> float = "floor"
external ceil : float -> float = "ceil"
external ldexp : float -> int -> float = "ldexp"
external _exponent : float -> int = "frexp_exponent"
external float : int -> float = "float_of_int"
external float_of_int : int -> float = "float_of_int"
external truncate : float -> int = "int_of_float"
external int_of_float : float -> int = "int_of_float"
let frexp x = let e = _exponent x in (ldexp x (-e), e)

let modf x =
  let whole = Float.trunc x in
  (copysign (if abs_float x = infinity then 0. else x -. whole) x, whole)

type fpclass = FP_normal | FP_subnormal | FP_zero | FP_infinite | FP_nan

let classify_float x =
  if x <> x then FP_nan
  else if x = 0. then FP_zero
  else if abs_float x = infinity then FP_infinite
  else if abs_float x < min_float then FP_subnormal
  else FP_normal

let infinity = 1. /. 0.
let neg_infinity = -1. /. 0.
external _nan : unit -> float = "signalling_nan"
let nan = _nan ()
let max_float = 0x1.fffffffffffffp1023
let min_float = 0x1p-1022
let epsilon_float = 0x1p-52

(* Strings, characters and conversions *)

external ( ^ ) : string -> string -> string = "concat"
external int_of_char : char -> int = "char_code"
external string_of_int : int -> string = "string_of_int"
external int_of_string : string -> int = "int_of_string"
external string_of_float : float -> string = "string_of_float"
external float_of_string : string -> float = "float_of_string"
let char_of_int n = if n land 255 = n then Char.unsafe_chr n else invalid_arg "char_of_int"
let string_of_bool b = if b then "true" else "false"
let int_of_string_opt text = try Some (int_of_string text) with Failure _ -> None
let float_of_string_opt text = try Some (float_of_string text) with Failure _ -> None
let bool_of_string_opt = function "true" -> Some true | "false" -> Some false | _ -> None

let bool_of_string text =
  match bool_of_string_opt text with Some b -> b | None -> invalid_arg "bool_of_string"

let valid_float_lexem text =
  if String.for_all (fun c -> c = '-' || ('0' <= c && c <= '9')) text then text ^ "." else text

(* What formats expand to *)

external _string : string -> string = "%identity"
external _string_of_char : char -> string = "string_of_char"
external _format_int : string -> int -> string = "format_int"
external _format_float : string -> float -> string = "format_float"
external _pad : int -> string -> string = "pad"
let _quoted text = "\"" ^ String.escaped text ^ "\""
let _quoted_char c = "'" ^ Char.escaped c ^ "'"
let _unprintable (_ : string) : string = invalid_arg "Printf: bad conversion %["
let _imprecise (_ : int) (text : string) = text
let[@inline] _call printer x = Call (fun out -> printer out x)
let[@inline] _only_char token = token.[0]

external format_of_string : ('a, 'b, 'c, 'd, 'e, 'f) format6 -> ('a, 'b, 'c, 'd, 'e, 'f) format6
  = "%identity"

let _source (Format (_, source)) = Option.get source
let string_of_format format = match _source format with Source (text, _, _) -> text

let ( ^^ ) (Format (first, front)) (Format (second, back)) =
  let source =
    match front, back with
    | Some (Source (left, outer, before)), Some (Source (right, inner, after)) ->
      let scan read = let give = before read in let more = after read in fun f -> more (give f) in
      Some (Source (left ^ "%," ^ right, (fun x -> outer (inner x)), scan))
    | _ -> None
  in
  Format ((fun k -> first (fun left -> second (fun right -> k (left @ right)))), source)

(* Output *)

external _flush_stdout : unit -> unit = "flush_stdout"
external _flush_stderr : unit -> unit = "flush_stderr"

external print_string : string -> unit = "print_string"
let[@inline] print_char c = print_string (_string_of_char c)
let[@inline] print_int n = print_string (string_of_int n)
let[@inline] print_float x = print_string (string_of_float x)
let[@inline] print_endline line = _flush_stdout (print_string (line ^ "\n"))
let print_newline () = print_endline ""
let print_bytes b = print_string (Bytes.to_string b)

external prerr_string : string -> unit = "prerr_string"
let prerr_char c = prerr_string (_string_of_char c)
let prerr_int n = prerr_string (string_of_int n)
let prerr_float x = prerr_string (string_of_float x)
let prerr_endline line = _flush_stderr (prerr_string (line ^ "\n"))
let prerr_newline () = prerr_endline ""
let prerr_bytes b = prerr_string (Bytes.to_string b)

(* Channels. The primitives report the system's refusals as [Failure]. *)

type open_flag =
  | Open_rdonly | Open_wronly | Open_append | Open_creat | Open_trunc
  | Open_excl | Open_binary | Open_text | Open_nonblock

external _file_open : string -> string -> int -> int = "file_open"
external _file_close : int -> unit = "file_close"
external _file_read : int -> int -> string = "file_read"
external _file_line : int -> string = "file_line"
external _file_write : int -> string -> unit = "file_write"
external _file_flush : int -> unit = "file_flush"
external _files_flush : unit -> unit = "files_flush"
external _file_seek : int -> int -> int = "file_seek"
external _file_length : int -> int = "file_length"

let _system call x = try call x with Failure reason -> raise (Sys_error reason)

let _open flags permissions path =
  let letter = function
    | Open_wronly -> "w" | Open_append -> "a" | Open_creat -> "c" | Open_trunc -> "t"
    | Open_excl -> "x" | _ -> ""
  in
  _system (_file_open path (String.concat "" (List.map letter flags))) permissions

let _position file = _system (_file_seek file) (-1)

let _seek file position =
  if position < 0 then raise (Sys_error "Invalid argument");
  ignore (_system (_file_seek file) position)

let stdout = Stdout
let stderr = Stderr

(* To mention [_on_exit] is to have the files flushed at the end. *)
let open_out_gen flags permissions path = _on_exit Fun.id; Output (_open flags permissions path)
let open_out path = open_out_gen [ Open_wronly; Open_creat; Open_trunc ] 0o666 path
let open_out_bin path = open_out path
let set_binary_mode_out (_ : out_channel) (_ : bool) = ()

let flush = function
  | Stdout -> _flush_stdout ()
  | Stderr -> _flush_stderr ()
  | Output file -> _system _file_flush file

let flush_all () = _flush_stdout (); _flush_stderr (); _files_flush ()
let close_out = function Output file -> _system _file_close file | standard -> flush standard
let close_out_noerr out = try close_out out with Sys_error _ -> ()

let output_string out text =
  match out with
  | Stdout -> print_string text
  | Stderr -> prerr_string text
  | Output file -> _system (_file_write file) text

let output_char out c = output_string out (_string_of_char c)
let output_byte out n = output_char out (Char.unsafe_chr n)
let output_bytes out b = output_string out (Bytes.to_string b)
let output out b start count = output_string out (Bytes._slice "output" b start count)
let output_binary_int out n = for i = 3 downto 0 do output_byte out (n asr (8 * i)) done

let output_substring out text start count =
  output_string out (String._slice "output_substring" text start count)

let _file_of = function Output file -> file | _ -> raise (Sys_error "Illegal seek")
let seek_out out position = _seek (_file_of out) position
let pos_out out = _position (_file_of out)
let out_channel_length out = _system _file_length (_file_of out)

(* Input *)

let stdin = Input 0
let open_in_gen flags permissions path = Input (_open flags permissions path)
let open_in path = Input (_system (_file_open path "") 0)
let open_in_bin path = open_in path
let set_binary_mode_in (_ : in_channel) (_ : bool) = ()
let close_in (Input file) = _system _file_close file
let close_in_noerr source = try close_in source with Sys_error _ -> ()
let seek_in (Input file) position = _seek file position
let pos_in (Input file) = _position file
let in_channel_length (Input file) = _system _file_length file

let _read (Input file) count = _system (_file_read file) count
let _some text = if text = "" then raise End_of_file else text
let input_char source = (_some (_read source 1)).[0]
let input_byte source = int_of_char (input_char source)

let input_line (Input file) =
  let line = _some (_system _file_line file) in
  let last = String.length line - 1 in
  if line.[last] = '\n' then String.sub line 0 last else line

let input source b start count =
  if not (Bytes._holds b start count) then invalid_arg "input";
  let text = _read source count in
  Bytes._write text b start;
  String.length text

let rec unsafe_really_input source b start count =
  if count > 0 then
    match input source b start count with
    | 0 -> raise End_of_file
    | got -> unsafe_really_input source b (start + got) (count - got)

let really_input source b start count =
  if not (Bytes._holds b start count) then invalid_arg "really_input";
  unsafe_really_input source b start count

let really_input_string source count =
  let rec gather parts left =
    if left = 0 then String.concat "" (List.rev parts)
    else let part = _some (_read source left) in gather (part :: parts) (left - String.length part)
  in
  gather [] (String._size count)

let input_binary_int source = Int32.to_int (String.get_int32_be (really_input_string source 4) 0)

external _input_line : unit -> string = "input_line"
let read_line () = _input_line (_flush_stdout ())
let read_int () = int_of_string (read_line ())
let read_int_opt () = int_of_string_opt (read_line ())
let read_float () = float_of_string (read_line ())
let read_float_opt () = float_of_string_opt (read_line ())

module LargeFile = struct
  let seek_out out position = Stdlib.seek_out out (Int64.to_int position)
  let pos_out out = Int64.of_int (Stdlib.pos_out out)
  let out_channel_length out = Int64.of_int (Stdlib.out_channel_length out)
  let seek_in source position = Stdlib.seek_in source (Int64.to_int position)
  let pos_in source = Int64.of_int (Stdlib.pos_in source)
  let in_channel_length source = Int64.of_int (Stdlib.in_channel_length source)
end

[@@@absent "output_value input_value"]
