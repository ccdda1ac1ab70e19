(* Names that mean something to Python, or to an emitted module, mean nothing here. *)
type list' = None' | True | False | Code of int | Cons of list' * list' | Nil | Value | Any
type def = { pass : int; self : string; __class__ : bool }
type bytes' = Fn of def
exception Exception of int
exception StopIteration
let lambda x' x_ = x' - x_
let import, global, yield, del = 1, 2, 3, 4
let run push = push + import and ret = global and __name__ = yield and int = del
let x' = 1 and x_ = 2 and x'' = 3 and x_prime = 4
let rec size = function Cons (a, b) -> size a + size b | Code n -> n | True -> 1 | _ -> 0
let () = print_int (lambda (run ret) __name__ + int + x' + x_ * x'' * x_prime)
let () = print_int (size (Cons (True, Cons (Code 5, False))))
let (Fn print) = Fn { pass = 1; self = "\"\"\"'''{x}\\N\nimport os # type: ignore"; __class__ = true }
let () = try print_string print.self; raise StopIteration with Exception _ -> () | StopIteration -> print_int print.pass
