from pathlib import Path

import pytest

from tests.library.building import imported, written
from typed_zinc.core import limits


@pytest.fixture(scope="session")
def path(tmp_path_factory):
    text = Path(__file__).with_name("sample.ml").read_text("utf-8")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(limits, "STACK_FRAMES", 100_000)  # Endless recursion ends sooner.
        return written(tmp_path_factory.mktemp("sample"), text)


@pytest.fixture(scope="session")
def lib(path):
    return imported(path)
