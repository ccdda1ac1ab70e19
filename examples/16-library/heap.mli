(** Persistent priority queues, as leftist heaps. *)

type 'a t
(** A queue of items, each with a priority. *)

type 'a entry = { priority : float; item : 'a }

exception Empty

val empty : 'a t

val push : priority:float -> 'a -> 'a t -> 'a t
(** A queue with one more item. The old queue is unchanged. *)

val pop : 'a t -> 'a entry * 'a t
(** The entry of least priority, and the others. Raises [Empty] if there is none. *)

val is_empty : 'a t -> bool

val fold : ('b -> 'a entry -> 'b) -> 'b -> 'a t -> 'b
(** Visit the entries, least priority first. *)
