import io

import ipywidgets as widgets
import pandas as pd
import pytest
import xarray as xr

import irregularity as ir
from irregularity.io import export

import gallery
from support import needs_data

pytestmark = needs_data


@pytest.fixture(params=gallery.CASES)
def notebook(request):
    variables = gallery.build(request.param)
    yield variables
    variables["explorer"].close()


def extremes(control):
    if hasattr(control, "options"):
        options = [value for _, value in control.options]
        few = isinstance(control, widgets.Dropdown) and len(options) <= 8
        return options if few else [options[0], options[-1]]
    if isinstance(control.value, tuple):
        return [(control.min, control.min), (control.max, control.max)]
    if isinstance(control.value, bool):
        return [not control.value]
    if isinstance(control.value, str):
        return ["", "<b>?"]
    return [control.min, control.max] if hasattr(control, "min") else []


def test_the_gallery_is_complete():
    assert set(gallery.CASES) == set(ir.explorers.__all__) - {"Explorer"}


def test_the_code_for_the_view_gives_what_is_shown_and_downloaded(notebook):
    explorer, pasted = notebook["explorer"], {"x": notebook.get("x")}
    exec(explorer.code, pasted)
    assert explorer.results
    for name, shown in explorer.results.items():
        xr.testing.assert_identical(pasted[name], shown)
        whole = shown if isinstance(shown, xr.Dataset) else shown.to_dataset()
        xr.testing.assert_equal(xr.load_dataset(io.BytesIO(export.to_netcdf(shown))), whole)
        headings = pd.read_csv(io.BytesIO(export.to_csv(shown)), nrows=1).columns
        assert {heading.split(" (")[0] for heading in headings} >= set(whole.data_vars)


def test_no_extreme_of_a_control_gives_a_traceback(notebook):
    explorer = notebook["explorer"]
    for name, control in explorer.controls.items():
        usual = control.value
        for value in extremes(control):
            explorer.set(**{name: value})
            assert "should not" not in explorer.error, (name, value)
        explorer.set(**{name: usual})
        assert explorer.error == "", name
    for end in (0, -1):
        sliders = {n: c for n, c in explorer.controls.items() if "Slider" in type(c).__name__}
        explorer.set(**{name: extremes(control)[end] for name, control in sliders.items()})
        assert "should not" not in explorer.error, end
