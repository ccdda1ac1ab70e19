import pytest

from typed_zinc.core.chain import Chain


def test_every_index_of_every_suffix_is_that_of_a_list():
    chain, items = None, []
    for item in range(70):
        chain, items = Chain(item, chain), [item, *items]
        assert [chain[i] for i in range(chain.depth)] == list(chain) == items


@pytest.mark.parametrize("index", [-1, 2, 9])
def test_an_index_out_of_range_is_refused(index):
    with pytest.raises(IndexError):
        Chain("a", Chain("b", None))[index]
