"""A certificate holds at every instance of its program's type."""

import pytest

from tests.support import assert_rejected_where_marked, cli
from typed_zinc.certify import certify, certify_code, verify
from typed_zinc.core.errors import IllTypedError
from typed_zinc.core.types import INT, TVar, arrow
from typed_zinc.program import Program
from typed_zinc.zinc.rules import infer

TYPES = {
    r"\x y. x": "Fn[A, Fn[B, A]]",
    r"\(x:int) y. y": "Fn[int, Fn[A, A]]",
    r"let same x = x in \y. if same true then same y else y": "Fn[A, A]",
    r"let same x = x in \y. (\n. same y) (same 1)": "Fn[A, A]",
    r"let rec loop x = loop x in loop": "Fn[A, B]",
    r"\x. pair (cons x nil) (cons 1 nil)": "Fn[A, T_pair[T_list[A], T_list[int]]]",
    r"\a b c d e f. a": "Fn[A, Fn[B, Fn[C, Fn[D, Fn[E, Fn[F, A]]]]]]",
}


def module(text):
    return certify(Program.parse(text))


def test_a_module_is_generic_in_the_variables_of_the_type():
    certificates = [module(text) for text in TYPES]
    for certificate, type_ in zip(certificates, TYPES.values(), strict=True):
        assert f"def principal() -> Code[Nil, Nil, {type_}]:" in certificate.text
    assert all(verify(certificates))
    assert certificates[0].run(checked=True)(True)(b"") is True
    assert "principal" not in module(r"let same x = x in same 1").text


@pytest.mark.parametrize("count", [30, 70])
def test_a_deep_type_is_a_generic_class_whose_instance_needs_no_inference(count):
    certificate = module(f"\\{' '.join(f'x{i}' for i in range(count))}. x0")
    arguments, call = ", ".join(["bytes"] + ["int"] * (count - 1)), '(b"")' + "(1)" * (count - 1)
    uses = f"""
from typed_zinc import run
right: bytes = run(Principal[{arguments}]()()){call}
wrong: int = run(Principal[{arguments}]()()){call}  # rejected
"""
    assert_rejected_where_marked(certificate.text + uses)
    value = certificate.run(checked=True)
    for number in range(count):
        value = value(number + 5)
    assert value == 5


def test_mypy_checks_every_instance_and_an_importer_may_choose_one():
    constant = module(r"\x y. x").text
    uses = """
at_bool: Code[Nil, Nil, Fn[bool, Fn[bytes, bool]]] = principal()
swapped: Code[Nil, Nil, Fn[bool, Fn[bytes, bytes]]] = principal()  # rejected
"""
    # At int -> int -> int, either argument would do.
    forged = "".join(
        line.replace("access(1,", "access(0,") + "  # rejected" * ("access(1," in line) + "\n"
        for line in constant.splitlines()
    )
    assert "# rejected" in forged
    assert_rejected_where_marked(constant + uses, forged)


def test_code_that_is_less_general_than_its_result_is_refused_by_both():
    unit = Program.parse("Grab; Access(0); Int(1); Add; Return", "zinc").code
    a = TVar()
    general, ground = unit._replace(result=arrow(a, a)), unit._replace(result=arrow(INT, INT))
    assert [bool(v) for v in verify([certify_code(general), certify_code(ground)])] == [False, True]
    with pytest.raises(IllTypedError, match=r"Add requires int·int .* holds int·'a"):
        infer(general).require()
    assert a.link is None


def test_a_deep_variable_reaches_no_signature():
    def nest(depth):
        return certify(Program.parse(f"Grab; Access(0); {'Prim(ref);' * depth} Return", "zinc"))

    assert ["rincipal" in nest(depth).text for depth in (5, 40)] == [True, False]
    assert all(verify([nest(40), module(rf"\x y. {'pair x (' * 40}y{')' * 40}")]))


def test_derive_shows_the_variables():
    assert ": 'a -> 'b -> 'a" in cli("derive", "-e", r"\x y. x").out
