(* A call with a literal format and all its arguments is expanded instead: see formats.py. *)

let _write out =
  List.iter (function
    | Text text -> output_string out text
    | Call printer -> printer out
    | Flush -> flush out)

let rec _render done_ = function
  | [] -> String.concat "" (List.rev done_)
  | Text text :: rest -> _render (text :: done_) rest
  | Call printer :: rest -> _render (printer () :: done_) rest
  | Flush :: rest -> _render done_ rest

let _append buffer =
  List.iter (function
    | Text text -> Buffer.add_string buffer text
    | Call printer -> printer buffer
    | Flush -> ())

let kfprintf k out (Format collect) = collect (fun pieces -> _write out pieces; k out)
let fprintf out (format : ('a, out_channel, unit) format) = kfprintf ignore out format
let printf format = fprintf stdout format
let eprintf format = fprintf stderr format

let ikfprintf k (out : 'b) (Format collect : ('a, 'b, 'c, 'd) format4) = collect (fun _ -> k out)
let ifprintf out format = ikfprintf ignore out format

let ksprintf k (Format collect) = collect (fun pieces -> k (_render [] pieces))
let kprintf k format = ksprintf k format
let sprintf (format : ('a, unit, string) format) = ksprintf _string format

let kbprintf k buffer (Format collect) = collect (fun pieces -> _append buffer pieces; k buffer)
let bprintf buffer (format : ('a, Buffer.t, unit) format) = kbprintf ignore buffer format

[@@@absent "
  ibprintf ikbprintf"]
