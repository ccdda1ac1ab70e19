from pathlib import Path

import pytest

from tests.library.building import imported, written


@pytest.fixture(scope="session")
def path(tmp_path_factory):
    text = Path(__file__).with_name("sample.ml").read_text("utf-8")
    return written(tmp_path_factory.mktemp("sample"), text)


@pytest.fixture(scope="session")
def lib(path):
    return imported(path)
