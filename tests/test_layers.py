import ast
import graphlib
import subprocess
import sys

import pytest

from support import ROOT

PACKAGE = ROOT / "src/irregularity"
LAYERS = [
    "runtime", "kernels", "series", "engine", "measures", "binary", "signals", "io", "datasets",
    "inference", "study", "experiments", "plots", "widgets", "explorers", "figures", "app",
    "course", "commands",
]  # fmt: skip
FIRST_ALLOWED_IN = {
    "xarray": "series",
    "bokeh": "plots",
    "matplotlib": "plots",
    "ipywidgets": "widgets",
}


def imports(layer):
    for file in [*PACKAGE.glob(f"{layer}/**/*.py"), *PACKAGE.glob(f"{layer}.py")]:
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                parent = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                yield from ((file.name, (parent + a.name).split(".")) for a in node.names)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_one_way(layer):
    for file, (top, *rest) in imports(layer):
        needed = FIRST_ALLOWED_IN.get(top, layer)
        if top == "irregularity":  # the package itself comes after all that it exports
            needed = rest[0] if rest and rest != ["__version__"] else "commands"
        assert needed in LAYERS[: LAYERS.index(layer) + 1], file


def test_no_modules_import_each_other_in_a_circle():
    def name(file):
        return ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts)

    files = {name(file): file for file in PACKAGE.rglob("*.py") if file.stem != "__init__"}
    needs = {module: set() for module in files}
    for module, file in files.items():
        tree = ast.parse(file.read_text(encoding="utf-8"))
        tree.body = [part for part in tree.body if "if TYPE_CHECKING" not in ast.unparse(part)[:20]]
        for node in ast.walk(tree):
            if isinstance(node, ast.ImportFrom):
                needs[module] |= {node.module, *(f"{node.module}.{a.name}" for a in node.names)}
    assert "irregularity.engine.analysis" in needs["irregularity.engine.lazy"]
    graphlib.TopologicalSorter(needs).prepare()


def test_importing_loads_no_widgets_and_compiles_nothing():
    program = """
import gc, sys, numba
import irregularity
assert not {"bokeh", "ipywidgets", "anywidget", "wfdb"} & set(sys.modules)
ours = [d for d in gc.get_objects() if type(d) is numba.core.registry.CPUDispatcher]
assert ours and not any(d.signatures for d in ours)
"""
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
