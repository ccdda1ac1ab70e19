"""OCaml's inference, on the syntax tree."""
