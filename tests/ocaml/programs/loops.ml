(* Bounds are read once, and a loop may end at max_int. *)
let () = for i = 1 to 3 do print_int i done; for i = 3 downto 1 do print_int i done
let () = for i = 1 to 0 do print_int i done; for i = 0 downto 1 do print_int i done
let limit = ref 3
let () = for i = 1 to !limit do incr limit; print_int i done
let () = for i = max_int - 1 to max_int do print_int (i land 1) done
let () = for i = min_int + 1 downto min_int do print_int (i land 1) done
let () = while decr limit; !limit > 2 do for j = 4 to !limit do print_int j done done
let () = try while true do incr limit; if !limit = 9 then raise Exit done with Exit -> print_int !limit
