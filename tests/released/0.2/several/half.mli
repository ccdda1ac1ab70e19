type t

val value : t
val double : t -> int
