(* A call with a literal format is expanded instead: see formats.py. *)

let _write out =
  List.iter (function
    | Text text | Mark text -> output_string out text
    | Call printer -> printer out
    | Flush -> flush out)

(* [printf] alone needs nothing of channels. *)
let rec _print : (_, unit) _piece list -> unit = function
  | [] -> ()
  | (Text text | Mark text) :: rest -> print_string text; _print rest
  | Call printer :: rest -> printer stdout; _print rest
  | Flush :: rest -> _flush_stdout (); _print rest

let _prerr pieces = _write stderr pieces

let _render pieces =
  let text = function Text text | Mark text -> text | Call printer -> printer () | Flush -> "" in
  String.concat "" (List.map text pieces)

let _append buffer =
  List.iter (function
    | Text text | Mark text -> Buffer.add_string buffer text
    | Call printer -> printer buffer
    | Flush -> ())

let kfprintf k out (Format (collect, _) : _ format4) =
  collect (fun pieces -> _write out pieces; k out)

let fprintf out (Format (collect, _) : _ format) = collect (_write out)
let printf (Format (collect, _) : _ format) = collect _print
let eprintf (Format (collect, _) : _ format) = collect _prerr

let ikfprintf k (out : 'b) (Format (collect, _) : ('a, 'b, 'c, 'd) format4) =
  collect (fun _ -> k out)

let ifprintf out format = ikfprintf ignore out format

let ksprintf k (Format (collect, _) : _ format4) = collect (fun pieces -> k (_render pieces))
let kprintf k format = ksprintf k format
let sprintf (Format (collect, _) : _ format) = collect _render

let kbprintf k buffer (Format (collect, _) : _ format4) =
  collect (fun pieces -> _append buffer pieces; k buffer)

let bprintf buffer (Format (collect, _) : _ format) = collect (_append buffer)
let ikbprintf k (buffer : Buffer.t) (format : (_, _, unit, _) format4) = ikfprintf k buffer format
let ibprintf buffer (format : _ format) = ikbprintf ignore buffer format
