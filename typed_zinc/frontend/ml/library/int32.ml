type t = int32

let of_int n = Int32 ((n lsl 31) asr 31)
let to_int (Int32 n) = n
let _unsigned (Int32 n) = n land 0xFFFF_FFFF
let unsigned_to_int a = Some (_unsigned a)

let zero = Int32 0
let one = Int32 1
let minus_one = Int32 (-1)
let max_int = Int32 0x7FFF_FFFF
let min_int = Int32 (-0x8000_0000)

let add (Int32 a) (Int32 b) = of_int (a + b)
let sub (Int32 a) (Int32 b) = of_int (a - b)
let mul (Int32 a) (Int32 b) = of_int (a * b)
let div (Int32 a) (Int32 b) = of_int (a / b)
let rem (Int32 a) (Int32 b) = Int32 (a mod b)
let unsigned_div a b = of_int (_unsigned a / _unsigned b)
let unsigned_rem a b = of_int (_unsigned a mod _unsigned b)
let neg a = sub zero a
let succ a = add a one
let pred a = sub a one
let abs (Int32 a) = of_int (Stdlib.abs a)

let logand (Int32 a) (Int32 b) = Int32 (a land b)
let logor (Int32 a) (Int32 b) = Int32 (a lor b)
let logxor (Int32 a) (Int32 b) = Int32 (a lxor b)
let lognot (Int32 a) = Int32 (lnot a)
let shift_left (Int32 a) count = of_int (a lsl (count land 31))
let shift_right (Int32 a) count = Int32 (a asr (count land 31))
let shift_right_logical a count = of_int (_unsigned a lsr (count land 31))

let compare (Int32 a : t) (Int32 b : t) = Int.compare a b
let unsigned_compare (a : t) (b : t) = Int.compare (_unsigned a) (_unsigned b)
let equal (Int32 a : t) (Int32 b : t) = a = b
let min (a : t) (b : t) : t = if a <= b then a else b
let max (a : t) (b : t) : t = if a >= b then a else b

external _single_bits : float -> int = "single_bits"
external _single_of_bits : int -> float = "single_of_bits"
let bits_of_float x = Int32 (_single_bits x)
let float_of_bits (Int32 a) = _single_of_bits a
let to_float (Int32 a) = float_of_int a
let of_float x = if abs_float x < 0x1p31 then Int32 (int_of_float x) else min_int

let to_string (Int32 a) = string_of_int a
let of_string text = Int64.to_int32 (Int64._parse "Int32.of_string" 32 text)
let of_string_opt text = try Some (of_string text) with Failure _ -> None

let format spec a =
  let signed = match spec.[String.length spec - 1] with 'd' | 'i' -> true | _ -> false in
  _format_int spec (if signed then to_int a else _unsigned a)
