type t = char

external code : char -> int = "char_code"
external unsafe_chr : int -> char = "char_of_code"
external escaped : char -> string = "char_escaped"
external equal : t -> t -> bool = "equal"
let chr n = if n land 255 = n then unsafe_chr n else invalid_arg "Char.chr"
let compare (a : t) (b : t) = code a - code b

let lowercase_ascii c = if 'A' <= c && c <= 'Z' then unsafe_chr (code c + 32) else c
let uppercase_ascii c = if 'a' <= c && c <= 'z' then unsafe_chr (code c - 32) else c

(* These two also know the letters of Latin-1. *)
let _accented_capital n = 192 <= n && n <= 222 && n <> 215
let lowercase c = if _accented_capital (code c) then unsafe_chr (code c + 32) else lowercase_ascii c

let uppercase c =
  if _accented_capital (code c - 32) then unsafe_chr (code c - 32) else uppercase_ascii c
