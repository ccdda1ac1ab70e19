(** Evaluation by value. Only this module knows what a value is made of. *)

type value

exception Stuck of string

val run : ?fuel:int -> Syntax.t -> value
(** Gives up after [fuel] calls. *)

val print : Format.formatter -> value -> unit
