"""Files as people save them, damaged files, and programs at the limits."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import cli
from typed_zinc import ZincError
from typed_zinc.certify import certify
from typed_zinc.core import limits
from typed_zinc.program import Program

CLEAN = {
    "lam": "-- é\nlet été = 6 in\n(\\x. x * été) 7\n",
    "zinc": "-- é\nInt(40) · Int(2)\nAdd · Return\n",
    "ml": "(* é *)\nlet x = 6\nlet () = print_int (x * 7); print_newline ()\n",
}
SAVED = {
    "utf-8": lambda text: text.encode(),
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16 little-endian": lambda text: ("\ufeff" + text).encode("utf-16-le"),
    "utf-16 big-endian": lambda text: ("\ufeff" + text).encode("utf-16-be"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no-break spaces": lambda text: text.replace(" ", "\xa0").encode(),
}


@pytest.mark.parametrize("language", CLEAN)
@pytest.mark.parametrize("form", SAVED)
def test_every_form_gives_the_clean_files_result(tmp_path, language, form):
    (path := tmp_path / f"PROGRAM.{language.upper()}").write_bytes(SAVED[form](CLEAN[language]))
    assert cli("run", path) == (0, "42\n", "")


def doubling(times):
    steps = [rf"d{n + 1} = \k. k d{n} d{n}" for n in range(times)]
    return f"let d0 = 1; {'; '.join(steps)} in d{times}".encode()


DEEP = limits.NESTING + 5
REFUSED = {
    "empty.lam": (b"", "empty"),
    "empty.zinc": (b" \n-- nothing\n", "empty"),
    "binary.lam": (bytes(range(256)), "binary"),
    "unmarked-utf-16.zinc": ("Int(1); Return".encode("utf-16-le"), "byte-order mark"),
    "large.lam": (b" " * limits.SOURCE_BYTES + b"1", "10 MB"),
    "brackets.lam": (b"(" * 1_000_000, "nesting limit"),
    "lambdas.lam": (b"\\x. " * DEEP + b"x", "nesting limit"),
    "blocks.zinc": (b"Reduce(" * DEEP + b"Int(1); Return" + b"); Return" * DEEP, "nesting limit"),
    "literal.lam": (b"1" * 100_000, "out of range"),
    "doubling.lam": (doubling(30), "size limit"),
    "doubling.zinc": (
        b"type ('a, 'b) two = Two of 'a * 'b\nGrab\n"
        + b"Access(0); Access(0); Make(Two); Let\n" * 30
        + b"Access(0); Return",
        "size limit",
    ),
    "identities.lam": (b"(\\x. x) " * 32 + b"1", "size limit"),
    "escape.lam": (b"1 + \x1b[2J", r"\x1b"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_a_refusal_is_brief_and_names_its_cause(tmp_path, name):
    content, cause = REFUSED[name]
    (path := tmp_path / name).write_bytes(content)
    code, out, err = cli("run", path)
    assert (code, out) == (1, "")
    assert cli("check", path).code == 1
    assert err.startswith(f"{path}:")
    assert cause in err
    assert len(err) < 700
    assert "\x1b" not in err


N = limits.NESTING - 1
AT_THE_LIMITS = {
    "brackets.lam": ("(1 + " * N + "0" + ")" * N, N),
    "arguments.lam": ("let f = \\x. x + 1 in " + "f (" * (N - 1) + "0" + ")" * (N - 1), N - 1),
    "values.lam": ("let x = " * N + "7" + " in x" * N, 7),
    "curried.lam": ("(" + "\\x. " * (N - 1) + "x)" + " 3" * (N - 1), 3),
    "lets.lam": ("(\\a x. " + "let x = x in " * 2 * N + "a + x) 2 3", 5),
    "sum.lam": ("0" + " - 1" * 2 * N, -2 * N),
    "blocks.zinc": ("Reduce(" * N + "Int(1); Return" + "); Return" * N, 1),
}


@pytest.mark.parametrize("name", AT_THE_LIMITS)
def test_deep_and_long_programs_run(tmp_path, name):
    text, value = AT_THE_LIMITS[name]
    (path := tmp_path / name).write_text(text)
    assert cli("run", "--machine", "zinc", path) == (0, f"{value}\n", "")


@pytest.mark.parametrize("name", ["brackets.lam", "lets.lam", "blocks.zinc"])
def test_deep_and_long_programs_are_printed_and_emitted(name):
    text, value = AT_THE_LIMITS[name]
    program = Program.parse(text, name.split(".")[1])
    assert certify(program).run() == value


def test_a_type_too_deep_for_a_checker_is_refused_by_name():
    nest = "Int(1);" + "Prim(ref);" * (limits.CERTIFIED_TYPE_NODES + 1) + "Return"
    code, _, err = cli("verify", "--lang", "zinc", "-e", nest)
    assert code == 1
    assert "that no class can name" in err


SAMPLES = [
    ("lam", r"let rec f n = if n <= 0 then 1 else n * f (n - 1); g = \x:int -> int. x in g f 5"),
    (
        "zinc",
        "type 'a t = A | B of 'a * 'a t\nMake(A) · Case(B, Return) · Const(\"x\\n\") · Return",
    ),
    ("ml", 'type t = A of int\nlet f (A n) = n + 1 (* c *)\nlet () = Printf.printf "%d" (f (A 1))'),
]
SCRAPS = st.sampled_from([*"()*-\\\"'·;.:|_\n\0λ9", "let", "in", "Return", "type", "(*", "--"])


@settings(max_examples=400)
@given(st.sampled_from(SAMPLES), st.data())
def test_damaged_text_gets_a_diagnosis(sample, data):
    language, text = sample
    for _ in range(data.draw(st.integers(1, 3))):
        start = data.draw(st.integers(0, len(text)))
        end = start + data.draw(st.integers(0, 6))
        text = text[:start] + data.draw(SCRAPS | st.text(max_size=2)) + text[end:]
    program = Program.parse(text, language, name="damaged")
    try:
        assert not program.typing.faults or language == "zinc"
    except ZincError as error:
        assert str(error).startswith("damaged:")
        assert error.exit_code == 1
