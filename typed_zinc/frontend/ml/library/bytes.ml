type t = bytes

let length (Bytes chars) = Array.length chars
let get (Bytes chars) i = chars.(i)
let set (Bytes chars) i c = chars.(i) <- c
let unsafe_get b i = get b i
let unsafe_set b i c = set b i c

let empty = Bytes [||]
let make count c = Bytes (Array.make (String._size count) c)
let create count = make count '\000'
let init count f = Bytes (Array.init (String._size count) f)
let copy (Bytes chars) = Bytes (Array.copy chars)
let of_string text = Bytes (String._chars text)
let to_string (Bytes chars) = String._of_chars chars
let unsafe_of_string text = of_string text
let unsafe_to_string b = to_string b

let sub (Bytes chars) start count =
  if Array._holds chars start count then Bytes (Array.sub chars start count)
  else invalid_arg "String.sub / Bytes.sub"

let sub_string b start count = to_string (sub b start count)
let cat (Bytes front) (Bytes back) = Bytes (Array.append front back)

let concat separator parts =
  of_string (String.concat (to_string separator) (List.map to_string parts))

let fill (Bytes chars) start count c =
  try Array.fill chars start count c
  with Invalid_argument _ -> invalid_arg "String.fill / Bytes.fill"

let _blit complaint (Bytes source) from (Bytes target) start count =
  try Array.blit source from target start count with Invalid_argument _ -> invalid_arg complaint

let blit source from target start count = _blit "Bytes.blit" source from target start count

let blit_string source from target start count =
  _blit "String.blit / Bytes.blit_string" (of_string source) from target start count

let iter f (Bytes chars) = Array.iter f chars
let iteri f (Bytes chars) = Array.iteri f chars
let map f (Bytes chars) = Bytes (Array.map f chars)
let mapi f (Bytes chars) = Bytes (Array.mapi f chars)
let fold_left f first (Bytes chars) = Array.fold_left f first chars
let fold_right f (Bytes chars) last = Array.fold_right f chars last
let exists test (Bytes chars) = Array.exists test chars
let for_all test (Bytes chars) = Array.for_all test chars
let uppercase_ascii b = map Char.uppercase_ascii b
let lowercase_ascii b = map Char.lowercase_ascii b
let contains b c = String.contains (to_string b) c
let index b c = String.index (to_string b) c
let index_opt b c = String.index_opt (to_string b) c
let rindex b c = String.rindex (to_string b) c
let rindex_opt b c = String.rindex_opt (to_string b) c
let index_from b i c = String.index_from (to_string b) i c
let index_from_opt b i c = String.index_from_opt (to_string b) i c
let rindex_from b i c = String.rindex_from (to_string b) i c
let rindex_from_opt b i c = String.rindex_from_opt (to_string b) i c
let contains_from b i c = String.contains_from (to_string b) i c
let rcontains_from b i c = String.rcontains_from (to_string b) i c
let capitalize_ascii b = of_string (String.capitalize_ascii (to_string b))
let uncapitalize_ascii b = of_string (String.uncapitalize_ascii (to_string b))
let escaped b = of_string (String.escaped (to_string b))
let trim b = of_string (String.trim (to_string b))
let split_on_char c b = List.map of_string (String.split_on_char c (to_string b))
let equal (a : t) b = a = b
let compare (a : t) (b : t) = String.compare (to_string a) (to_string b)
let to_seq (Bytes chars : t) = Array.to_seq chars
let to_seqi (Bytes chars : t) = Array.to_seqi chars
let of_seq seq : t = Bytes (Array.of_seq seq)

[@@@absent "
  extend uppercase lowercase capitalize uncapitalize starts_with ends_with
  get_uint8 get_int8 get_uint16_ne
  get_uint16_be get_uint16_le get_int16_ne get_int16_be get_int16_le get_int32_ne get_int32_be
  get_int32_le get_int64_ne get_int64_be get_int64_le set_uint8 set_int8 set_uint16_ne
  set_uint16_be set_uint16_le set_int16_ne set_int16_be set_int16_le set_int32_ne set_int32_be
  set_int32_le set_int64_ne set_int64_be set_int64_le unsafe_blit unsafe_blit_string unsafe_fill"]
