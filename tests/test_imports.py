"""No modules import each other in a circle, even inside a function or for the type checker."""

from graphlib import CycleError, TopologicalSorter

import grimp
import pytest


def test_there_is_no_circle_of_imports():
    graph = grimp.build_graph("typed_zinc", cache_dir=None)
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    TopologicalSorter(imports).prepare()
    imports["typed_zinc.core.errors"].add("typed_zinc.program")
    with pytest.raises(CycleError):
        TopologicalSorter(imports).prepare()
