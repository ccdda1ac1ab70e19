(* Paths as Unix writes them. *)

let current_dir_name = "."
let parent_dir_name = ".."
let dir_sep = "/"
let null = "/dev/null"

let check_suffix name suffix = String.ends_with ~suffix name

let concat folder name =
  if folder = "" || check_suffix folder "/" then folder ^ name else folder ^ "/" ^ name

let is_relative name = not (String._occurs "/" name 0)

let is_implicit name =
  is_relative name && not (String._occurs "./" name 0 || String._occurs "../" name 0)

let chop_suffix name suffix =
  String._slice "Filename.chop_suffix" name 0 (String.length name - String.length suffix)

let chop_suffix_opt ~suffix name =
  if check_suffix name suffix then Some (chop_suffix name suffix) else None

(* Where the run of characters that pass the test, and that ends before [stop], begins. *)
let rec _back test name stop =
  if stop > 0 && test name.[stop - 1] then _back test name (stop - 1) else stop

let _is_slash c = c = '/'

(* The bounds of the last component, without the slashes after it. *)
let _last name =
  let stop = _back _is_slash name (String.length name) in
  (_back (Fun.negate _is_slash) name stop, stop)

let basename name =
  match _last name with
  | _, 0 -> if name = "" then "." else "/"
  | start, stop -> String.sub name start (stop - start)

let dirname name =
  match _back _is_slash name (fst (_last name)) with
  | 0 -> if is_relative name then "." else "/"
  | stop -> String.sub name 0 stop

let extension name =
  let dot = _back (fun c -> c <> '.' && c <> '/') name (String.length name) - 1 in
  let stem = _back (fun c -> c = '.') name dot in
  if stem > 0 && name.[dot] = '.' && name.[stem - 1] <> '/' then
    String.sub name dot (String.length name - dot)
  else ""

let remove_extension name = chop_suffix name (extension name)

let chop_extension name =
  if extension name = "" then invalid_arg "Filename.chop_extension" else remove_extension name

let quote text = "'" ^ String.concat "'\\''" (String.split_on_char '\'' text) ^ "'"

let quote_command command ?stdin ?stdout ?stderr arguments =
  let redirect sign = function Some path -> sign ^ quote path | None -> "" in
  let errors = if stderr <> None && stderr = stdout then " 2>&1" else redirect " 2>" stderr in
  String.concat " " (List.map quote (command :: arguments))
  ^ redirect " <" stdin ^ redirect " >" stdout ^ errors

(* Temporary files *)

let temp_dir_name = try Sys.getenv "TMPDIR" with Not_found -> "/tmp"
let _temp_dir = ref temp_dir_name
let get_temp_dir_name () = !_temp_dir
let set_temp_dir_name folder = _temp_dir := folder

let open_temp_file ?(mode = []) ?(perms = 0o600) ?(temp_dir = !_temp_dir) prefix suffix =
  let rec attempt left =
    let mark = _format_int "%06x" (Random._entropy () land 0xFF_FFFF) in
    let name = concat temp_dir (prefix ^ mark ^ suffix) in
    try (name, open_out_gen (Open_wronly :: Open_creat :: Open_excl :: mode) perms name)
    with Sys_error _ when left > 0 -> attempt (left - 1)
  in
  attempt 1000

let temp_file ?temp_dir prefix suffix =
  let name, out = open_temp_file ?temp_dir prefix suffix in
  close_out out;
  name
