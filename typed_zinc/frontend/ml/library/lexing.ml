(* Positions, which parsers written by hand borrow. What serves ocamllex is absent. *)

type position = { pos_fname : string; pos_lnum : int; pos_bol : int; pos_cnum : int }

let dummy_pos = { pos_fname = ""; pos_lnum = 0; pos_bol = 0; pos_cnum = -1 }

[@@@absent "
  lexbuf lex_tables from_channel from_string from_function set_position set_filename with_positions
  lexeme lexeme_char lexeme_start lexeme_end lexeme_start_p lexeme_end_p new_line flush_input
  sub_lexeme sub_lexeme_opt sub_lexeme_char sub_lexeme_char_opt engine new_engine"]
