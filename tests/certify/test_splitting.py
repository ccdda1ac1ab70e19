"""The parts of a certificate are refused exactly where the whole is."""

from tests.certify.test_agreement import population
from tests.certify.test_emitter import deep
from typed_zinc.certify import certify_code
from typed_zinc.certify.checkers import errors_in
from typed_zinc.certify.splitting import split


def test_the_errors_of_the_parts_are_those_of_the_whole():
    texts = [certify_code(unit).text for unit in population(4, 25, extended=True, size=20)]
    honest = deep(20, 17).text
    texts += [
        honest,
        honest.replace("= pop(top())", "= top()"),
        honest.replace("let(c2)", "let(c0)"),
        honest.replace("\nc0: ", "\nc43: Code[Nil, Nil, bool] = c42\nc0: "),
    ]
    wholes = errors_in(texts)
    found = iter(errors_in([part for text in texts for part in split(text, 3)]))
    for text, whole in zip(texts, wholes, strict=True):
        assert {line for _ in range(3) for line in next(found)} == set(whole), text
    assert [bool(errors) for errors in wholes[-4:]] == [False, True, True, True]
    assert 5 < sum(map(bool, wholes)) < len(wholes) - 3


def test_each_part_has_its_share():
    text = deep(300, 298).text
    assert all(part.count(" = ") < 0.3 * text.count(" = ") for part in split(text, 4))
