type t = string

external length : string -> int = "string_length"
external get : string -> int -> char = "string_get"
external unsafe_get : string -> int -> char = "string_get"
external sub : string -> int -> int -> string = "string_sub"
external cat : string -> string -> string = "concat"
external _escaped : string -> string = "string_escaped"
external equal : t -> t -> bool = "equal"
external compare : t -> t -> int = "compare"
external _of_chars : char array -> string = "string_of_chars"
external _join : string -> string array -> string = "string_join"

(* Building *)

let empty = ""

let _size count =
  if count < 0 || count > Sys.max_string_length then invalid_arg "Bytes.create" else count

let make count c = _of_chars (Array.make (_size count) c)
let init count f = _of_chars (Array.init (_size count) f)
let concat separator strings = _join separator (Array.of_list strings)
let copy text = sub text 0 (length text)
let create count = Bytes.create count
let set b i c = Bytes.set b i c
let fill b start count c = Bytes.fill b start count c
let of_bytes b = Bytes.to_string b
let to_bytes text = Bytes.of_string text
let blit source from target start count = Bytes.blit_string source from target start count

(* Iterators *)

let iter (f : char -> unit) text = for i = 0 to length text - 1 do f text.[i] done
let iteri (f : int -> char -> unit) text = for i = 0 to length text - 1 do f i text.[i] done
let map f text = init (length text) (fun i -> f text.[i])
let mapi f text = init (length text) (fun i -> f i text.[i])
let _chars text = Array.init (length text) (fun i -> text.[i])
let fold_left f first text = Array.fold_left f first (_chars text)
let fold_right f text last = Array.fold_right f (_chars text) last
let exists test text = Array.exists test (_chars text)
let for_all test text = Array.for_all test (_chars text)

(* Case and blanks *)

let uppercase_ascii text = map Char.uppercase_ascii text
let lowercase_ascii text = map Char.lowercase_ascii text
let _map_first f text = mapi (fun i c -> if i = 0 then f c else c) text
let capitalize_ascii text = _map_first Char.uppercase_ascii text
let uncapitalize_ascii text = _map_first Char.lowercase_ascii text
let uppercase text = map Char.uppercase text
let lowercase text = map Char.lowercase text
let capitalize text = _map_first Char.uppercase text
let uncapitalize text = _map_first Char.lowercase text

let _unless_changed text result = if length result = length text then text else result

let trim text =
  let blank i = match text.[i] with ' ' | '\t' | '\n' | '\r' | '\012' -> true | _ -> false in
  let rec between start stop =
    if start = stop then ""
    else if blank start then between (start + 1) stop
    else if blank (stop - 1) then between start (stop - 1)
    else sub text start (stop - start)
  in
  _unless_changed text (between 0 (length text))

let escaped text = _unless_changed text (_escaped text)

(* Searching *)

let rec _scan text c step i =
  if i < 0 || i >= length text then None
  else if text.[i] = c then Some i
  else _scan text c step (i + step)

let _outside caller = invalid_arg ("String." ^ caller ^ " / Bytes." ^ caller)

let _forward caller text i c =
  if i < 0 || i > length text then _outside caller else _scan text c 1 i

let _backward caller text i c =
  if i < -1 || i >= length text then _outside caller else _scan text c (-1) i

let index_from_opt text i c = _forward "index_from_opt" text i c
let rindex_from_opt text i c = _backward "rindex_from_opt" text i c
let index_from text i c = List._found (_forward "index_from" text i c)
let rindex_from text i c = List._found (_backward "rindex_from" text i c)
let index_opt text c = _scan text c 1 0
let rindex_opt text c = _scan text c (-1) (length text - 1)
let index text c = List._found (index_opt text c)
let rindex text c = List._found (rindex_opt text c)
let contains text c = Option.is_some (index_opt text c)
let contains_from text i c = Option.is_some (_forward "contains_from" text i c)

let rcontains_from text i c =
  if i < 0 then _outside "rcontains_from" else Option.is_some (_backward "rcontains_from" text i c)

let split_on_char separator text =
  let rec fields made start i =
    if i < length text && text.[i] <> separator then fields made start (i + 1)
    else
      let made = sub text start (i - start) :: made in
      if i = length text then List.rev made else fields made (i + 1) (i + 1)
  in
  fields [] 0 0

(* Sequences *)

let to_seq (text : t) = Array.to_seq (_chars text)
let to_seqi (text : t) = Array.to_seqi (_chars text)
let of_seq seq : t = _of_chars (Array.of_seq seq)

[@@@absent "
  starts_with ends_with get_uint8 get_int8 get_uint16_ne get_uint16_be get_uint16_le get_int16_ne
  get_int16_be get_int16_le get_int32_ne get_int32_be get_int32_le get_int64_ne get_int64_be
  get_int64_le unsafe_set unsafe_blit unsafe_fill"]
