type t = { re : float; im : float }

let zero = { re = 0.; im = 0. }
let one = { re = 1.; im = 0. }
let i = { re = 0.; im = 1. }
let neg z = { re = -.z.re; im = -.z.im }
let conj z = { z with im = -.z.im }
let add a b = { re = a.re +. b.re; im = a.im +. b.im }
let sub a b = { re = a.re -. b.re; im = a.im -. b.im }
let mul a b = { re = a.re *. b.re -. a.im *. b.im; im = a.re *. b.im +. a.im *. b.re }

(* Division, the norm and the root scale by the larger part, so that no square overflows. *)
let div a b =
  if abs_float b.re >= abs_float b.im then
    let ratio = b.im /. b.re in
    let scale = b.re +. ratio *. b.im in
    { re = (a.re +. ratio *. a.im) /. scale; im = (a.im -. ratio *. a.re) /. scale }
  else
    let ratio = b.re /. b.im in
    let scale = b.im +. ratio *. b.re in
    { re = (ratio *. a.re +. a.im) /. scale; im = (ratio *. a.im -. a.re) /. scale }

let inv z = div one z
let norm2 z = z.re *. z.re +. z.im *. z.im
let _stretch ratio = Stdlib.sqrt (1. +. ratio *. ratio)

let norm z =
  let x = abs_float z.re and y = abs_float z.im in
  if x = 0. then y
  else if y = 0. then x
  else if x >= y then x *. _stretch (y /. x)
  else y *. _stretch (x /. y)

let sqrt z =
  let x = abs_float z.re and y = abs_float z.im in
  let root size near ratio = Stdlib.sqrt size *. Stdlib.sqrt (0.5 *. (near +. _stretch ratio)) in
  let w = if x >= y then root x 1. (y /. x) else root y (x /. y) (x /. y) in
  if x = 0. && y = 0. then zero
  else if z.re >= 0. then { re = w; im = 0.5 *. z.im /. w }
  else { re = 0.5 *. y /. w; im = (if z.im >= 0. then w else -.w) }

let arg z = atan2 z.im z.re
let polar size angle = { re = cos angle *. size; im = sin angle *. size }
let exp z = polar (Stdlib.exp z.re) z.im
let log z = { re = Stdlib.log (norm z); im = arg z }
let pow a b = exp (mul b (log a))
