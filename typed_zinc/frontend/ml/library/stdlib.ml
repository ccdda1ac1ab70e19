(* What every program sees. modules.py gives the conventions of these files. *)

type 'a list = [] | (::) of 'a * 'a list
type 'a option = None | Some of 'a
type ('a, 'b) result = Ok of 'a | Error of 'b
type bytes = private Bytes of char array
type in_channel = private Stdin
type out_channel = private Stdout | Stderr

(* A format takes a continuation, then its arguments, and passes on the pieces to be written. *)
type ('b, 'c) _piece = private Text of string | Call of ('b -> 'c) | Flush
type ('a, 'b, 'c, 'd) format4 = private Format of ((('b, 'c) _piece list -> 'd) -> 'a)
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
exception Sys_error of string

external raise : exn -> 'a = "%raise"
external raise_notrace : exn -> 'a = "%raise"
let[@inline] failwith message = raise (Failure message)
let[@inline] invalid_arg message = raise (Invalid_argument message)

external _halt : int -> unit = "halt"
let[@inline] exit status = _halt status; raise Exit

(* Comparisons and booleans *)

external ( = ) : 'a -> 'a -> bool = "equal"
external ( <> ) : 'a -> 'a -> bool = "not_equal"
external ( < ) : 'a -> 'a -> bool = "less"
external ( > ) : 'a -> 'a -> bool = "greater"
external ( <= ) : 'a -> 'a -> bool = "less_equal"
external ( >= ) : 'a -> 'a -> bool = "greater_equal"
external ( == ) : 'a -> 'a -> bool = "same"
external ( != ) : 'a -> 'a -> bool = "%distinct"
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

(* What formats expand to *)

external _string : string -> string = "%identity"
external _string_of_char : char -> string = "string_of_char"
external _format_int : string -> int -> string = "format_int"
external _format_float : string -> float -> string = "format_float"
external _pad : int -> string -> string = "pad"
let _quoted text = "\"" ^ String.escaped text ^ "\""
let _quoted_char c = "'" ^ Char.escaped c ^ "'"
external format_of_string : ('a, 'b, 'c, 'd) format4 -> ('a, 'b, 'c, 'd) format4 = "%identity"

let ( ^^ ) (Format first : ('a, 'b, 'c, 'd) format4) (Format second : ('d, 'b, 'c, 'e) format4) =
  (Format (fun k -> first (fun front -> second (fun back -> k (front @ back))))
    : ('a, 'b, 'c, 'e) format4)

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

let stdout = Stdout
let stderr = Stderr
let flush = function Stdout -> _flush_stdout () | Stderr -> _flush_stderr ()
let flush_all () = _flush_stdout (); _flush_stderr ()

let output_string out text =
  match out with Stdout -> print_string text | Stderr -> prerr_string text

let output_char out c = output_string out (_string_of_char c)
let output_byte out n = output_char out (Char.unsafe_chr n)
let output_bytes out b = output_string out (Bytes.to_string b)

let output_substring out text start count =
  output_string out (Buffer._slice "output_substring" text start count)

(* Input *)

external _input_line : unit -> string = "input_line"
external _input_char : unit -> char = "input_char"
let stdin = Stdin
let input_line Stdin = _input_line ()
let input_char Stdin = _input_char ()
let input_byte Stdin = int_of_char (_input_char ())
let really_input_string Stdin count = String.init count (fun _ -> _input_char ())
let read_line () = _input_line (_flush_stdout ())
let read_int () = int_of_string (read_line ())
let read_int_opt () = int_of_string_opt (read_line ())
let read_float () = float_of_string (read_line ())
let read_float_opt () = float_of_string_opt (read_line ())

[@@@absent "
  __LOC__ __FILE__ __LINE__ __MODULE__ __POS__ __FUNCTION__ __LOC_OF__ __LINE_OF__ __POS_OF__
  acosh asinh atanh open_out open_out_bin open_out_gen output output_binary_int
  output_value seek_out pos_out out_channel_length close_out close_out_noerr set_binary_mode_out
  open_in open_in_bin open_in_gen input really_input input_binary_int input_value seek_in pos_in
  in_channel_length close_in close_in_noerr set_binary_mode_in string_of_format at_exit
  valid_float_lexem unsafe_really_input do_at_exit"]
