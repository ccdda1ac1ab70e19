type backend_type = Native | Bytecode | Other of string

exception Break

let ocaml_version = "4.13.1"
let backend_type = Bytecode
let os_type = "Unix"
let unix = true
let win32 = false
let cygwin = false
let big_endian = false
let word_size = 64
let int_size = 63
let max_array_length = (1 lsl 54) - 1
let max_floatarray_length = max_array_length
let max_string_length = (1 lsl 57) - 9
let interactive = ref false
let runtime_variant () = ""
let _warnings = ref false
let enable_runtime_warnings wanted = _warnings := wanted
let runtime_warnings_enabled () = !_warnings
external opaque_identity : 'a -> 'a = "%identity"
external time : unit -> float = "processor_time"

(* The library's code lies where the program first mentions it, so an assertion knows the name of
   the file. *)
let executable_name = try assert false with Assert_failure (file, _, _) -> file
external _arguments : unit -> string array = "program_arguments"
let argv = Array.append [| executable_name |] (_arguments ())

external _variable : string -> string = "environment_variable"
let getenv name = try _variable name with Failure _ -> raise Not_found
let getenv_opt name = try Some (_variable name) with Failure _ -> None

(* Files *)

external _is_folder : string -> bool = "path_is_folder"
external _remove : string -> unit = "path_remove"
external _rename : string -> string -> unit = "path_rename"
external _entries : string -> string array = "folder_entries"
external _make_folder : string -> int -> unit = "folder_make"
external _remove_folder : string -> unit = "folder_remove"
external _enter : string -> unit = "folder_enter"
external _working_folder : unit -> string = "working_folder"

let file_exists path = try _is_folder path || true with Failure _ -> false
let is_directory path = _system _is_folder path
let remove path = _system _remove path
let rename old path = _system (_rename old) path
let readdir path = _system _entries path
let mkdir path permissions = _system (_make_folder path) permissions
let rmdir path = _system _remove_folder path
let getcwd () = _system _working_folder ()

(* A run ends in the folder where it began, since the same world may have more runs. *)
let chdir =
  let home = getcwd () in
  _on_exit (fun steps -> steps @ [ fun () -> _enter home ]);
  fun path -> _system _enter path

(* Signals. A handler is kept, and never called. *)

type signal_behavior = Signal_default | Signal_ignore | Signal_handle of (int -> unit)

let _behaviours : (int * signal_behavior) list ref = ref []

let signal number behaviour =
  let before = List.assoc_opt number !_behaviours in
  _behaviours := (number, behaviour) :: List.remove_assoc number !_behaviours;
  Option.value before ~default:Signal_default

let set_signal number behaviour = ignore (signal number behaviour)

let catch_break wanted =
  set_signal sigint (if wanted then Signal_handle (fun _ -> raise Break) else Signal_default)

let sigabrt = -1
let sigalrm = -2
let sigfpe = -3
let sighup = -4
let sigill = -5
let sigint = -6
let sigkill = -7
let sigpipe = -8
let sigquit = -9
let sigsegv = -10
let sigterm = -11
let sigusr1 = -12
let sigusr2 = -13
let sigchld = -14
let sigcont = -15
let sigstop = -16
let sigtstp = -17
let sigttin = -18
let sigttou = -19
let sigvtalrm = -20
let sigprof = -21
let sigbus = -22
let sigpoll = -23
let sigsys = -24
let sigtrap = -25
let sigurg = -26
let sigxcpu = -27
let sigxfsz = -28

[@@@absent "command runtime_parameters Immediate64"]
