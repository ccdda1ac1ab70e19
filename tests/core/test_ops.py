"""The primitives where Python and OCaml part ways. Expected values are OCaml 4.13's on x86-64."""

import io
import math

import pytest

from typed_zinc.core import ops
from typed_zinc.core.values import MAX_INT, MIN_INT, PrimitiveError, Ref

INF = math.inf


@pytest.mark.parametrize(
    ("name", "args", "result"),
    [
        ("add", (MAX_INT, 1), MIN_INT),
        ("div", (-7, 2), -3),
        ("div", (MIN_INT, -1), MIN_INT),
        ("mod", (-7, 2), -1),
        ("lsl", (1, 62), MIN_INT),
        ("lsl", (1, 64), 1),
        ("lsr", (-1, 60), 7),
        ("lsr", (-1, 0), -1),
        ("asr", (-8, 1), -4),
        ("fdiv", (1.0, -0.0), -INF),
        ("fpow", (-0.0, -1.0), -INF),
        ("fpow", (-1e300, 3.0), -INF),
        ("fmod", (-7.0, 2.0), -1.0),
        ("exp", (1e3,), INF),
        ("sinh", (-1e3,), -INF),
        ("log", (0.0,), -INF),
        ("ceil", (-0.5,), -0.0),
        ("floor", (INF,), INF),
        ("int_of_float", (-2.9,), -2),
        ("int_of_float", (math.nan,), 0),
        ("string_of_float", (100.0,), b"100."),
        ("string_of_float", (1e20,), b"1e+20"),
        ("string_of_float", (-INF,), b"-inf"),
        ("format_int", (b"%x", -1), b"7fffffffffffffff"),
        ("format_int", (b"%+05d", 7), b"+0007"),
        ("format_int", (b"%#.5o", 9), b"00011"),
        ("format_int64", (b"%u", -1, 2**32 - 1), b"18446744073709551615"),
        ("halves_of_string", (32, b"0xFFFFFFFF"), [-1, 2**32 - 1]),
        ("format_float", (b"%.0h", 1.5), b"0x2p+0"),
        ("ldexp", (1.0, 2**32), 1.0),
        ("fma", (0.1, 10.0, -1.0), 2.0**-54),
        ("single_bits", (-1e300,), -0x80_0000),
        ("format_int", (b"%#o", 8), b"010"),
        ("format_int", (b"%-6.3d", -4), b"-004  "),
        ("format_int", (b"%#d", 1234567), b"1_234_567"),
        ("format_int", (b"%+#d", 123456), b"+123456"),
        ("format_float", (b"%08.2f", -2.5), b"-0002.50"),
        ("format_float", (b"%06f", INF), b"000inf"),
        ("format_float", (b"%F", -INF), b"neg_infinity"),
        ("int_of_string", (b"-0b1_1",), -3),
        ("int_of_string", (b"0x7fffffffffffffff",), -1),
        ("int_of_string", (b"-4611686018427387904",), MIN_INT),
        ("float_of_string", (b"0x1.8p1",), 3.0),
        ("float_of_string", (b" 1_0.",), 10.0),
        ("string_escaped", (b"'\"\n\xe9",), b"'\\\"\\n\\233"),
        ("char_escaped", ("'",), b"\\'"),
        ("string_get", (b"\xe9", 0), "\xe9"),
        ("compare", (math.nan, -INF), -1),
        ("compare", ([2], [1, 1]), -1),
        ("equal", (math.nan, math.nan), False),
        ("same", (2**40, int("1099511627776")), True),
        ("same", (Ref(1), Ref(1)), False),
        ("same", ([], []), True),
    ],
)
def test_a_result(name, args, result):
    assert repr(getattr(ops, name)(*args)) == repr(result)


@pytest.mark.parametrize(
    ("name", "args"),
    [("fdiv", (0.0, 0.0)), ("sqrt", (-1.0,)), ("log", (-1.0,)), ("acos", (2.0,)), ("sin", (INF,))],
)
def test_an_invalid_operation_gives_nan(name, args):
    assert math.isnan(getattr(ops, name)(*args))


NOT_INTEGERS = [b"", b"-", b" 1", b"1\n", b"_1", b"0x", b"0b2", b"1e3", b"4611686018427387904"]


@pytest.mark.parametrize(
    ("name", "args", "raised"),
    [
        ("div", (1, 0), "Division_by_zero"),
        ("array_get", ([1], -1), 'Invalid_argument("index out of bounds")'),
        ("array_sub", ([1], 1, 1), 'Invalid_argument("Array.sub")'),
        ("string_get", (b"a", -1), 'Invalid_argument("index out of bounds")'),
        ("string_sub", (b"a", 0, -1), 'Invalid_argument("String.sub / Bytes.sub")'),
        *[("int_of_string", (text,), 'Failure("int_of_string")') for text in NOT_INTEGERS],
        ("int_of_string", (b"9" * 5000,), 'Failure("int_of_string")'),
        *[
            ("float_of_string", (text,), 'Failure("float_of_string")')
            for text in (b"1 ", b"\xff", b".")
        ],
    ],
)
def test_an_exception(name, args, raised):
    with pytest.raises(PrimitiveError) as error:
        getattr(ops, name)(*args)
    assert str(error.value) == raised


@pytest.mark.parametrize(("fresh", "value"), [(ops.fresh_string, b"a"), (ops.fresh_float, 1.0)])
def test_a_fresh_value_is_equal_and_not_the_same(fresh, value):
    assert fresh(value) == value
    assert not ops.same(fresh(value), value)


def test_streams_carry_bytes(monkeypatch, capsysbinary):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"\xff\r\nab")))
    ops.print_string(ops.input_line(None))
    ops.prerr_string(ops.input_char(None).encode() + ops.input_line(None))
    with pytest.raises(PrimitiveError, match="End_of_file"):
        ops.input_line(None)
    assert tuple(capsysbinary.readouterr()) == (b"\xff\r", b"ab")


def test_streams_may_take_only_text(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.StringIO("é\n"))
    monkeypatch.setattr("sys.stdout", stdout := io.StringIO())
    ops.print_string(ops.input_line(None))
    assert stdout.getvalue() == "é"


def test_halt_takes_the_low_byte_of_the_status():
    with pytest.raises(SystemExit) as halted:
        ops.halt(-1)
    assert halted.value.code == 255
