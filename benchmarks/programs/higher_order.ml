(* Closures: a compiler of expressions to functions, Church numerals, and folds. *)
let scale = 22

type expr = X | Num of int | Add of expr * expr | Mul of expr * expr

let binary op f g = fun x -> op (f x) (g x)

let rec compile = function
  | X -> fun x -> x
  | Num n -> fun _ -> n
  | Add (a, b) -> binary (fun u v -> (u + v) mod 10007) (compile a) (compile b)
  | Mul (a, b) -> binary (fun u v -> u * v mod 10007) (compile a) (compile b)

let rec horner n = if n = 0 then Num 1 else Add (Mul (horner (n - 1), X), Num n)
let compose f g x = f (g x)
let rec power f n = if n = 0 then fun x -> x else compose f (power f (n - 1))
let rec fold f acc low high = if low > high then acc else fold f (f acc low) (low + 1) high

let () =
  let polynomial = compile (horner 20) in
  let step = power (power (fun x -> (x * 3) mod 65537) 10) 10 in
  Printf.printf "%d %d\n"
    (fold (fun sum x -> sum + polynomial x) 0 1 (60_000 * scale))
    (fold (fun sum x -> sum + step x) 0 1 (20_000 * scale))
