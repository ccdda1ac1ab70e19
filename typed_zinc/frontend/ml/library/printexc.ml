(* Its body is made for each program, from the exceptions that it has: see reports.py. *)
external to_string : exn -> string = "%describe"

[@@@absent "
  to_string_default print catch print_backtrace get_backtrace record_backtrace backtrace_status
  register_printer use_printers raw_backtrace_entries get_raw_backtrace print_raw_backtrace
  raw_backtrace_to_string raise_with_backtrace get_callstack default_uncaught_exception_handler
  set_uncaught_exception_handler backtrace_slots backtrace_slots_of_raw_entry raw_backtrace_length
  get_raw_backtrace_slot convert_raw_backtrace_slot get_raw_backtrace_next_slot exn_slot_id
  exn_slot_name"]
