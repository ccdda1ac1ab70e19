type term = Name of string | Call of term * term list

let rec print ppf = function
  | Name name -> Format.pp_print_string ppf name
  | Call (f, args) ->
    let pp_sep ppf () = Format.fprintf ppf ",@ " in
    Format.fprintf ppf "@[<hv 2>%a(@,%a@;<0 -2>)@]" print f (Format.pp_print_list ~pp_sep print) args

let () =
  Format.set_margin 20;
  at_exit (fun () -> print_endline "at exit");
  Format.printf "@[%a" print (Call (Name "outer", [ Call (Name "f", [ Name "x" ]); Name "a_long_name" ]));
  failwith "the boxes are still closed and flushed"
