(* The collector is the engine's own. A program may ask for collections and tune them, to no effect;
   what would show the heap is absent. *)

type control = {
  mutable minor_heap_size : int;
  mutable major_heap_increment : int;
  mutable space_overhead : int;
  mutable verbose : int;
  mutable max_overhead : int;
  mutable stack_limit : int;
  mutable allocation_policy : int;
  window_size : int;
  custom_major_ratio : int;
  custom_minor_ratio : int;
  custom_minor_max_size : int;
}

let _control =
  ref {
    minor_heap_size = 262144; major_heap_increment = 15; space_overhead = 120; verbose = 0;
    max_overhead = 500; stack_limit = 1048576; allocation_policy = 2; window_size = 1;
    custom_major_ratio = 44; custom_minor_ratio = 100; custom_minor_max_size = 8192;
  }

let _copy control = { control with verbose = control.verbose }
let get () = _copy !_control
let set control = _control := _copy control
let minor () = ()
let major () = ()
let major_slice (_ : int) = 0
let full_major () = ()
let compact () = ()
let finalise_release () = ()
let eventlog_pause () = ()
let eventlog_resume () = ()
let print_stat out = output_string out "no statistics are kept\n"

[@@@absent "
  Memprof alarm
  stat quick_stat counters minor_words allocated_bytes get_minor_free get_bucket
  get_credit huge_fallback_count finalise finalise_last create_alarm delete_alarm"]
