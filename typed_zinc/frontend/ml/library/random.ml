(* The generator of OCaml 4.13, so that a seed gives the same numbers: a lagged Fibonacci sequence
   with lags 55 and 24, seeded through MD5. *)

external _entropy : unit -> int = "entropy"

module State = struct
  type t = private { words : int array; mutable position : int }

  let make seeds =
    let seeds = if Array.length seeds = 0 then [| 0 |] else seeds in
    let words = Array.init 55 Fun.id and digest = ref "x" in
    for round = 0 to 54 + max 55 (Array.length seeds) do
      digest := Digest.string (!digest ^ string_of_int seeds.(round mod Array.length seeds));
      let word = String.fold_right (fun c n -> 256 * n + Char.code c) (String.sub !digest 0 4) 0 in
      words.(round mod 55) <- (words.(round mod 55) lxor word) land 0x3FFF_FFFF
    done;
    { words; position = 0 }

  let make_self_init () = make [| _entropy () |]
  let copy state = { state with words = Array.copy state.words }

  let bits state =
    let words = state.words and i = (state.position + 1) mod 55 in
    state.position <- i;
    words.(i) <- (words.((i + 24) mod 55) + (words.(i) lxor (words.(i) lsr 25))) land 0x3FFF_FFFF;
    words.(i)

  (* A draw from the last, incomplete run of [bound] numbers would be biased, and is thrown away. *)
  let rec _below bound largest draw state =
    let n = draw state in
    if n - n mod bound > largest - bound + 1 then _below bound largest draw state else n mod bound

  let int state bound =
    if bound <= 0 || bound > 0x3FFF_FFFF then invalid_arg "Random.int";
    _below bound 0x3FFF_FFFF bits state

  let int32 state (Int32 bound) =
    if bound <= 0 then invalid_arg "Random.int32";
    let draw state = let low = bits state in low lor ((bits state land 1) lsl 30) in
    Int32 (_below bound 0x7FFF_FFFF draw state)

  let full_int state bound =
    let narrow state =
      let low = bits state in
      ((bits state land 0x3FFF_C000) lsl 1) lor (low lsr 15)
    in
    let wide state =
      let low = bits state in
      let middle = bits state in
      ((((bits state land 0x3FFF_FE00) lsl 12) lor (middle lsr 9)) lsl 20) lor (low lsr 10)
    in
    if bound <= 0 then invalid_arg "Random.full_int"
    else if bound <= 0x3FFF_FFFF then int state bound
    else if bound <= 0x7FFF_FFFF then _below bound 0x7FFF_FFFF narrow state
    else _below bound max_int wide state

  let rec int64 state bound =
    if bound <= Int64.zero then invalid_arg "Random.int64";
    let low = bits state in
    let middle = bits state in
    let n = Int64._make ((bits state land 7) lsl 28) ((middle lsl 30) + low) in
    let rest = Int64.rem n bound in
    if Int64.sub n rest > Int64.succ (Int64.sub Int64.max_int bound) then int64 state bound
    else rest

  let nativeint state (Nativeint bound) = Nativeint (int64 state bound)

  let float state bound =
    let low = float_of_int (bits state) in
    let high = float_of_int (bits state) in
    (low /. 0x1p30 +. high) /. 0x1p30 *. bound

  let bool state = bits state land 1 = 0
end

let _state = ref (State.make [| 27182818 |])
let get_state () = State.copy !_state
let set_state state = _state := State.copy state
let full_init seeds = _state := State.make seeds
let init seed = full_init [| seed |]
let self_init () = init (_entropy ())
let bits () = State.bits !_state
let bool () = State.bool !_state
let int bound = State.int !_state bound
let full_int bound = State.full_int !_state bound
let int32 bound = State.int32 !_state bound
let int64 bound = State.int64 !_state bound
let nativeint bound = State.nativeint !_state bound
let float bound = State.float !_state bound
