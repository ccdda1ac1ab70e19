type t = private Uchar of int

let min = Uchar 0
let max = Uchar 0x10FFFF
let bom = Uchar 0xFEFF
let rep = Uchar 0xFFFD
let is_valid n = (0 <= n && n < 0xD800) || (0xE000 <= n && n <= 0x10FFFF)
let unsafe_of_int n = Uchar n
let to_int (Uchar n) = n

let of_int n =
  if is_valid n then Uchar n
  else invalid_arg (_format_int "%X" n ^ " is not an Unicode scalar value")

let succ = function
  | Uchar 0x10FFFF -> invalid_arg "U+10FFFF has no successor"
  | Uchar n -> Uchar (if n = 0xD7FF then 0xE000 else n + 1)

let pred = function
  | Uchar 0 -> invalid_arg "U+0000 has no predecessor"
  | Uchar n -> Uchar (if n = 0xE000 then 0xD7FF else n - 1)

let is_char (Uchar n) = n < 256
let of_char c = Uchar (Char.code c)
let unsafe_to_char (Uchar n) = Char.unsafe_chr n

let to_char (Uchar n) =
  if n < 256 then Char.unsafe_chr n
  else invalid_arg ("U+" ^ _format_int "%04X" n ^ " is not a latin1 character")

let equal (Uchar a) (Uchar b) = a = b
let compare (Uchar a) (Uchar b) = Int.compare a b
let hash u = to_int u
