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
external _working_folder : unit -> string = "working_folder"

let file_exists path = try _is_folder path || true with Failure _ -> false
let is_directory path = _system _is_folder path
let remove path = _system _remove path
let rename old path = _system (_rename old) path
let readdir path = _system _entries path
let mkdir path permissions = _system (_make_folder path) permissions
let rmdir path = _system _remove_folder path
let getcwd () = _system _working_folder ()

[@@@absent "
  Immediate64 signal_behavior
  command chdir runtime_parameters catch_break signal set_signal sigabrt sigalrm sigfpe sighup
  sigill sigint sigkill sigpipe sigquit sigsegv sigterm sigusr1 sigusr2 sigchld sigcont sigstop
  sigtstp sigttin sigttou sigvtalrm sigprof sigbus sigpoll sigsys sigtrap sigurg sigxcpu sigxfsz"]
