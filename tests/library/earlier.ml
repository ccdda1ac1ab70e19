external log : string -> unit = "log"

type shape = Dot | Circle of { mutable r : float } | Tag of char * bool option
type rows = shape list

exception Bad of string

let () = log "started"
let grow shape ~by = match shape with Circle c -> c.r <- c.r +. by | _ -> raise (Bad "Dot")
let bump cells = incr cells.(0)

module M = struct
  let limits = ([ 1; 2 ], "é", -0x100_0000_0000L, 7l)
  let rec map f = function [] -> [] | x :: rest -> f x :: map f rest
  let same a b = a = b
  let hash x = Hashtbl.hash x
end
