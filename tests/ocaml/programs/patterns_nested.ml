type r = { key : int option; rest : int list }
let list = function [] -> 0 | [x] -> x | [x; y] -> x + y | x :: _ :: z :: _ -> x * z
let array = function [||] -> 0 | [| x |] -> x | [| 1; y |] -> y | [| _; _; z |] -> z | _ -> -1
let deep = function
  | Some { key = Some 1; rest = [] }, _ -> 1
  | Some { key = None; rest = x :: _ }, [| Some (y, "y") |] -> x + y
  | Some { rest = [_; x]; _ }, _ -> x
  | _ -> 0
let cell { contents = (a, _) } = a
let () = print_int (list [2; 3]); print_int (list [2; 3; 4; 5]); print_int (array [| 1; 7 |]); print_int (array [| 2; 7 |])
let r = Some { key = None; rest = [3; 4] }
let () = print_int (deep (r, [| Some (5, "y") |])); print_int (deep (r, [| Some (5, "n") |])); print_int (cell (ref (6, ())))
