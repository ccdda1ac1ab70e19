let () =
  let name, count = Scanf.scanf "%s@: %d " (fun name count -> (name, count)) in
  let path, out = Filename.open_temp_file "scanned" ".txt" in
  Printf.fprintf out "%s %d\n" name (2 * count);
  close_out out;
  let source = open_in path in
  print_endline (input_line source);
  close_in source;
  Sys.remove path;
  try Scanf.scanf "%d" print_int with Scanf.Scan_failure reason -> print_endline reason
