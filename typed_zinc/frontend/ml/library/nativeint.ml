(* The integers of a 64-bit machine. *)

type t = nativeint

let size = 64
let zero = Nativeint Int64.zero
let one = Nativeint Int64.one
let minus_one = Nativeint Int64.minus_one
let max_int = Nativeint Int64.max_int
let min_int = Nativeint Int64.min_int

let neg (Nativeint a) = Nativeint (Int64.neg a)
let succ (Nativeint a) = Nativeint (Int64.succ a)
let pred (Nativeint a) = Nativeint (Int64.pred a)
let abs (Nativeint a) = Nativeint (Int64.abs a)
let lognot (Nativeint a) = Nativeint (Int64.lognot a)
let add (Nativeint a) (Nativeint b) = Nativeint (Int64.add a b)
let sub (Nativeint a) (Nativeint b) = Nativeint (Int64.sub a b)
let mul (Nativeint a) (Nativeint b) = Nativeint (Int64.mul a b)
let div (Nativeint a) (Nativeint b) = Nativeint (Int64.div a b)
let rem (Nativeint a) (Nativeint b) = Nativeint (Int64.rem a b)
let unsigned_div (Nativeint a) (Nativeint b) = Nativeint (Int64.unsigned_div a b)
let unsigned_rem (Nativeint a) (Nativeint b) = Nativeint (Int64.unsigned_rem a b)
let logand (Nativeint a) (Nativeint b) = Nativeint (Int64.logand a b)
let logor (Nativeint a) (Nativeint b) = Nativeint (Int64.logor a b)
let logxor (Nativeint a) (Nativeint b) = Nativeint (Int64.logxor a b)
let shift_left (Nativeint a) count = Nativeint (Int64.shift_left a count)
let shift_right (Nativeint a) count = Nativeint (Int64.shift_right a count)
let shift_right_logical (Nativeint a) count = Nativeint (Int64.shift_right_logical a count)

let compare (Nativeint a : t) (Nativeint b : t) = Int64.compare a b
let unsigned_compare (Nativeint a : t) (Nativeint b : t) = Int64.unsigned_compare a b
let equal (Nativeint a : t) (Nativeint b : t) = Int64.equal a b
let min (a : t) (b : t) : t = if a <= b then a else b
let max (a : t) (b : t) : t = if a >= b then a else b

let of_int x = Nativeint (Int64.of_int x)
let of_int32 x = Nativeint (Int64.of_int32 x)
let of_float x = Nativeint (Int64.of_float x)
let to_int (Nativeint a) = Int64.to_int a
let unsigned_to_int (Nativeint a) = Int64.unsigned_to_int a
let to_int32 (Nativeint a) = Int64.to_int32 a
let to_float (Nativeint a) = Int64.to_float a
let to_string (Nativeint a) = Int64.to_string a
let format spec (Nativeint a) = Int64.format spec a
let of_string text = Nativeint (Int64._parse "Nativeint.of_string" 64 text)
let of_string_opt text = try Some (of_string text) with Failure _ -> None
