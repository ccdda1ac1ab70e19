"""ZINC code as data: its syntax, typing rules, text format, compiler and machine."""
