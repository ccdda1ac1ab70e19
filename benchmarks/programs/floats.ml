(* Floats: the points of a grid that lie in the Mandelbrot set. *)
let scale = 3

let inside cx cy =
  let rec go x y n =
    n = 0
    || (x *. x) +. (y *. y) <= 4.0
       && go ((x *. x) -. (y *. y) +. cx) ((2.0 *. x *. y) +. cy) (n - 1)
  in
  go 0.0 0.0 100

let () =
  let count = ref 0 and per_unit = float_of_int (200 * scale) in
  for i = 0 to (500 * scale) - 1 do
    for j = 0 to (500 * scale) - 1 do
      if inside ((float_of_int i /. per_unit) -. 2.0) ((float_of_int j /. per_unit) -. 1.25) then
        incr count
    done
  done;
  Printf.printf "%d\n" !count
