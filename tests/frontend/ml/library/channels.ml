(* This runs in an empty folder. *)
let attempt f = try f () with e -> print_endline (Printexc.to_string e)

let contents path =
  let source = open_in_bin path in
  Fun.protect ~finally:(fun () -> close_in source) (fun () -> really_input_string source (in_channel_length source))

let () =
  let out = open_out "a.txt" in
  Printf.fprintf out "%d lines\r\nsecond\n" 2;
  output_binary_int out (-2); output out (Bytes.of_string "xlastx") 1 4;
  Printf.printf "%d %S\n" (pos_out out) (contents "a.txt");
  seek_out out 0; output_char out '3';
  close_out out; close_out out; flush out; output_string out "";
  attempt (fun () -> output_string out "a");
  let source = open_in "a.txt" and room = Bytes.make 9 '.' in
  print_endline (String.escaped (input_line source));
  print_int (input source room 1 7); print_bytes room;
  print_int (input_binary_int source); print_int (pos_in source); print_endline (input_line source);
  attempt (fun () -> print_char (input_char source));
  seek_in source 0; print_int (input_byte source);
  attempt (fun () -> really_input source room 5 5);
  attempt (fun () -> ignore (really_input_string source 99));
  close_in source; close_in source;
  attempt (fun () -> print_string (input_line source));
  let out = open_out_gen [ Open_append ] 0 "a.txt" in
  Format.fprintf (Format.formatter_of_out_channel out) "@[<v>a@ b@]@?";
  print_endline (String.escaped (contents "a.txt") ^ Digest.to_hex (Digest.file "a.txt"));
  Scanf.bscanf (Scanf.Scanning.open_in "a.txt") "%d %s" (Printf.printf "%d %s\n");
  Sys.mkdir "folder" 0o755; Sys.rename "a.txt" "folder/b.txt";
  Array.iter print_endline (Sys.readdir "folder");
  Printf.printf "%B %B\n" (Sys.file_exists "a.txt") (Sys.is_directory "folder");
  List.iter attempt
    [ (fun () -> ignore (open_in "a.txt")); (fun () -> ignore (open_in "a\000b")); (fun () -> ignore (open_out "folder"));
      (fun () -> ignore (input_line (open_in "folder")));
      (fun () -> ignore (open_out_gen [ Open_wronly; Open_creat; Open_excl ] 0o644 "folder/b.txt"));
      (fun () -> Sys.remove "a.txt"); (fun () -> Sys.rename "a.txt" "b"); (fun () -> Sys.rmdir "folder");
      (fun () -> ignore (Sys.is_directory "a.txt")); (fun () -> print_string (Sys.getenv "NO_SUCH_VARIABLE")) ];
  Sys.chdir "folder";
  Arg.write_arg "words" [| "a b"; ""; "c\r" |];
  print_endline (String.concat "," (Filename.basename (Sys.getcwd ()) :: Array.to_list (Arg.read_arg "words")));
  attempt (fun () -> Sys.chdir "words");
  Sys.remove "words"; Sys.chdir "..";
  Sys.catch_break true;
  print_int (match Sys.signal Sys.sigint Sys.Signal_default with Sys.Signal_handle _ -> Sys.sigxfsz + Sys.sigpoll + Sys.sigusr1 | _ -> 0);
  let name = Filename.temp_file ~temp_dir:"folder" "t" ".tmp" in
  print_int (String.length name);
  Sys.remove name; Sys.remove "folder/b.txt"; Sys.rmdir "folder"
