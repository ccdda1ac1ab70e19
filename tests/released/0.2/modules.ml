module Names = Map.Make (String)

module Scaled (By : sig val factor : int end) : sig val scale : ?plus:int -> int -> int end = struct
  let scale ?(plus = 0) n = (n * By.factor) + plus
end

module Double = Scaled (struct let factor = Int64.to_int 2L end)

let table = lazy (Names.singleton "n" 20)
let () = Format.printf "@[%d@]@." (Double.scale ~plus:2 (Names.find "n" (Lazy.force table)))
