type t = private { mutable chunks : string list; (* The latest first. *) mutable size : int }

let create (_ : int) = { chunks = []; size = 0 }
let clear buffer = buffer.chunks <- []; buffer.size <- 0
let reset buffer = clear buffer
let length buffer = buffer.size

let contents buffer =
  let text = String.concat "" (List.rev buffer.chunks) in
  buffer.chunks <- [ text ];
  text

let add_string buffer text =
  buffer.chunks <- text :: buffer.chunks;
  buffer.size <- buffer.size + String.length text

let _slice complaint text start count =
  try String.sub text start count with Invalid_argument _ -> invalid_arg complaint

let add_char buffer c = add_string buffer (_string_of_char c)
let add_bytes buffer b = add_string buffer (Bytes.to_string b)
let add_buffer buffer other = add_string buffer (contents other)

let add_substring buffer text start count =
  add_string buffer (_slice "Buffer.add_substring/add_subbytes" text start count)

let add_subbytes buffer b start count = add_substring buffer (Bytes.to_string b) start count
let sub buffer start count = _slice "Buffer.sub" (contents buffer) start count
let nth buffer i = (_slice "Buffer.nth" (contents buffer) i 1).[0]
let to_bytes buffer = Bytes.of_string (contents buffer)
let output_buffer out buffer = output_string out (contents buffer)

let truncate buffer size =
  buffer.chunks <- [ _slice "Buffer.truncate" (contents buffer) 0 size ];
  buffer.size <- size

let add_seq buffer seq = Seq.iter (add_char buffer) seq
let of_seq seq = let buffer = create 0 in add_seq buffer seq; buffer

[@@@absent "
  blit add_utf_8_uchar add_utf_16le_uchar add_utf_16be_uchar add_substitute
  add_channel to_seq to_seqi add_uint8 add_int8 add_uint16_ne add_uint16_be add_uint16_le
  add_int16_ne add_int16_be add_int16_le add_int32_ne add_int32_be add_int32_le add_int64_ne
  add_int64_be add_int64_le"]
