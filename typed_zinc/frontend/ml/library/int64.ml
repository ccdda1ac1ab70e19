type t = int64

(* What the lower half has beyond 32 bits is carried into the upper. *)
let _make high low = Int64 (((high + (low asr 32)) lsl 31) asr 31, low land 0xFFFF_FFFF)
let of_int n = Int64 (n asr 32, n land 0xFFFF_FFFF)
let to_int (Int64 (high, low)) = (high lsl 32) + low
let _is_negative (Int64 (high, _)) = high < 0
let _is_natural (Int64 (high, _)) = 0 <= high && high < 0x4000_0000
let unsigned_to_int a = if _is_natural a then Some (to_int a) else None
let of_int32 (Int32 n) = of_int n
let to_int32 (Int64 (_, low)) = Int32.of_int low
let of_nativeint (Nativeint a) = a
let to_nativeint a = Nativeint a

let zero = Int64 (0, 0)
let one = Int64 (0, 1)
let minus_one = Int64 (-1, 0xFFFF_FFFF)
let max_int = Int64 (0x7FFF_FFFF, 0xFFFF_FFFF)
let min_int = Int64 (-0x8000_0000, 0)

let compare (a : t) (b : t) = Stdlib.compare a b
let _unsigned_order a b = Stdlib.compare (sub a min_int) (sub b min_int)
let unsigned_compare (a : t) (b : t) = _unsigned_order a b
let equal (a : t) (b : t) = a = b
let min (a : t) (b : t) : t = if a <= b then a else b
let max (a : t) (b : t) : t = if a >= b then a else b

(* Bits *)

let logand (Int64 (a, b)) (Int64 (c, d)) = Int64 (a land c, b land d)
let logor (Int64 (a, b)) (Int64 (c, d)) = Int64 (a lor c, b lor d)
let logxor (Int64 (a, b)) (Int64 (c, d)) = Int64 (a lxor c, b lxor d)
let lognot a = logxor a minus_one

let shift_left (Int64 (high, low)) count =
  let n = count land 63 in
  if n >= 32 then _make (low lsl (n - 32)) 0
  else _make ((high lsl n) lor (low lsr (32 - n))) ((low lsl n) land 0xFFFF_FFFF)

let _right high low count =
  let n = count land 63 in
  if n >= 32 then _make 0 (high asr (n - 32))
  else _make (high asr n) (((high lsl (32 - n)) lor (low lsr n)) land 0xFFFF_FFFF)

let shift_right (Int64 (high, low)) count = _right high low count
let shift_right_logical (Int64 (high, low)) count = _right (high land 0xFFFF_FFFF) low count

(* Arithmetic *)

let add (Int64 (a, b)) (Int64 (c, d)) = _make (a + c) (b + d)
let sub (Int64 (a, b)) (Int64 (c, d)) = _make (a - c) (b - d)
let neg a = sub zero a
let succ a = add a one
let pred a = sub a one
let abs a = if _is_negative a then neg a else a

let mul (Int64 (a, b)) (Int64 (c, d)) =
  let upper = (b lsr 16) * d in
  _make (a * d + b * c + (upper lsr 16)) (((upper land 0xFFFF) lsl 16) + (b land 0xFFFF) * d)

(* A quarter of the dividend fits in an [int], and its quotient leaves at most 3 to find. *)
let unsigned_div a b =
  let rec settle quotient =
    if _unsigned_order (sub a (mul quotient b)) b >= 0 then settle (succ quotient) else quotient
  in
  if not (_is_natural b) then settle zero
  else if _is_natural a then of_int (to_int a / to_int b)
  else settle (shift_left (of_int (to_int (shift_right_logical a 2) / to_int b)) 2)

let div a b =
  let quotient = unsigned_div (abs a) (abs b) in
  if _is_negative a = _is_negative b then quotient else neg quotient

let rem a b = sub a (mul (div a b) b)
let unsigned_rem a b = sub a (mul (unsigned_div a b) b)

(* Floats and text *)

external _high_bits : float -> int = "float_high_bits"
external _low_bits : float -> int = "float_low_bits"
external _of_bits : int -> int -> float = "float_of_bits"
let bits_of_float x = Int64 (_high_bits x, _low_bits x)
let float_of_bits (Int64 (high, low)) = _of_bits high low
let to_float (Int64 (high, low)) = float_of_int high *. 0x1p32 +. float_of_int low

let of_float x =
  if abs_float x < 0x1p63 then _make (int_of_float (x /. 0x1p32)) (truncate (mod_float x 0x1p32))
  else min_int

external _format : string -> int -> int -> string = "format_int64"
external _halves : int -> string -> int array = "halves_of_string"
let format spec (Int64 (high, low)) = _format spec high low
let to_string a = format "%d" a

let _parse caller bits text =
  match _halves bits text with
  | halves -> Int64 (halves.(0), halves.(1))
  | exception Failure _ -> failwith caller

let of_string text = _parse "Int64.of_string" 64 text
let of_string_opt text = try Some (of_string text) with Failure _ -> None
