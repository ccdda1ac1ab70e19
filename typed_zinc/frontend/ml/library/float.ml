type t = float
type fpclass = Stdlib.fpclass = FP_normal | FP_subnormal | FP_zero | FP_infinite | FP_nan

let zero = 0.
let one = 1.
let minus_one = -1.
let pi = 0x1.921fb54442d18p1
let epsilon = epsilon_float
let infinity = Stdlib.infinity
let neg_infinity = Stdlib.neg_infinity
let nan = Stdlib.nan
let max_float = Stdlib.max_float
let min_float = Stdlib.min_float

external add : float -> float -> float = "fadd"
external sub : float -> float -> float = "fsub"
external mul : float -> float -> float = "fmul"
external div : float -> float -> float = "fdiv"
external rem : float -> float -> float = "fmod"
external pow : float -> float -> float = "fpow"
external atan2 : float -> float -> float = "atan2"
external hypot : float -> float -> float = "hypot"
external copy_sign : float -> float -> float = "copysign"
external neg : float -> float = "fneg"
external abs : float -> float = "fabs"
external sqrt : float -> float = "sqrt"
external exp : float -> float = "exp"
external expm1 : float -> float = "expm1"
external log : float -> float = "log"
external log2 : float -> float = "log2"
external log10 : float -> float = "log10"
external log1p : float -> float = "log1p"
external sin : float -> float = "sin"
external cos : float -> float = "cos"
external tan : float -> float = "tan"
external asin : float -> float = "asin"
external acos : float -> float = "acos"
external atan : float -> float = "atan"
external sinh : float -> float = "sinh"
external cosh : float -> float = "cosh"
external tanh : float -> float = "tanh"
external acosh : float -> float = "acosh"
external asinh : float -> float = "asinh"
external atanh : float -> float = "atanh"
external cbrt : float -> float = "cbrt"
external exp2 : float -> float = "exp2"
external erf : float -> float = "erf"
external erfc : float -> float = "erfc"
external fma : float -> float -> float -> float = "fma"
external next_after : float -> float -> float = "next_after"
external floor : float -> float = "floor"
external ceil : float -> float = "ceil"
external ldexp : float -> int -> float = "ldexp"
external of_int : int -> float = "float_of_int"
external to_int : float -> int = "int_of_float"
external of_string : string -> float = "float_of_string"
external to_string : float -> string = "string_of_float"
external compare : t -> t -> int = "compare"

let of_string_opt text = float_of_string_opt text
let classify_float x : fpclass = Stdlib.classify_float x
let hash (x : t) = Hashtbl.hash x
let succ x = next_after x infinity
let pred x = next_after x neg_infinity
let frexp x = Stdlib.frexp x
let modf x = Stdlib.modf x
let equal a b = compare a b = 0
let is_nan (x : float) = x <> x
let is_finite x = abs x < infinity
let is_infinite x = abs x = infinity
let is_integer x = is_finite x && floor x = x
let sign_bit x = copy_sign 1. x < 0.
let trunc x = if x < 0. then ceil x else floor x

let round x =
  let whole = trunc x in
  if abs (x -. whole) >= 0.5 || is_nan x then whole +. copy_sign 1. x else whole

(* A NaN wins, and -0. is below 0. *)
let _below a b = a < b || (sign_bit a && not (sign_bit b))

let min (a : t) (b : t) : t =
  if is_nan a then a else if is_nan b then b else if _below a b then a else b

let max a b = if is_nan a then a else if is_nan b then b else if _below a b then b else a

let min_max (a : float) (b : float) : float * float = (min a b, max a b)

(* A number wins. *)
let min_num a b = if is_nan b then a else if is_nan a then b else min a b
let max_num (a : t) (b : t) : t = if is_nan b then a else if is_nan a then b else max a b

let min_max_num (a : float) (b : float) : float * float = (min_num a b, max_num a b)

module Array = struct
  include Stdlib.Array

  type t = floatarray

  let create count : t = Stdlib.Array.create_float count
  let mem_ieee (x : float) a = Stdlib.Array.exists (fun y -> x = y) a
  let map_to_array f (a : t) = Stdlib.Array.map f a
  let map_from_array f a : t = Stdlib.Array.map f a
end

module ArrayLabels = struct
  include Stdlib.ArrayLabels

  type t = floatarray

  let create count = Array.create count
  let mem_ieee x ~set = Array.mem_ieee x set
  let map_to_array ~f a = Array.map_to_array f a
  let map_from_array ~f a = Array.map_from_array f a
end
