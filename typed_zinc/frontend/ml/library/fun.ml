external id : 'a -> 'a = "%identity"
let const x _ = x
let flip f a b = f b a
let negate test x = not (test x)

[@@@absent "
  protect"]
