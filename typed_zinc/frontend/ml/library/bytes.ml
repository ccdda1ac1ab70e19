type t = bytes

let length (Bytes chars) = Array.length chars
let get (Bytes chars) i = chars.(i)
let set (Bytes chars) i c = chars.(i) <- c
let unsafe_get b i = get b i
let unsafe_set b i c = set b i c

(* Building *)

let empty = Bytes [||]
let make count c = Bytes (Array.make (String._size count) c)
let create count = make count '\000'
let init count f = Bytes (Array.init (String._size count) f)
let copy (Bytes chars) = Bytes (Array.copy chars)
let of_string text = Bytes (String._chars text)
let to_string (Bytes chars) = String._of_chars chars
let unsafe_of_string text = of_string text
let unsafe_to_string b = to_string b

let _holds (Bytes chars) start count = Array._holds chars start count
let _write text (Bytes chars) start = Array._write (String._chars text) chars start

let _part complaint (Bytes chars) start count =
  if Array._holds chars start count then Array.sub chars start count else invalid_arg complaint

let _slice complaint b start count = String._of_chars (_part complaint b start count)
let sub b start count = Bytes (_part "String.sub / Bytes.sub" b start count)
let sub_string b start count = to_string (sub b start count)
let cat (Bytes front) (Bytes back) = Bytes (Array.append front back)

let concat separator parts =
  of_string (String.concat (to_string separator) (List.map to_string parts))

let fill (Bytes chars) start count c =
  if not (Array._holds chars start count) then invalid_arg "String.fill / Bytes.fill";
  Array.fill chars start count c

let blit source from (Bytes target) start count =
  if not (Array._holds target start count) then invalid_arg "Bytes.blit";
  Array._write (_part "Bytes.blit" source from count) target start

let blit_string source from target start count =
  let complaint = "String.blit / Bytes.blit_string" in
  if not (_holds target start count) then invalid_arg complaint;
  _write (String._slice complaint source from count) target start

let unsafe_fill b start count c = fill b start count c
let unsafe_blit source from target start count = blit source from target start count
let unsafe_blit_string source from target start count = blit_string source from target start count

let extend b left right =
  let made = create (length b + left + right) and from = max 0 (-left) and start = max 0 left in
  let count = min (length b - from) (length made - start) in
  if count > 0 then blit b from made start count;
  made

(* Iterators *)

let iter f (Bytes chars) = Array.iter f chars
let iteri f (Bytes chars) = Array.iteri f chars
let mapi f (Bytes chars as b) = if length b = 0 then b else Bytes (Array.mapi f chars)
let map f b = mapi (fun _ c -> f c) b
let fold_left f first (Bytes chars) = Array.fold_left f first chars
let fold_right f (Bytes chars) last = Array.fold_right f chars last
let exists test (Bytes chars) = Array.exists test chars
let for_all test (Bytes chars) = Array.for_all test chars
let to_seq (Bytes chars : t) = Array.to_seq chars
let to_seqi (Bytes chars : t) = Array.to_seqi chars
let of_seq seq : t = Bytes (Array.of_seq seq)

(* What reads all the bytes anyway is left to [String]. *)

let _as_string f b = of_string (f (to_string b))
let uppercase_ascii b = map Char.uppercase_ascii b
let lowercase_ascii b = map Char.lowercase_ascii b
let capitalize_ascii b = _as_string String.capitalize_ascii b
let uncapitalize_ascii b = _as_string String.uncapitalize_ascii b
let uppercase b = map Char.uppercase b
let lowercase b = map Char.lowercase b
let capitalize b = _as_string String.capitalize b
let uncapitalize b = _as_string String.uncapitalize b
let escaped b = _as_string String.escaped b
let trim b = _as_string String.trim b
let split_on_char c b = List.map of_string (String.split_on_char c (to_string b))

(* Comparing and searching *)

let equal (a : t) (b : t) = a = b

let compare (a : t) (b : t) =
  let rec from i =
    if i = length a || i = length b then Int.compare (length a) (length b)
    else match Stdlib.compare (get a i) (get b i) with 0 -> from (i + 1) | sign -> sign
  in
  if _shared a b || a = b then 0 else from 0

let _occurs part b start = _holds b start (length part) && sub b start (length part) = part
let starts_with ~prefix b = _occurs prefix b 0
let ends_with ~suffix b = _occurs suffix b (length b - length suffix)

let _search caller step b i c =
  let rec scan i =
    if i < 0 || i >= length b then None else if get b i = c then Some i else scan (i + step)
  in
  scan (String._start caller (length b) step i)

let index_from_opt b i c = _search "index_from_opt" 1 b i c
let rindex_from_opt b i c = _search "rindex_from_opt" (-1) b i c
let index_from b i c = List._found (_search "index_from" 1 b i c)
let rindex_from b i c = List._found (_search "rindex_from" (-1) b i c)
let index_opt b c = index_from_opt b 0 c
let rindex_opt b c = rindex_from_opt b (length b - 1) c
let index b c = List._found (index_opt b c)
let rindex b c = List._found (rindex_opt b c)
let contains b c = Option.is_some (index_opt b c)
let contains_from b i c = Option.is_some (_search "contains_from" 1 b i c)

let rcontains_from b i c =
  Option.is_some (_search "rcontains_from" (-1) b (if i < 0 then -2 else i) c)

(* Binary encodings. The machine's own order is taken to be little-endian. *)

let _signed bits n = (n lsl (63 - bits)) asr (63 - bits)
let _room b i size = if not (_holds b i size) then invalid_arg "index out of bounds"
let _shift big size k = 8 * if big then size - 1 - k else k

let _get big size b i =
  let n = ref 0 in
  for k = 0 to size - 1 do n := !n lor (Char.code (get b (i + k)) lsl _shift big size k) done;
  !n

let _set big size b i n =
  _room b i size;
  for k = 0 to size - 1 do set b (i + k) (Char.unsafe_chr (n asr _shift big size k)) done

let _set_two big b i first second = _room b i 8; _set big 4 b i first; _set big 4 b (i + 4) second

let get_uint8 b i = Char.code (get b i)
let get_int8 b i = _signed 8 (get_uint8 b i)
let get_uint16_le b i = _get false 2 b i
let get_uint16_be b i = _get true 2 b i
let get_int16_le b i = _signed 16 (get_uint16_le b i)
let get_int16_be b i = _signed 16 (get_uint16_be b i)
let get_int32_le b i = Int32.of_int (_get false 4 b i)
let get_int32_be b i = Int32.of_int (_get true 4 b i)
let get_int64_le b i = Int64._make (_get false 4 b (i + 4)) (_get false 4 b i)
let get_int64_be b i = Int64._make (_get true 4 b i) (_get true 4 b (i + 4))
let get_uint16_ne b i = get_uint16_le b i
let get_int16_ne b i = get_int16_le b i
let get_int32_ne b i = get_int32_le b i
let get_int64_ne b i = get_int64_le b i

let set_uint8 b i n = set b i (Char.unsafe_chr n)
let set_int8 b i n = set_uint8 b i n
let set_uint16_le b i n = _set false 2 b i n
let set_uint16_be b i n = _set true 2 b i n
let set_int16_le b i n = set_uint16_le b i n
let set_int16_be b i n = set_uint16_be b i n
let set_int32_le b i (Int32 n) = _set false 4 b i n
let set_int32_be b i (Int32 n) = _set true 4 b i n
let set_int64_le b i (Int64 (high, low)) = _set_two false b i low high
let set_int64_be b i (Int64 (high, low)) = _set_two true b i high low
let set_uint16_ne b i n = set_uint16_le b i n
let set_int16_ne b i n = set_int16_le b i n
let set_int32_ne b i n = set_int32_le b i n
let set_int64_ne b i n = set_int64_le b i n

(* The order of values that hold bytes, which unlike arrays are not ordered by length first. See
   [Hashtbl._stored]. Unless the order is [total], a NaN leaves two values unordered. *)

let _order total mirror a b =
  let rec first_difference = function
    | [] -> Some 0
    | (i, size, _, _) :: later when i = size -> first_difference later
    | (i, size, left, right) :: later ->
      let later = if i + 1 = size then later else (i + 1, size, left, right) :: later in
      let unless sign pending = if sign = 0 then first_difference pending else Some sign in
      let open Hashtbl in
      match left i, right i with
      | Word x, Word y -> unless (Int.compare x y) later
      | Characters x, Characters y -> unless (String.compare x y) later
      | Raw x, Raw y -> unless (Bytes.compare x y) later
      | Double x, Double y when not total && (x <> x || y <> y) -> None
      | Double x, Double y -> unless (Float.compare x y) later
      | Custom (_, x), Custom (_, y) -> unless (Int64.compare x y) later
      | Doubles (m, f), Doubles (n, g) -> unless (Int.compare m n) ((0, m, f, g) :: later)
      | Block (s, m, f), Block (t, n, g) ->
        unless (Stdlib.compare (s, m) (t, n)) ((0, m, f, g) :: later)
      | Word _, _ | Block _, Doubles _ -> Some (-1)
      | _ -> Some 1
  in
  first_difference [ (0, 1, (fun _ -> mirror a), fun _ -> mirror b) ]

let _relates test mirror a b = Option.fold ~none:false ~some:test (_order false mirror a b)

let _mirrored_compare mirror a b =
  if Stdlib.compare a b = 0 then 0 else Option.get (_order true mirror a b)

let _mirrored_less mirror a b = _relates (fun sign -> sign < 0) mirror a b
let _mirrored_less_equal mirror a b = _relates (fun sign -> sign <= 0) mirror a b
let _mirrored_greater mirror a b = _relates (fun sign -> sign > 0) mirror a b
let _mirrored_greater_equal mirror a b = _relates (fun sign -> sign >= 0) mirror a b
let _mirrored_min mirror a b = if _mirrored_less_equal mirror a b then a else b
let _mirrored_max mirror a b = if _mirrored_greater_equal mirror a b then a else b
