"""The behaviour that all measures share. Registering a measure adds it to these tests."""

import ast
import dataclasses
import inspect
import subprocess
import sys

import dask
import numpy as np
import pandas as pd
import pytest
import xarray as xr

import irregularity as ir
from irregularity.cli import main
from irregularity.engine.description import Measure, MeasureFields
from irregularity.engine.registry import MEASURES

from support import assert_close, make_series

N, WINDOW = 260, 120
X, Y = (800 + 40 * make_series("noise", N, seed=seed) for seed in (1, 2))
every_measure = pytest.mark.parametrize("name", MEASURES)


def settings_of(name):
    """Return settings that mean the same for a window as for that slice of the series alone."""
    measure = MEASURES[name]
    settings = {"m": 2, "r": 25.0} | ({"scales": [2]} if measure.by_scale else {})
    if measure.needs_symbols:
        settings["symbols"] = 4
    return {key: value for key, value in settings.items() if measure.takes(key)}


def call(name, x, y, **options):
    """Call the measure's public function, and return its main value."""
    inputs = [x, y] if MEASURES[name].inputs == "pair" else [x]
    if MEASURES[name].inputs == "channels":
        channels = [
            s if isinstance(s, xr.DataArray) else xr.DataArray(s, dims="time") for s in (x, y)
        ]
        inputs, options = [xr.concat(channels, "lead")], options | {"channel": "lead"}
    result = getattr(ir, name)(*inputs, **settings_of(name), **options)
    return next(iter(result.values())) if isinstance(result, xr.Dataset) else result


def other_argument(name, y):
    return {} if MEASURES[name].inputs == "one" else {"other": y}


@every_measure
@pytest.mark.parametrize(
    ("step", "align", "samples_before"), [(1, "end", WINDOW - 1), (45, "center", 60)]
)
def test_a_window_is_the_measure_of_its_slice_also_with_gaps(name, step, align, samples_before):
    x, extra = X.copy(), MEASURES[name].differenced
    x[[9, 250]] = np.nan
    options = {"nan_policy": "omit"}
    if MEASURES[name].needs_symbols:  # fitted bin edges would be those of the whole series
        options["partition"] = [770, 800, 830]
    result = call(name, x, Y, window=WINDOW, step=step, align=align, **options)
    assert np.isnan(result.isel(time=0)).all()
    for time in (90, 180) if align == "center" else (121, 170, 259):
        part = slice(time - samples_before - extra, time - samples_before + WINDOW)
        assert_close(result.sel(time=time), call(name, x[part], Y[part], **options))


@every_measure
def test_channels_and_dask_give_what_each_series_does(name):
    x, y = (xr.DataArray([a, b], dims=("record", "time")) for a, b in ((X, Y), (Y, X[::-1])))
    together = call(name, x, y)
    assert_close(together[1], call(name, Y, X[::-1]))
    for windows in ({}, {"window": [WINDOW + 9, WINDOW], "step": 50}):
        settings = settings_of(name) | windows
        with dask.config.set(scheduler=lambda *_, **__: pytest.fail("something was computed")):
            lazy = ir.sweep(
                x.chunk(record=1, time=100), name, **settings, **other_argument(name, y)
            )
        eager = ir.sweep(x, name, **settings, **other_argument(name, y))
        assert lazy[name].chunks
        xr.testing.assert_identical(lazy.compute(scheduler="synchronous"), eager)


@every_measure
def test_sweep_the_surrogate_test_and_the_command_agree_with_the_function(name, tmp_path):
    settings, expected = settings_of(name), call(name, X, Y).item()
    cube = ir.sweep(X, ["apen", name], **settings, **other_argument(name, Y))
    assert_close(cube[name].item(), expected)
    assert {"m", "r", "window", "time"} <= set(cube.dims)
    cube.to_netcdf(tmp_path / "cube.nc")
    xr.testing.assert_identical(xr.load_dataset(tmp_path / "cube.nc"), cube)

    method = "increments" if "shuffle" in MEASURES[name].preserved_by else "shuffle"
    test = ir.surrogate_test(X, name, method=method, count=3, **settings, **other_argument(name, Y))
    assert_close(test.observed, expected)
    assert_close(test.surrogates[2], call(name, ir.surrogates(X, 3, method).values[2], Y).item())

    pd.DataFrame({"a": X, "b": Y}).to_csv(tmp_path / "in.csv", index=False)
    flags = [f"--{key}={np.ravel(value)[0]}" for key, value in settings.items()]
    if other_argument(name, Y):
        flags.append("--against=b")
    files = [str(tmp_path / "in.csv"), "--column=a", f"--output={tmp_path / 'out.nc'}"]
    assert main(["compute", *files, f"--measure={name}", *flags]) == 0
    assert_close(xr.load_dataset(tmp_path / "out.nc")[name].values.ravel()[-1], expected)


@every_measure
def test_bad_input_is_rejected(name):
    with pytest.raises(ValueError, match="missing value .* position 3"):
        call(name, np.where(np.arange(N) == 3, np.nan, X), Y)
    with pytest.raises(ValueError, match="too short for `window=999`"):
        call(name, X, Y, window=999)
    with pytest.raises(TypeError, match="Did you mean 'window'"):
        call(name, X, Y, windw=9)


def test_list_measures_shows_the_registry():
    listed = ir.list_measures()
    assert set(listed.index) == set(MEASURES) <= set(ir.__all__)
    assert listed.loc["sampen", ["title", "units"]].tolist() == ["sample entropy", "nats"]
    assert "theiler" in listed.settings["sampen"]
    assert "theiler" not in listed.settings["apen"]


def test_a_setting_that_no_measure_takes_is_rejected():
    with pytest.raises(ValueError, match="`scales` does not apply to ApEn or SampEn"):
        ir.sweep(X, scales=3)
    with pytest.raises(TypeError, match="no argument 'scale'. Did you mean 'scales'"):
        ir.sweep(X, "multiscale_entropy", scale=3)
    with pytest.raises(ValueError, match="compares two series. Pass the second as `other`"):
        ir.sweep(X, "cross_sampen")
    with pytest.raises(ValueError, match="no measure compares two"):
        ir.sweep(X, other=Y)


def test_the_decorator_types_every_field_of_a_measure():
    filled_in_by_the_decorator = {"name", "function", "defaults", "title", "short_title"}
    fields = {field.name for field in dataclasses.fields(Measure)}
    assert set(MeasureFields.__annotations__) == fields - filled_in_by_the_decorator


NEW_MEASURE = """
import numpy as np
from irregularity.engine.registry import register_measure
from irregularity.engine.evaluation import evaluate
from irregularity.engine.methods import row_by_row

@register_measure("span", "span", method=row_by_row(lambda values: np.ptp(values)), units="1")
def span(x, *, window=None, step=1, align="end", nan_policy="raise", dim=None):
    return evaluate(
        span, x=x, window=window, step=step, align=align, nan_policy=nan_policy, dim=dim
    )
"""


def test_one_new_file_makes_a_measure(tmp_path):
    (tmp_path / "span.py").write_text(NEW_MEASURE, encoding="utf-8")
    program = f"""
import pkgutil
listing = pkgutil.iter_modules
def with_ours(path):  # as if the file were in the package
    if path[0].endswith("measures"):
        path.append({str(tmp_path)!r})
    return listing(path)
pkgutil.iter_modules = with_ours
import irregularity as ir
pkgutil.iter_modules = listing
assert "span" in ir.list_measures().index
from irregularity.measures.span import span
assert span([1, 5, 2, 2], window=2).values[1:].tolist() == [4, 3, 0]
"""
    subprocess.run([sys.executable, "-c", program], check=True)


@pytest.mark.parametrize("name", [*MEASURES, "choose_r", "choose_delay", "sweep", "tabulate"])
def test_a_function_is_exported_and_uses_each_of_its_arguments(name):
    function = getattr(ir, name)
    nodes = list(ast.walk(ast.parse(inspect.getsource(function))))
    used = {node.id for node in nodes if isinstance(node, ast.Name)}
    assert set(inspect.signature(function).parameters) <= used


def test_a_sweep_takes_the_measures_own_m_if_they_agree_on_one():
    assert ir.sweep(X, ["permutation_entropy", "dfa"]).m == 3
    assert ir.sweep(X, "permutation_entropy", m=2).m == 2
    assert ir.sweep(X, ["permutation_entropy", "cosen"]).m == 2
