"""The inputs of the rows other than `run`, most of them of any size."""

from __future__ import annotations

from typing import Final

SORT_ML: Final = """\
let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
let rec insert x = function y :: rest when y < x -> y :: insert x rest | list -> x :: list
let sorted = List.fold_right insert (List.init 700 (fun i -> i * 11 mod 700)) []
let () = Printf.printf "%b %d" (sorted = List.init 700 Fun.id) (fib 24)
"""

_MODULE: Final = """\
type 'a tree# = Leaf# | Node# of 'a tree# * 'a * 'a tree#
type tally# = { mutable count# : int; name# : string }
let rec insert# x = function
  | Leaf# -> Node# (Leaf#, x, Leaf#)
  | Node# (l, y, r) -> if x < y then Node# (insert# x l, y, r) else Node# (l, y, insert# x r)
let rec size# = function Leaf# -> 0 | Node# (l, _, r) -> size# l + 1 + size# r
let run# n =
  let tally = { count# = run@ n; name# = "#" } in
  for k = 1 to n do tally.count# <- tally.count# + size# (insert# k Leaf#) done;
  tally.count# + String.length tally.name#"""
"""Ten lines, where # is their number and @ is that of the ten before."""


def definitions_zinc(instructions: int) -> str:
    """Functions of 17 instructions that each call the one before, padded to the length."""
    functions, spare = divmod(instructions - 9, 17)
    lines = ["Reduce(Grab; Access(0); Return); SetGlobal(f0)"]
    for i in range(functions):
        lines.append(
            "Reduce(Grab; Int(0); Access(0); Prim(lt); Branch(Int(0); Return); "
            f"Reduce(Access(0); Int({i}); Add; Return); Push; GetGlobal(f{i}); Return); "
            f"SetGlobal(f{i + 1})"
        )
    return "\n".join(
        [*lines, *["Int(0)"] * spare, f"Int(1); Push; GetGlobal(f{functions}); Return"]
    )


def environment_zinc(depth: int, instructions: int) -> str:
    """A function of `depth` arguments that adds them up, round and round."""
    terms = (instructions - depth - 2) // 2
    sums = [f"Access({i % depth}); Add" for i in range(terms)]
    return "\n".join([*["Grab"] * depth, "Int(0)", *sums, "Return"])


def sum_zinc(instructions: int) -> str:
    """Code whose environment is empty and whose local stack holds one or two integers."""
    return "\n".join(["Int(0)", *["Int(1); Add"] * ((instructions - 2) // 2), "Return"])


def library_ml(lines: int) -> str:
    """Data types, matches, records, polymorphism and loops, ten lines at a time."""
    parts = ["let run0 n = n"]
    parts += [_MODULE.replace("#", str(i + 1)).replace("@", str(i)) for i in range(lines // 10)]
    return "\n".join([*parts, f"let () = print_int (run{lines // 10} 2)"])


def library_lam(lines: int) -> str:
    """One definition to a line, half of them polymorphic."""
    parts = ["let f0 x = x + 1 in"]
    for i in range(1, lines // 2 + 1):
        parts.append(f"let twice{i} f x = f (f x) in")
        parts.append(
            f"let rec f{i} n = if n < {i} then twice{i} (\\x. x * 2) n else f{i - 1} (n - 1) in"
        )
    return "\n".join([*parts, f"f{lines // 2} 3"])
