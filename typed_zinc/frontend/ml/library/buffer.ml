type t = private { mutable chars : char array; mutable size : int }

let create (_ : int) = { chars = Array.make 16 '\000'; size = 0 }
let clear buffer = buffer.size <- 0
let reset buffer = buffer.chars <- (create 0).chars; clear buffer
let length buffer = buffer.size

(* Reading *)

let _part complaint buffer start count =
  if Array._within buffer.size start count then Array.sub buffer.chars start count
  else invalid_arg complaint

let contents buffer = String._of_chars (Array.sub buffer.chars 0 buffer.size)
let to_bytes buffer = Bytes (Array.sub buffer.chars 0 buffer.size)
let sub buffer start count = String._of_chars (_part "Buffer.sub" buffer start count)
let nth buffer i = if 0 <= i && i < buffer.size then buffer.chars.(i) else invalid_arg "Buffer.nth"
let output_buffer out buffer = output_string out (contents buffer)
let to_seq buffer = Seq._indexed (fun () -> buffer.size) (fun i -> buffer.chars.(i))
let to_seqi buffer = Seq._indexed (fun () -> buffer.size) (fun i -> (i, buffer.chars.(i)))

let blit buffer from (Bytes target) start count =
  if not (Array._holds target start count) then invalid_arg "Buffer.blit";
  Array._write (_part "Buffer.blit" buffer from count) target start

let truncate buffer size =
  if size < 0 || size > buffer.size then invalid_arg "Buffer.truncate" else buffer.size <- size

(* Adding *)

let _grow buffer size = buffer.chars <- Array.append buffer.chars (Array.make size '\000')

let add_char buffer c =
  let size = buffer.size in
  if size = Array.length buffer.chars then _grow buffer size;
  buffer.chars.(size) <- c;
  buffer.size <- size + 1

let _add buffer chars =
  let size = buffer.size + Array.length chars in
  if size > Array.length buffer.chars then _grow buffer size;
  Array._write chars buffer.chars buffer.size;
  buffer.size <- size

let add_string buffer text = _add buffer (String._chars text)
let add_bytes buffer (Bytes chars) = _add buffer chars
let add_buffer buffer other = add_bytes buffer (to_bytes other)
let add_seq buffer seq = Seq.iter (add_char buffer) seq
let of_seq seq = let buffer = create 0 in add_seq buffer seq; buffer

let add_substring buffer text start count =
  add_string buffer (String._slice "Buffer.add_substring/add_subbytes" text start count)

let add_subbytes buffer b start count =
  _add buffer (Bytes._part "Buffer.add_substring/add_subbytes" b start count)

let rec add_channel buffer source count =
  if count < 0 then invalid_arg "Buffer.add_channel";
  if count > 0 then begin
    let part = _some (_read source count) in
    add_string buffer part;
    add_channel buffer source (count - String.length part)
  end

let add_substitute buffer meaning text =
  let size = String.length text in
  let rec word_end i =
    match if i < size then text.[i] else ' ' with
    | 'a' .. 'z' | 'A' .. 'Z' | '0' .. '9' | '_' -> word_end (i + 1)
    | _ -> i
  in
  let rec closing opener closer depth i =
    if i >= size then raise Not_found
    else if text.[i] = closer && depth = 0 then i
    else
      let change = Bool.to_int (text.[i] = opener) - Bool.to_int (text.[i] = closer) in
      closing opener closer (depth + change) (i + 1)
  in
  let rec from i =
    let variable start stop next =
      add_string buffer (meaning (String.sub text start (stop - start)));
      from next
    in
    if i < size then
      match text.[i], if i + 1 < size then Some text.[i + 1] else None with
      | '\\', Some '$' -> add_char buffer '$'; from (i + 2)
      | '\\', Some c -> add_char buffer '\\'; add_char buffer c; from (i + 2)
      | '$', None -> raise Not_found
      | '$', Some ('(' | '{' as c) ->
        let stop = closing c (if c = '(' then ')' else '}') 0 (i + 2) in
        variable (i + 2) stop (stop + 1)
      | '$', Some _ -> let stop = word_end (i + 2) in variable (i + 1) stop stop
      | c, _ -> add_char buffer c; from (i + 1)
  in
  from 0

(* Binary encodings *)

let _encoded size set buffer n = let b = Bytes.create size in set b 0 n; add_bytes buffer b
let add_uint8 buffer n = add_char buffer (Char.unsafe_chr n)
let add_int8 buffer n = add_uint8 buffer n
let add_uint16_le buffer n = _encoded 2 Bytes.set_uint16_le buffer n
let add_uint16_be buffer n = _encoded 2 Bytes.set_uint16_be buffer n
let add_uint16_ne buffer n = _encoded 2 Bytes.set_uint16_ne buffer n
let add_int16_le buffer n = _encoded 2 Bytes.set_int16_le buffer n
let add_int16_be buffer n = _encoded 2 Bytes.set_int16_be buffer n
let add_int16_ne buffer n = _encoded 2 Bytes.set_int16_ne buffer n
let add_int32_le buffer n = _encoded 4 Bytes.set_int32_le buffer n
let add_int32_be buffer n = _encoded 4 Bytes.set_int32_be buffer n
let add_int32_ne buffer n = _encoded 4 Bytes.set_int32_ne buffer n
let add_int64_le buffer n = _encoded 8 Bytes.set_int64_le buffer n
let add_int64_be buffer n = _encoded 8 Bytes.set_int64_be buffer n
let add_int64_ne buffer n = _encoded 8 Bytes.set_int64_ne buffer n

let add_utf_8_uchar buffer u =
  let n = Uchar.to_int u in
  let more = if n < 0x80 then 0 else if n < 0x800 then 1 else if n < 0x10000 then 2 else 3 in
  add_uint8 buffer (if more = 0 then n else (0xFF80 lsr more) lor (n lsr (6 * more)));
  for k = more - 1 downto 0 do add_uint8 buffer (0x80 lor ((n lsr (6 * k)) land 0x3F)) done

let _utf_16 add u =
  let n = Uchar.to_int u in
  if n < 0x10000 then add n
  else (add (0xD800 + (n - 0x10000) / 1024); add (0xDC00 + n mod 1024))

let add_utf_16le_uchar buffer u = _utf_16 (add_uint16_le buffer) u
let add_utf_16be_uchar buffer u = _utf_16 (add_uint16_be buffer) u
