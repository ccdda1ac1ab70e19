let word_size = 64
let int_size = 63
let max_array_length = (1 lsl 54) - 1
let max_string_length = (1 lsl 57) - 9
let interactive = ref false
external opaque_identity : 'a -> 'a = "%identity"
external time : unit -> float = "processor_time"

(* The library's code lies where the program first mentions it, so an assertion knows the name of
   the file. *)
let executable_name = try assert false with Assert_failure (file, _, _) -> file
external _arguments : unit -> string array = "program_arguments"
let argv = Array.append [| executable_name |] (_arguments ())

[@@@absent "
  file_exists is_directory remove rename getenv getenv_opt command chdir mkdir
  rmdir getcwd readdir os_type backend_type unix win32 cygwin big_endian max_floatarray_length
  runtime_variant runtime_parameters signal set_signal sigabrt sigalrm sigfpe sighup sigill sigint
  sigkill sigpipe sigquit sigsegv sigterm sigusr1 sigusr2 sigchld sigcont sigstop sigtstp sigttin
  sigttou sigvtalrm sigprof sigbus sigpoll sigsys sigtrap sigurg sigxcpu sigxfsz catch_break
  ocaml_version enable_runtime_warnings runtime_warnings_enabled"]
