(* The generator of OCaml 4.13, so that a seed gives the same numbers: a lagged Fibonacci sequence
   with lags 55 and 24, seeded through MD5. *)

external _md5 : string -> string = "md5"
external _entropy : unit -> int = "entropy"

let _seeded seeds =
  let seeds = if Array.length seeds = 0 then [| 0 |] else seeds in
  let state = Array.init 55 Fun.id and digest = ref "x" in
  for round = 0 to 54 + max 55 (Array.length seeds) do
    digest := _md5 (!digest ^ string_of_int seeds.(round mod Array.length seeds));
    let word = String.fold_right (fun c n -> 256 * n + Char.code c) (String.sub !digest 0 4) 0 in
    state.(round mod 55) <- (state.(round mod 55) lxor word) land 0x3FFF_FFFF
  done;
  state

let _state = ref (_seeded [| 27182818 |])
let _position = ref 0
let full_init seeds = _state := _seeded seeds; _position := 0
let init seed = full_init [| seed |]
let self_init () = init (_entropy ())

let bits () =
  let state = !_state and i = (!_position + 1) mod 55 in
  _position := i;
  state.(i) <- (state.((i + 24) mod 55) + (state.(i) lxor (state.(i) lsr 25))) land 0x3FFF_FFFF;
  state.(i)

(* A draw from the last, incomplete run of [bound] numbers would be biased, and is thrown away. *)
let rec int bound =
  if bound <= 0 || bound >= 1 lsl 30 then invalid_arg "Random.int";
  let draw = bits () in
  if draw - draw mod bound + bound > 1 lsl 30 then int bound else draw mod bound

let float bound =
  let low = float_of_int (bits ()) in
  let high = float_of_int (bits ()) in
  (low /. 0x1p30 +. high) /. 0x1p30 *. bound

let bool () = bits () land 1 = 0

[@@@absent "
  full_int int32 nativeint int64 get_state set_state"]
