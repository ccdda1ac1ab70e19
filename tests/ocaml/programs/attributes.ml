[@@@warning "-a"]
type t = A [@deprecated] | B of (int [@boxed]) [@@warning "-37"]
type r = { x : int [@default 1] }
exception Stop [@@ocaml.doc "Stop."]
let[@inline] rec count n = if n = 0 then 0 else (count [@tailcall]) (n - 1) [@@inline never]
let get = function[@warning "-8"] (B n [@note]) -> n
let () = print_int (count 3 + get (B 2) + ({ x = 1 } [@note 1 + "a"]).x)
