(* Arrays and for loops: the sieve of Eratosthenes, and a product of matrices. *)
let scale = 6

let primes limit =
  let composite = Array.make (limit + 1) false and count = ref 0 in
  for i = 2 to limit do
    if not composite.(i) then begin
      incr count;
      let j = ref (i * i) in
      while !j <= limit do
        composite.(!j) <- true;
        j := !j + i
      done
    end
  done;
  !count

let product n a b =
  let c = Array.make_matrix n n 0 in
  for i = 0 to n - 1 do
    let row = a.(i) in
    for j = 0 to n - 1 do
      let sum = ref 0 in
      for k = 0 to n - 1 do
        sum := !sum + (row.(k) * b.(k).(j))
      done;
      c.(i).(j) <- !sum
    done
  done;
  c

let () =
  let n = 170 + (50 * scale) in
  let a = Array.init n (fun i -> Array.init n (fun j -> (i * j) mod 17)) in
  let c = product n a a in
  Printf.printf "%d %d\n" (primes (3_000_000 * scale)) c.(n - 1).(n - 2)
