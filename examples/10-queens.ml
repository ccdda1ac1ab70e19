(* Place eight queens on a chess board so that none attacks another.

   A board is the list of the columns of the queens placed so far, the latest row first. *)

let safe column board =
  let rec clear distance = function
    | [] -> true
    | queen :: earlier ->
      queen <> column && abs (queen - column) <> distance && clear (distance + 1) earlier
  in
  clear 1 board

(* Call [found] on every way to complete the board. *)
let search size found =
  let rec extend row board =
    if row = size then found (List.rev board)
    else
      for column = 0 to size - 1 do
        if safe column board then extend (row + 1) (column :: board)
      done
  in
  extend 0 []

let count size =
  let solutions = ref 0 in
  search size (fun _ -> incr solutions);
  !solutions

exception Solved of int list

let first size =
  match search size (fun board -> raise (Solved board)) with
  | () -> None
  | exception Solved board -> Some board

let draw board =
  let size = List.length board in
  let square queen column = if column = queen then "Q" else "." in
  List.iter (fun queen -> print_endline (String.concat " " (List.init size (square queen)))) board

let () =
  for size = 4 to 5 do
    Printf.printf "%d queens: %d solutions\n" size (count size)
  done;
  match first 8 with
  | Some board -> print_endline "8 queens, the first solution:"; draw board
  | None -> print_endline "8 queens: no solution"
