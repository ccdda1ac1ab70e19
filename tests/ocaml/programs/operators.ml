(* An operator's first character gives its precedence and its side. *)
let ( +| ) a b = "(" ^ a ^ "+" ^ b ^ ")"
let ( *| ) a b = "(" ^ a ^ "*" ^ b ^ ")"
let ( **| ) a b = "(" ^ a ^ "**" ^ b ^ ")"
let ( @| ) a b = "(" ^ a ^ "@" ^ b ^ ")"
let ( <=> ) a b = "(" ^ a ^ "=" ^ b ^ ")"
let ( !! ) a = "!" ^ a
let ( >> ) f g x = g (f x)
let ( >>= ) o f = match o with None -> None | Some x -> f x
let () = print_endline ("a" +| "b" +| "c" *| "d" **| "e" **| !!"f" @| "g" @| "h" <=> "i" <=> "j")
let () = 3 |> (succ >> string_of_int) |> print_endline; print_endline @@ string_of_int @@ 1 + 2
let _ = Some 1 >>= fun a -> Some 2 >>= fun b -> Some (print_int (a + b))
let () = let ( + ) = ( - ) and ( mod ) a _ = a in print_int (5 + 3 mod 2)
let () = let ( && ) a b = a || b in print_string (string_of_bool (true && (print_char '!'; false)))
