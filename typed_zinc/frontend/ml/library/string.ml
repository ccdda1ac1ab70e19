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
external _chars : string -> char array = "chars_of_string"
external _join : string -> string array -> string = "string_join"

(* Building *)

let empty = ""

let _size count =
  if count < 0 || count > Sys.max_string_length then invalid_arg "Bytes.create" else count

let _slice complaint text start count =
  if Array._within (length text) start count then sub text start count else invalid_arg complaint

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
let unsafe_set b i c = set b i c
let unsafe_fill b start count c = fill b start count c
let unsafe_blit source from target start count = blit source from target start count

(* Iterators *)

let iter (f : char -> unit) text = for i = 0 to length text - 1 do f text.[i] done
let iteri (f : int -> char -> unit) text = for i = 0 to length text - 1 do f i text.[i] done
let map f text = init (length text) (fun i -> f text.[i])
let mapi f text = init (length text) (fun i -> f i text.[i])
let fold_left f first text = Array.fold_left f first (_chars text)
let fold_right f text last = Array.fold_right f (_chars text) last
let exists test text = Array._any (length text) (fun i -> test text.[i])
let for_all test text = not (exists (fun c -> not (test c)) text)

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

let trim text =
  let blank i = match text.[i] with ' ' | '\t' | '\n' | '\r' | '\012' -> true | _ -> false in
  let rec between start stop =
    if start = stop then ""
    else if blank start then between (start + 1) stop
    else if blank (stop - 1) then between start (stop - 1)
    else if stop - start = length text then text
    else sub text start (stop - start)
  in
  if text = "" then text else between 0 (length text)

let escaped text =
  let result = _escaped text in
  if length result = length text then text else result

(* Searching *)

let rec _scan text c step i =
  if i < 0 || i >= length text then None
  else if text.[i] = c then Some i
  else _scan text c step (i + step)

(* A search may start one step past the end that it goes to. *)
let _start caller size step i =
  if (if step > 0 then 0 <= i && i <= size else -1 <= i && i < size) then i
  else invalid_arg ("String." ^ caller ^ " / Bytes." ^ caller)

let _search caller step text i c = _scan text c step (_start caller (length text) step i)
let index_from_opt text i c = _search "index_from_opt" 1 text i c
let rindex_from_opt text i c = _search "rindex_from_opt" (-1) text i c
let index_from text i c = List._found (_search "index_from" 1 text i c)
let rindex_from text i c = List._found (_search "rindex_from" (-1) text i c)
let index_opt text c = _scan text c 1 0
let rindex_opt text c = _scan text c (-1) (length text - 1)
let index text c = List._found (index_opt text c)
let rindex text c = List._found (rindex_opt text c)
let contains text c = Option.is_some (index_opt text c)
let contains_from text i c = Option.is_some (_search "contains_from" 1 text i c)

let rcontains_from text i c =
  Option.is_some (_search "rcontains_from" (-1) text (if i < 0 then -2 else i) c)

let _occurs part text start =
  Array._within (length text) start (length part) && sub text start (length part) = part

let starts_with ~prefix text = _occurs prefix text 0
let ends_with ~suffix text = _occurs suffix text (length text - length suffix)

let split_on_char separator text =
  let rec fields made start i =
    if i < length text && text.[i] <> separator then fields made start (i + 1)
    else
      let made = sub text start (i - start) :: made in
      if i = length text then List.rev made else fields made (i + 1) (i + 1)
  in
  fields [] 0 0

(* Sequences *)

let to_seq (text : t) = Seq._indexed (fun () -> length text) (fun i -> text.[i])
let to_seqi (text : t) = Seq._indexed (fun () -> length text) (fun i -> (i, text.[i]))
let of_seq seq : t = _of_chars (Array.of_seq seq)

(* Binary encodings. The machine's own order is taken to be little-endian. *)

let _window size text i = Bytes.of_string (_slice "index out of bounds" text i size)
let get_uint8 text i = Char.code text.[i]
let get_int8 text i = Bytes._signed 8 (get_uint8 text i)
let get_uint16_le text i = Bytes.get_uint16_le (_window 2 text i) 0
let get_uint16_be text i = Bytes.get_uint16_be (_window 2 text i) 0
let get_uint16_ne text i = Bytes.get_uint16_ne (_window 2 text i) 0
let get_int16_le text i = Bytes.get_int16_le (_window 2 text i) 0
let get_int16_be text i = Bytes.get_int16_be (_window 2 text i) 0
let get_int16_ne text i = Bytes.get_int16_ne (_window 2 text i) 0
let get_int32_le text i = Bytes.get_int32_le (_window 4 text i) 0
let get_int32_be text i = Bytes.get_int32_be (_window 4 text i) 0
let get_int32_ne text i = Bytes.get_int32_ne (_window 4 text i) 0
let get_int64_le text i = Bytes.get_int64_le (_window 8 text i) 0
let get_int64_be text i = Bytes.get_int64_be (_window 8 text i) 0
let get_int64_ne text i = Bytes.get_int64_ne (_window 8 text i) 0
