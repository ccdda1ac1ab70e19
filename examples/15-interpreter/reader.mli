(** From text to terms. *)

exception Error of string

val term : string -> Syntax.t
