import base64
import gzip
import json
import re

import numpy as np
import pytest

import irregularity as ir
from irregularity.explorers import Explorer, registry
from irregularity.plots.captions import without_live_only
from irregularity.widgets import controls
from irregularity.widgets.html_export import saved_page, states, value_grid

X = [2, 5, 8, 3, 5, 7, 1, 6, 2, 2, 4, 8]


@pytest.fixture
def explorer():
    created = ir.explorers.template_matching(X, m=2, r=1)
    yield created
    created.close()


def unpack(text):
    payload = gzip.decompress(base64.b64decode(text))
    return json.loads(payload[4 : 4 + int.from_bytes(payload[:4], "little")])


def contents(path):
    return [unpack(pack) for pack in re.findall('"text/plain">(.*?)<', path.read_text("utf-8"))]


def moving_controls(first):
    return {
        control["name"]: len(control["readings"])
        for control in first["controls"]
        if control["moves"]
    }


def stored_texts(recorded, field):
    [indices] = [row for model, name, row in recorded["table"] if (model, name) == ("", field)]
    return [json.loads(recorded["values"][str(index)]) for index in indices]


def test_every_state_has_the_live_caption_and_the_live_figure_is_left_alone(explorer, tmp_path):
    sent, before = [], (explorer.results, explorer._view.document.to_json(deferred=False))
    explorer._view.send = lambda *message: sent.append(message)
    explorer._view._opened = True
    path = explorer.save(tmp_path / "a.html", {"template": [0, 10], "m": [1, 4]})
    assert (sent, explorer._view.document.to_json(deferred=False)) == ([], before[1])
    assert explorer.results is before[0]
    first, recorded = contents(path)
    assert (first["format"], first["every_combination"]) == (1, True)
    assert [label for label, _ in first["words"]["fixed"]] == ["r"]
    assert len(recorded["positions"]) == 6
    for (template, m), caption in zip(
        recorded["positions"], stored_texts(recorded, "caption"), strict=True
    ):
        explorer.set(m=[1, 2, 4][m])
        explorer.set(template=[0, 10][template])  # m may clamp this to a lower value
        assert caption == without_live_only(explorer._caption.value)


@pytest.mark.parametrize(
    ("control", "current"),
    [
        (controls.float_slider("p", 0, 0, 1, 0.01), 0.37),
        (controls.float_slider("p", 0, 0, 1, 0.05), 0.15000000000000002),
        (controls.int_slider("at", 0, 0, 10**9), 1234),
        (controls.selection_slider("r", 1, range(1, 60)), 59),
    ],
)
def test_a_long_slider_keeps_21_values_its_ends_and_its_current_value(control, current):
    grid = value_grid._default_grid(control, current)
    low, high = control.span[:2] or (1, 59)
    assert (grid[0], grid[-1], current in grid) == (low, high, True)
    assert 21 <= len({value_grid.format_value(control, value) for value in grid}) == len(grid) <= 42


def test_states_that_do_not_fit_are_dropped_and_the_page_says_so(explorer, tmp_path, monkeypatch):
    complete = explorer.save(tmp_path / "a.html", ["r", "m"])
    monkeypatch.setattr(saved_page, "MAX_PAGE_BYTES", saved_page.OVERHEAD_BYTES + 10**6)
    first, _ = contents(explorer.save(tmp_path / "b.html", ["r", "m"], seconds=0))
    assert [*moving_controls(first)] == ["r"]
    packs = re.findall('"text/plain">(.*?)<', complete.read_text("utf-8"))
    assert complete.stat().st_size - sum(map(len, packs)) < saved_page.OVERHEAD_BYTES
    monkeypatch.setattr(
        saved_page, "MAX_PAGE_BYTES", saved_page.OVERHEAD_BYTES + sum(map(len, packs)) - 500
    )
    first, _ = contents(explorer.save(tmp_path / "c.html", ["r", "m"]))
    assert ([*moving_controls(first)], first["every_combination"]) == (["m", "r"], False)
    monkeypatch.setattr(saved_page, "MAX_PAGE_BYTES", saved_page.OVERHEAD_BYTES)
    with pytest.warns(ir.ReliabilityWarning, match="fewer values"):
        explorer.save(tmp_path / "d.html", "m")


@pytest.mark.parametrize(
    ("name", "selection", "message"),
    [
        ("a.jpg", None, "must end in .pdf, .svg, .png or .html"),
        ("missing/a.html", None, "cannot be written"),
        ("a.html", ["mm"], "'m'"),
        ("a.html", 3, "list of names"),
        ("a.html", {"m": 3}, "list of values"),
        ("a.html", {"m": [1, 9]}, "from 1 to 4"),
        ("a.html", {"m": [1.5]}, "whole numbers"),
        ("a.html", {"r": [0.123]}, "not an option"),
    ],
)
def test_bad_arguments_are_explained(explorer, tmp_path, name, selection, message):
    with pytest.raises((ValueError, TypeError, OSError), match=message):
        explorer.save(tmp_path / name, selection)
    assert not [*tmp_path.iterdir()]


def test_single_precision_is_used_only_where_it_cannot_be_seen():
    wave = np.sin(np.arange(50.0))
    columns = wave, 1.7e12 + wave, 1e-60 * wave, 1e60 * wave, np.array([0.1])
    assert [states._reduce_precision(column).itemsize for column in columns] == [4, 8, 8, 8, 8]


@pytest.mark.parametrize("name", registry.explorers())
def test_every_explorer_can_be_cloned_and_has_a_control_to_move(name):
    scene = registry.explorers()[name].example(simulated=True)
    explorer = Explorer(scene)
    assert any(len(grid) > 1 for grid in value_grid.choose(scene, scene.values(), None).values())
    assert saved_page.precompute_figure(explorer._export_source(), []).caption == without_live_only(
        explorer._caption.value
    )
    explorer.close()


def test_a_saved_caption_leaves_out_the_instructions_that_need_a_kernel():
    explorer = ir.explore(ir.signals.tent(300))
    assert "Tap to move" in explorer._caption.value
    saved_caption = saved_page.precompute_figure(explorer._export_source(), []).caption
    assert "Tap to move" not in saved_caption
    assert "SampEn" in saved_caption
