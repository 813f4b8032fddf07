import inspect
import io
import re

import ipywidgets as widgets
import pandas as pd
import pytest
import xarray as xr
from numpydoc.docscrape import NumpyDocString

import irregularity as ir
from irregularity.explorers import registry
from irregularity.io import export

from support import DATA, crashed

SPECS = registry.explorers()
SIMULATED = not (DATA / "afdb").is_dir()


@pytest.fixture(params=SPECS, scope="module")
def spec(request):
    return SPECS[request.param]


@pytest.fixture(scope="module")
def explorer(spec):
    explorer_widget = ir.explorers.Explorer(spec.example(simulated=SIMULATED))
    yield explorer_widget
    explorer_widget.close()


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


def listed_names(text):
    """Return the names that come before the colon in each item of a bulleted list."""
    return set(re.findall(r"``(\w+)``", " ".join(re.findall(r"^- ([^:]*):", text, re.MULTILINE))))


def test_its_example_can_be_simulated_and_its_spec_names_valid_controls(
    spec, tmp_path, monkeypatch
):
    monkeypatch.setenv("IRREGULARITY_DATA", str(tmp_path))
    monkeypatch.setenv("IRREGULARITY_CACHE", str(tmp_path))
    slider = spec.example(simulated=True).controls[spec.slider]
    assert slider.kind in ("int_slider", "float_slider", "selection_slider")


def test_the_printed_code_reproduces_the_results_and_the_downloads(explorer):
    pasted = dict(explorer._scene.inputs)
    exec(explorer.code, pasted)
    assert explorer.results
    for name, result in explorer.results.items():
        xr.testing.assert_identical(pasted[name], result)
        dataset = result if isinstance(result, xr.Dataset) else result.to_dataset()
        xr.testing.assert_equal(xr.load_dataset(io.BytesIO(export.to_netcdf(result))), dataset)
        headings = pd.read_csv(io.BytesIO(export.to_csv(result)), nrows=1).columns
        assert {heading.split(" (")[0] for heading in headings} >= set(dataset.data_vars)


def test_it_has_a_question_and_few_visible_controls_and_panels(spec, explorer):
    scene = explorer._scene
    in_view = [
        name
        for name in scene.primary_controls or scene.controls
        if scene.controls[name].is_visible(scene.values())
    ]
    assert scene.question.endswith("?")
    assert spec.slider in in_view
    assert len([name for name in in_view if scene.controls[name].kind != "play_button"]) <= 3
    assert all(len(tab.panels) <= 3 for tab in scene.figure.tabs)
    titles = [title for _, title in explorer._downloads.state["titles"]]
    assert len(set(titles)) == len(titles)


def test_its_docstring_names_every_control_and_result(spec, explorer):
    docstring = NumpyDocString(inspect.getdoc(getattr(ir.explorers, spec.build_scene.__name__)))
    (returned,) = docstring["Returns"]
    on_controls, on_results = re.split("Its results? (?:are|is):", "\n".join(returned.desc))
    assert set(explorer.controls) == listed_names(on_controls)
    assert set(explorer.results) <= listed_names(on_results)  # some depend on the controls
    assert docstring["See Also"]


def test_a_misspelt_keyword_is_explained(spec):
    name = spec.build_scene.__name__
    args = [spec.data(True)] if spec.data else []
    with pytest.raises(TypeError, match=rf"{name}\(\) has no argument 'sede'"):
        getattr(ir.explorers, name)(*args, sede=1)


def test_no_extreme_value_of_a_control_crashes_it(explorer):
    for name, control in explorer.controls.items():
        initial = control.value
        for value in extremes(control):
            explorer.set(**{name: value})
            assert not crashed(explorer), (name, value, explorer.error)
        explorer.set(**{name: initial})
        assert explorer.error == "", name
    for end in (0, -1):
        sliders = {
            name: control
            for name, control in explorer.controls.items()
            if "Slider" in type(control).__name__
        }
        explorer.set(**{name: extremes(control)[end] for name, control in sliders.items()})
        assert not crashed(explorer), (end, explorer.error)


def marks_of_first_tab(scene):
    panels = scene.figure.tabs[0].panels
    return [[(mark.glyph, mark.legend, mark.style) for mark in panel.marks] for panel in panels]


def test_the_first_tab_can_be_drawn_without_the_others(explorer):
    scene = explorer._scene
    values = scene.values()
    caption = scene.draw(values).caption
    first = marks_of_first_tab(scene)
    assert scene.draw(values, first_tab_only=True).caption == caption
    assert marks_of_first_tab(scene) == first
