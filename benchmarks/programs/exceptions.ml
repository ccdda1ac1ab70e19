(* Exceptions for control: backtracking over coins, and an early exit from a loop. *)
let scale = 14

exception No_change
exception Factor of int

let rec change coins amount =
  match coins with
  | _ when amount = 0 -> 0
  | [] -> raise No_change
  | coin :: rest when coin > amount -> change rest amount
  | coin :: rest -> ( try 1 + change coins (amount - coin) with No_change -> change rest amount)

let least_factor n =
  try
    for d = 2 to 20 do
      if n mod d = 0 then raise (Factor d)
    done;
    0
  with Factor d -> d

let () =
  let coins = ref 0 and factors = ref 0 in
  for amount = 1 to 560 + (40 * scale) do
    coins := !coins + try change [ 50; 26; 14; 6 ] amount with No_change -> 0
  done;
  for n = 1 to 500_000 * scale do
    factors := !factors + least_factor n
  done;
  Printf.printf "%d %d\n" !coins !factors
