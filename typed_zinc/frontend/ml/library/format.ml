(* Oppen's pretty-printer. What is to be printed waits in a queue until its size is known, or until
   what waits is too long for the line whatever comes. The size of a box is that of its contents,
   and that of a break is the distance to the next in its box. *)

type tag = string
type stag = ..
type stag += String_tag of tag
type geometry = { max_indent : int; margin : int }

type formatter_out_functions = {
  out_string : string -> int -> int -> unit;
  out_flush : unit -> unit;
  out_newline : unit -> unit;
  out_spaces : int -> unit;
  out_indent : int -> unit;
}

type formatter_stag_functions = {
  mark_open_stag : stag -> string;
  mark_close_stag : stag -> string;
  print_open_stag : stag -> unit;
  print_close_stag : stag -> unit;
}

type formatter_tag_functions = {
  mark_open_tag : tag -> string;
  mark_close_tag : tag -> string;
  print_open_tag : tag -> unit;
  print_close_tag : tag -> unit;
}

(* How a box treats its breaks: it takes none, all, all unless it fits, those that it must, or also
   those that bring the indentation back. *)
type _style = private Level | Vertical | Consistent | Filled | Structural

(* [size] is negative until it is known; [start] is how much had been queued before. *)
type _item = private { mutable size : int; length : int; start : int; print : int -> unit }
type _unmeasured = private Opening of _item | Breaking of _item

type formatter = private {
  waiting : _item Queue.t;
  mutable unmeasured : _unmeasured list;
  mutable queued : int;
  mutable printed : int;
  mutable depth : int;
  mutable boxes : (_style * int) list; (* Each with the room that its lines have. *)
  mutable room : int;
  mutable indentation : int;
  mutable at_start : bool;
  mutable width : int;
  mutable least_room : int;
  mutable deepest : int;
  mutable most_boxes : int;
  mutable ellipsis : string;
  mutable out : formatter_out_functions;
  extras : _extras;
}

and _extras = private {
  mutable stops : int list ref list;
  mutable opened : stag list;
  mutable marked : stag list;
  mutable prints : bool;
  mutable marks : bool;
  mutable tagging : formatter_stag_functions;
}

let _endless = 1_000_000_010

(* Laying out *)

let _emit ppf text = ppf.out.out_string text 0 (String.length text)
let _put ppf size text = ppf.room <- ppf.room - size; _emit ppf text; ppf.at_start <- false
let _affix ppf text = if text <> "" then _put ppf (String.length text) text
let _column ppf = ppf.width - ppf.room
let _blanks ppf count = ppf.room <- ppf.room - count; ppf.out.out_spaces count

let _next_line ppf column =
  ppf.out.out_newline ();
  ppf.at_start <- true;
  ppf.indentation <- min ppf.deepest column;
  ppf.room <- ppf.width - ppf.indentation;
  ppf.out.out_indent ppf.indentation

let _begin_box ppf style indent size =
  (if _column ppf > ppf.deepest then
     match ppf.boxes with
     | [] -> ppf.out.out_newline ()
     | (outer, room) :: _ ->
       if room > ppf.room && outer <> Level then _next_line ppf (ppf.width - room));
  let style = if style = Vertical || size > ppf.room then style else Level in
  ppf.boxes <- (style, ppf.room - indent) :: ppf.boxes

let _take_break ppf (before, spaces, after) (ending, offset, beginning) size =
  match ppf.boxes with
  | [] -> ()
  | (style, room) :: _ ->
    let column = ppf.width - room + offset and full = size + String.length ending > ppf.room in
    let breaks =
      match style with
      | Level -> false
      | Vertical | Consistent -> true
      | Filled -> full
      | Structural -> (not ppf.at_start) && (full || ppf.indentation > column)
    in
    if breaks then (_affix ppf ending; _next_line ppf column; _affix ppf beginning)
    else (_affix ppf before; _blanks ppf spaces; _affix ppf after)

(* Measuring *)

let rec _advance ppf =
  match ppf.waiting.front with
  | Some { item } when item.size >= 0 || ppf.queued - ppf.printed >= ppf.room ->
    ignore (Queue.take ppf.waiting);
    item.print (if item.size >= 0 then item.size else _endless);
    ppf.printed <- ppf.printed + item.length;
    _advance ppf
  | _ -> ()

let _enqueue ppf size length print =
  let item = { size; length; start = ppf.queued; print } in
  ppf.queued <- ppf.queued + length;
  Queue.add item ppf.waiting;
  item

let _now ppf size print = ignore (_enqueue ppf size size print); _advance ppf
let _is_shown ppf = ppf.depth < ppf.most_boxes
let _text ppf size text = _now ppf size (fun size -> _put ppf size text)

(* The latest break has ended, or with [box] the latest box. *)
let _measure ppf box =
  match ppf.unmeasured with
  | (Opening item | Breaking item) :: _ when item.start + item.length < ppf.printed ->
    ppf.unmeasured <- []
  | Opening _ :: _ when not box -> ()
  | Breaking _ :: _ when box -> ()
  | (Opening item | Breaking item) :: rest ->
    item.size <- ppf.queued + item.size;
    ppf.unmeasured <- rest
  | [] -> ()

let _hint ppf length print =
  if _is_shown ppf then begin
    let item = _enqueue ppf (-ppf.queued) length print in
    _measure ppf false;
    ppf.unmeasured <- Breaking item :: ppf.unmeasured
  end

(* Boxes *)

let _open ppf style indent =
  ppf.depth <- ppf.depth + 1;
  if _is_shown ppf then
    let item = _enqueue ppf (-ppf.queued) 0 (_begin_box ppf style indent) in
    ppf.unmeasured <- Opening item :: ppf.unmeasured
  else if ppf.depth = ppf.most_boxes then _text ppf (String.length ppf.ellipsis) ppf.ellipsis

let _rest = function [] -> [] | _ :: rest -> rest

let pp_close_box ppf () =
  if ppf.depth > 1 then begin
    if _is_shown ppf then begin
      ignore (_enqueue ppf 0 0 (fun _ -> ppf.boxes <- _rest ppf.boxes));
      _measure ppf false;
      _measure ppf true
    end;
    ppf.depth <- ppf.depth - 1
  end

let pp_open_hbox ppf () = _open ppf Level 0
let pp_open_vbox ppf indent = _open ppf Vertical indent
let pp_open_hvbox ppf indent = _open ppf Consistent indent
let pp_open_hovbox ppf indent = _open ppf Filled indent
let pp_open_box ppf indent = _open ppf Structural indent

let _restart ppf =
  Queue.clear ppf.waiting;
  ppf.unmeasured <- [];
  ppf.queued <- 1;
  ppf.printed <- 1;
  ppf.depth <- 0;
  ppf.boxes <- [];
  ppf.room <- ppf.width;
  ppf.indentation <- 0;
  ppf.extras.stops <- [];
  ppf.extras.opened <- [];
  ppf.extras.marked <- [];
  _open ppf Filled 0

(* Text and breaks *)

let pp_print_as ppf size text = if _is_shown ppf then _text ppf size text
let pp_print_string ppf text = pp_print_as ppf (String.length text) text
let pp_print_bytes ppf b = pp_print_string ppf (Bytes.to_string b)
let pp_print_int ppf n = pp_print_string ppf (string_of_int n)
let pp_print_float ppf x = pp_print_string ppf (string_of_float x)
let pp_print_char ppf c = pp_print_string ppf (_string_of_char c)
let pp_print_bool ppf b = pp_print_string ppf (string_of_bool b)

let pp_print_break ppf spaces offset =
  _hint ppf spaces (_take_break ppf ("", spaces, "") ("", offset, ""))

let pp_print_custom_break ppf ~fits ~breaks =
  let before, spaces, after = fits in
  _hint ppf (String.length before + spaces + String.length after) (_take_break ppf fits breaks)

let pp_print_space ppf () = pp_print_break ppf 1 0
let pp_print_cut ppf () = pp_print_break ppf 0 0
let _command ppf action = if _is_shown ppf then _now ppf 0 (fun _ -> action ())

let pp_force_newline ppf () =
  _command ppf (fun () ->
    match ppf.boxes with
    | [] -> ppf.out.out_newline ()
    | (_, room) :: _ -> _next_line ppf (ppf.width - room))

let pp_print_if_newline ppf () =
  _command ppf (fun () ->
    if ppf.indentation <> _column ppf && not (Queue.is_empty ppf.waiting) then begin
      let skipped = Queue.take ppf.waiting in
      ppf.printed <- ppf.printed - skipped.length;
      ppf.room <- ppf.room + skipped.size
    end)

(* Tabulation *)

let pp_open_tbox ppf () =
  ppf.depth <- ppf.depth + 1;
  _command ppf (fun () -> ppf.extras.stops <- ref [] :: ppf.extras.stops)

let pp_close_tbox ppf () =
  if ppf.depth > 1 && _is_shown ppf then begin
    _command ppf (fun () -> ppf.extras.stops <- _rest ppf.extras.stops);
    ppf.depth <- ppf.depth - 1
  end

let _with_stops ppf action = match ppf.extras.stops with stops :: _ -> action stops | [] -> ()

let pp_set_tab ppf () =
  let add stops = stops := List.merge Int.compare !stops [ _column ppf ] in
  _command ppf (fun () -> _with_stops ppf add)

let pp_print_tbreak ppf spaces offset =
  let go stops =
    let here = _column ppf in
    match List.find_opt (fun stop -> stop >= here) !stops, !stops with
    | Some stop, _ -> _blanks ppf (stop - here + spaces)
    | None, [] -> _blanks ppf spaces
    | None, first :: _ -> _next_line ppf (first + offset)
  in
  _hint ppf spaces (fun _ -> _with_stops ppf go)

let pp_print_tab ppf () = pp_print_tbreak ppf 0 0

(* Tags *)

let pp_open_stag ppf tag =
  let extras = ppf.extras in
  let mark _ =
    _emit ppf (extras.tagging.mark_open_stag tag);
    extras.marked <- tag :: extras.marked
  in
  if extras.prints then (extras.opened <- tag :: extras.opened; extras.tagging.print_open_stag tag);
  if extras.marks then ignore (_enqueue ppf 0 0 mark)

let pp_close_stag ppf () =
  let extras = ppf.extras in
  let mark _ =
    match extras.marked with
    | tag :: rest -> extras.marked <- rest; _emit ppf (extras.tagging.mark_close_stag tag)
    | [] -> ()
  in
  if extras.marks then ignore (_enqueue ppf 0 0 mark);
  match extras.opened with
  | tag :: rest when extras.prints -> extras.opened <- rest; extras.tagging.print_close_stag tag
  | _ -> ()

let pp_open_tag ppf (name : tag) = pp_open_stag ppf (String_tag name)
let pp_close_tag ppf () = pp_close_stag ppf ()
let pp_set_print_tags ppf wanted = ppf.extras.prints <- wanted
let pp_set_mark_tags ppf wanted = ppf.extras.marks <- wanted
let pp_set_tags ppf wanted = pp_set_print_tags ppf wanted; pp_set_mark_tags ppf wanted
let pp_get_print_tags ppf () = ppf.extras.prints
let pp_get_mark_tags ppf () = ppf.extras.marks
let pp_set_formatter_stag_functions ppf functions = ppf.extras.tagging <- functions
let pp_get_formatter_stag_functions ppf () = ppf.extras.tagging

let _named f otherwise = function String_tag name -> f name | _ -> otherwise

let pp_set_formatter_tag_functions ppf old =
  ppf.extras.tagging <- {
    mark_open_stag = _named old.mark_open_tag "";
    mark_close_stag = _named old.mark_close_tag "";
    print_open_stag = _named old.print_open_tag ();
    print_close_stag = _named old.print_close_tag ();
  }

let pp_get_formatter_tag_functions ppf () =
  let now = ppf.extras.tagging in
  { mark_open_tag = (fun name -> now.mark_open_stag (String_tag name));
    mark_close_tag = (fun name -> now.mark_close_stag (String_tag name));
    print_open_tag = (fun name -> now.print_open_stag (String_tag name));
    print_close_tag = (fun name -> now.print_close_stag (String_tag name)) }

(* Flushing *)

let _drain ppf newline =
  List.iter (fun _ -> pp_close_stag ppf ()) ppf.extras.opened;
  while ppf.depth > 1 do pp_close_box ppf () done;
  ppf.queued <- _endless;
  _advance ppf;
  if newline then ppf.out.out_newline ();
  _restart ppf

let pp_print_flush ppf () = _drain ppf false; ppf.out.out_flush ()
let pp_print_newline ppf () = _drain ppf true; ppf.out.out_flush ()

(* Geometry. To change it is to drop what waits. *)

let pp_set_max_indent ppf column =
  if column > 1 && column < ppf.width then begin
    ppf.least_room <- ppf.width - column;
    ppf.deepest <- column;
    _restart ppf
  end

let pp_set_margin ppf width =
  if width >= 1 then begin
    ppf.width <- min width (_endless - 1);
    pp_set_max_indent ppf
      (if ppf.deepest <= ppf.width then ppf.deepest
       else max (ppf.width - ppf.least_room) (ppf.width / 2))
  end

let pp_get_margin ppf () = ppf.width
let pp_get_max_indent ppf () = ppf.deepest
let pp_get_geometry ppf () = { max_indent = ppf.deepest; margin = ppf.width }
let check_geometry { max_indent; margin } = 2 <= max_indent && max_indent < margin
let _adopt ppf { max_indent; margin } = pp_set_margin ppf margin; pp_set_max_indent ppf max_indent
let pp_update_geometry ppf change = _adopt ppf (change (pp_get_geometry ppf ()))

let pp_safe_set_geometry ppf ~max_indent ~margin =
  if check_geometry { max_indent; margin } then _adopt ppf { max_indent; margin }

let pp_set_geometry ppf ~max_indent ~margin =
  if max_indent < 2 then invalid_arg "Format.pp_set_geometry: max_indent < 2";
  if margin <= max_indent then invalid_arg "Format.pp_set_geometry: margin <= max_indent";
  _adopt ppf { max_indent; margin }

let pp_set_max_boxes ppf count = if count > 1 then ppf.most_boxes <- count
let pp_get_max_boxes ppf () = ppf.most_boxes
let pp_over_max_boxes ppf () = ppf.depth = ppf.most_boxes
let pp_set_ellipsis_text ppf text = ppf.ellipsis <- text
let pp_get_ellipsis_text ppf () = ppf.ellipsis

(* Formatters *)

let formatter_of_out_functions out =
  let mark opening = _named (fun name -> opening ^ name ^ ">") "" in
  let tagging =
    { mark_open_stag = mark "<"; mark_close_stag = mark "</";
      print_open_stag = ignore; print_close_stag = ignore }
  in
  let extras = { stops = []; opened = []; marked = []; prints = false; marks = false; tagging } in
  let ppf =
    { waiting = Queue.create (); unmeasured = []; queued = 1; printed = 1; depth = 0; boxes = [];
      room = 78; indentation = 0; at_start = true; width = 78; least_room = 10; deepest = 68;
      most_boxes = max_int; ellipsis = "."; out; extras }
  in
  _restart ppf;
  ppf

let rec _spaces ppf count =
  if count > 0 then begin
    ppf.out.out_string (_pad 80 "") 0 (min count 80);
    _spaces ppf (count - 80)
  end

(* Line ends and blanks go through whichever [out_string] the formatter has at the time. *)
let _through ppf out_string out_flush =
  ppf.out <- {
    out_string; out_flush; out_newline = (fun () -> _emit ppf "\n");
    out_spaces = _spaces ppf; out_indent = _spaces ppf;
  }

let make_formatter out_string out_flush =
  let ppf =
    formatter_of_out_functions
      { out_string; out_flush; out_newline = ignore; out_spaces = ignore; out_indent = ignore }
  in
  _through ppf out_string out_flush;
  ppf

let formatter_of_out_channel out = make_formatter (output_substring out) (fun () -> flush out)
let formatter_of_buffer buffer = make_formatter (Buffer.add_substring buffer) ignore
let pp_set_formatter_out_channel ppf out = _through ppf (output_substring out) (fun () -> flush out)
let pp_set_formatter_out_functions ppf out = ppf.out <- out
let pp_get_formatter_out_functions ppf () = ppf.out
let pp_get_formatter_output_functions ppf () = (ppf.out.out_string, ppf.out.out_flush)

let pp_set_formatter_output_functions ppf out_string out_flush =
  ppf.out <- { ppf.out with out_string; out_flush }

let pp_set_all_formatter_output_functions ppf ~out ~flush ~newline ~spaces =
  ppf.out <-
    { ppf.out with out_string = out; out_flush = flush; out_newline = newline; out_spaces = spaces }

let pp_get_all_formatter_output_functions ppf () =
  (ppf.out.out_string, ppf.out.out_flush, ppf.out.out_newline, ppf.out.out_spaces)

(* These two are flushed after all that the program gives to [at_exit]. *)
let _standard write flush =
  let ppf = make_formatter (fun text start count -> write (String.sub text start count)) flush in
  _on_exit (fun steps -> steps @ [ pp_print_flush ppf ]);
  ppf

let std_formatter = _standard Stdlib.print_string _flush_stdout
let err_formatter = _standard prerr_string _flush_stderr

let stdbuf = Buffer.create 512
let str_formatter = formatter_of_buffer stdbuf

let flush_str_formatter () =
  _drain str_formatter false;
  let text = Buffer.contents stdbuf in
  Buffer.reset stdbuf;
  text

type symbolic_output_item =
  | Output_flush
  | Output_newline
  | Output_string of string
  | Output_spaces of int
  | Output_indent of int

type symbolic_output_buffer = private { mutable items : symbolic_output_item list }

let make_symbolic_output_buffer () = { items = [] }
let clear_symbolic_output_buffer buffer = buffer.items <- []
let get_symbolic_output_buffer buffer = List.rev buffer.items
let add_symbolic_output_item buffer item = buffer.items <- item :: buffer.items
let flush_symbolic_output_buffer buffer = let all = List.rev buffer.items in buffer.items <- []; all

let formatter_of_symbolic_output_buffer buffer =
  let add = add_symbolic_output_item buffer in
  formatter_of_out_functions {
    out_string = (fun text start count -> add (Output_string (String.sub text start count)));
    out_flush = (fun () -> add Output_flush);
    out_newline = (fun () -> add Output_newline);
    out_spaces = (fun count -> add (Output_spaces count));
    out_indent = (fun count -> add (Output_indent count));
  }

(* Printers for data *)

let pp_print_list ?(pp_sep = pp_print_cut) (print : formatter -> 'a -> unit) ppf items =
  List.iteri (fun i x -> if i > 0 then pp_sep ppf (); print ppf x) items

let pp_print_seq ?(pp_sep = pp_print_cut) (print : formatter -> 'a -> unit) ppf seq =
  ignore (Seq.fold_left (fun later x -> if later then pp_sep ppf (); print ppf x; true) false seq)

let pp_print_option ?(none = fun _ () -> ()) print (ppf : formatter) = function
  | Some x -> print ppf x
  | None -> none ppf ()

let pp_print_result ~ok ~error (ppf : formatter) result : unit =
  match result with Ok x -> ok ppf x | Error e -> error ppf e

let pp_print_either ~left ~right (ppf : formatter) either : unit =
  match either with Either.Left x -> left ppf x | Either.Right y -> right ppf y

let pp_print_text ppf text =
  let start = ref 0 in
  let word stop = pp_print_string ppf (String.sub text !start (stop - !start)); start := stop + 1 in
  let visit i = function
    | ' ' -> word i; pp_print_space ppf ()
    | '\n' -> word i; pp_force_newline ppf ()
    | _ -> ()
  in
  String.iteri visit text;
  if !start < String.length text then word (String.length text)

(* Formats. A mark is the text of one directive, from its [@]. *)

let _between mark start = String.sub mark (start + 1) (String.length mark - start - 2)
let _argument mark = if String.length mark > 2 then _between mark 2 else ""

let _open_described ppf description =
  let text = String.trim description in
  let rec letters i =
    if i < String.length text && 'a' <= text.[i] && text.[i] <= 'z' then letters (i + 1) else i
  in
  let digits = String.trim (String.sub text (letters 0) (String.length text - letters 0)) in
  match String.sub text 0 (letters 0), if digits = "" then Some 0 else int_of_string_opt digits with
  | ("" | "b"), Some indent -> _open ppf Structural indent
  | "h", Some indent -> _open ppf Level indent
  | "v", Some indent -> _open ppf Vertical indent
  | "hv", Some indent -> _open ppf Consistent indent
  | "hov", Some indent -> _open ppf Filled indent
  | _ -> failwith ("invalid box description " ^ _quoted description)

let _obey ppf mark =
  match mark.[1] with
  | ' ' -> pp_print_break ppf 1 0
  | ',' -> pp_print_break ppf 0 0
  | '[' -> _open_described ppf (_argument mark)
  | ']' -> pp_close_box ppf ()
  | '\n' -> pp_force_newline ppf ()
  | '.' -> pp_print_newline ppf ()
  | '?' -> pp_print_flush ppf ()
  | '{' -> pp_open_tag ppf (_argument mark)
  | '}' -> pp_close_stag ppf ()
  | ';' -> (match String.split_on_char ' ' (String.trim (_argument mark)) with
      | [ "" ] | [] -> pp_print_break ppf 1 0
      | spaces :: rest ->
        let offset = List.fold_left (fun _ word -> word) "0" rest in
        pp_print_break ppf (int_of_string spaces) (int_of_string offset))
  | '@' | '%' -> pp_print_string ppf (String.sub mark 1 1)
  | _ -> pp_print_string ppf mark

let rec _write ppf = function
  | [] -> ()
  | Mark mark :: rest when mark.[1] = '<' && String.length mark > 2 -> (match rest with
      | Text text :: rest ->
        pp_print_as ppf (int_of_string (String.trim (_between mark 1))) text;
        _write ppf rest
      | _ -> _write ppf rest)
  | Mark mark :: rest -> _obey ppf mark; _write ppf rest
  | Text text :: rest -> pp_print_string ppf text; _write ppf rest
  | Call (printer : formatter -> unit) :: rest -> printer ppf; _write ppf rest
  | Flush :: rest -> pp_print_flush ppf (); _write ppf rest

let _print pieces = _write std_formatter pieces
let _prerr pieces = _write err_formatter pieces

let _show pieces =
  let buffer = Buffer.create 512 in
  let ppf = formatter_of_buffer buffer in
  _write ppf pieces;
  _drain ppf false;
  Buffer.contents buffer

let _render pieces =
  let piece = function
    | Call printer -> Text (printer ())
    | Text text -> Text text
    | Mark mark -> Mark mark
    | Flush -> Flush
  in
  _show (List.map piece pieces)

let kfprintf k ppf (Format (collect, _) : (_, _, unit, _) format4) =
  collect (fun pieces -> _write ppf pieces; k ppf)

let fprintf ppf (Format (collect, _) : _ format) = collect (_write ppf)
let printf (Format (collect, _) : _ format) = collect _print
let eprintf (Format (collect, _) : _ format) = collect _prerr
let sprintf (Format (collect, _) : _ format) = collect _render
let asprintf (Format (collect, _) : (_, _, unit, _) format4) = collect _show
let ksprintf k (Format (collect, _) : _ format4) = collect (fun pieces -> k (_render pieces))
let kprintf k format = ksprintf k format

let kasprintf k (Format (collect, _) : (_, _, unit, _) format4) =
  collect (fun pieces -> k (_show pieces))

let kdprintf k (Format (collect, _) : (_, _, unit, _) format4) =
  collect (fun pieces -> k (fun ppf -> _write ppf pieces))

let dprintf format = kdprintf (fun printer -> printer) format
let ikfprintf k (ppf : formatter) (format : (_, _, unit, _) format4) = Printf.ikfprintf k ppf format
let ifprintf ppf (format : _ format) = ikfprintf ignore ppf format

let bprintf buffer (format : _ format) =
  kfprintf (fun ppf -> _drain ppf false) (formatter_of_buffer buffer) format

(* On the standard formatter *)

let open_box x = pp_open_box std_formatter x
let close_box x = pp_close_box std_formatter x
let open_hbox x = pp_open_hbox std_formatter x
let open_vbox x = pp_open_vbox std_formatter x
let open_hvbox x = pp_open_hvbox std_formatter x
let open_hovbox x = pp_open_hovbox std_formatter x
let print_string x = pp_print_string std_formatter x
let print_bytes x = pp_print_bytes std_formatter x
let print_as x = pp_print_as std_formatter x
let print_int x = pp_print_int std_formatter x
let print_float x = pp_print_float std_formatter x
let print_char x = pp_print_char std_formatter x
let print_bool x = pp_print_bool std_formatter x
let print_space x = pp_print_space std_formatter x
let print_cut x = pp_print_cut std_formatter x
let print_break x = pp_print_break std_formatter x
let force_newline x = pp_force_newline std_formatter x
let print_if_newline x = pp_print_if_newline std_formatter x
let print_flush x = pp_print_flush std_formatter x
let print_newline x = pp_print_newline std_formatter x
let set_margin x = pp_set_margin std_formatter x
let get_margin x = pp_get_margin std_formatter x
let set_max_indent x = pp_set_max_indent std_formatter x
let get_max_indent x = pp_get_max_indent std_formatter x
let update_geometry x = pp_update_geometry std_formatter x
let get_geometry x = pp_get_geometry std_formatter x
let set_max_boxes x = pp_set_max_boxes std_formatter x
let get_max_boxes x = pp_get_max_boxes std_formatter x
let over_max_boxes x = pp_over_max_boxes std_formatter x
let open_tbox x = pp_open_tbox std_formatter x
let close_tbox x = pp_close_tbox std_formatter x
let set_tab x = pp_set_tab std_formatter x
let print_tab x = pp_print_tab std_formatter x
let print_tbreak x = pp_print_tbreak std_formatter x
let set_ellipsis_text x = pp_set_ellipsis_text std_formatter x
let get_ellipsis_text x = pp_get_ellipsis_text std_formatter x
let open_stag x = pp_open_stag std_formatter x
let close_stag x = pp_close_stag std_formatter x
let open_tag x = pp_open_tag std_formatter x
let close_tag x = pp_close_tag std_formatter x
let set_tags x = pp_set_tags std_formatter x
let set_print_tags x = pp_set_print_tags std_formatter x
let set_mark_tags x = pp_set_mark_tags std_formatter x
let get_print_tags x = pp_get_print_tags std_formatter x
let get_mark_tags x = pp_get_mark_tags std_formatter x
let set_formatter_out_channel x = pp_set_formatter_out_channel std_formatter x
let set_formatter_output_functions x = pp_set_formatter_output_functions std_formatter x
let get_formatter_output_functions x = pp_get_formatter_output_functions std_formatter x
let set_formatter_out_functions x = pp_set_formatter_out_functions std_formatter x
let get_formatter_out_functions x = pp_get_formatter_out_functions std_formatter x
let set_formatter_stag_functions x = pp_set_formatter_stag_functions std_formatter x
let get_formatter_stag_functions x = pp_get_formatter_stag_functions std_formatter x
let set_formatter_tag_functions x = pp_set_formatter_tag_functions std_formatter x
let get_formatter_tag_functions x = pp_get_formatter_tag_functions std_formatter x
let get_all_formatter_output_functions x = pp_get_all_formatter_output_functions std_formatter x
let set_geometry ~max_indent ~margin = pp_set_geometry std_formatter ~max_indent ~margin
let safe_set_geometry ~max_indent ~margin = pp_safe_set_geometry std_formatter ~max_indent ~margin

let set_all_formatter_output_functions ~out ~flush ~newline ~spaces =
  pp_set_all_formatter_output_functions std_formatter ~out ~flush ~newline ~spaces
