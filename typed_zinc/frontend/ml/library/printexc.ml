type t = exn

(* Its body is made for each program, from the exceptions that it has: see reports.py. *)
external to_string_default : exn -> string = "%describe"

let _printers : (exn -> string option) list ref = ref []
let register_printer printer = _printers := printer :: !_printers

let rec use_printers e =
  let rec first = function
    | printer :: rest -> (match printer e with None | exception _ -> first rest | text -> text)
    | [] -> (match e with
        | Fun.Finally_raised inner -> Some ("Fun.Finally_raised: " ^ to_string inner)
        | _ -> None)
  in
  first !_printers

and to_string e = match use_printers e with Some text -> text | None -> to_string_default e

let _complain e = prerr_endline ("Uncaught exception: " ^ to_string e)
let print f x = try f x with e -> _complain e; raise e
let catch f x = try f x with e -> flush stdout; _complain e; exit 2

(* As in bytecode without debugging information, a backtrace is empty. *)
type raw_backtrace = private Unknown

let _recording = ref false
let record_backtrace wanted = _recording := wanted
let backtrace_status () = !_recording
let get_raw_backtrace () = Unknown
let raw_backtrace_to_string Unknown = ""
let get_backtrace () = ""
let print_raw_backtrace (_ : out_channel) Unknown = ()
let print_backtrace (_ : out_channel) = ()
let raise_with_backtrace e Unknown = raise e

[@@@absent "
  Slot location backtrace_slot raw_backtrace_slot raw_backtrace_entry get_callstack
  raw_backtrace_entries default_uncaught_exception_handler set_uncaught_exception_handler
  backtrace_slots backtrace_slots_of_raw_entry raw_backtrace_length get_raw_backtrace_slot
  convert_raw_backtrace_slot get_raw_backtrace_next_slot exn_slot_id exn_slot_name"]
