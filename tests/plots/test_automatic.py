import io
import json

import numpy as np
import pandas as pd  # noqa: F401
import pytest
import xarray as xr
from bokeh import models
from bokeh.core.validation import check_integrity
from bokeh.io import save
from plot_examples import LEADS, X, example  # noqa: F401
from released import record

import irregularity as ir
from irregularity.io import export
from irregularity.plots.browser import html

from support import assert_close, make_series


def panels(figure):
    return [*figure.select({"name": "panel"})]


def drawn(figure, column="y", name="values"):
    """Return one column of each glyph that has this name, in the order of drawing."""
    glyphs = [
        renderer
        for panel in panels(figure)
        for renderer in panel.renderers
        if renderer.name == name
    ]
    return [np.asarray(renderer.data_source.data[column]) for renderer in glyphs]


def texts(figure):
    titles = [title.text for title in figure.select({"type": models.Title})]
    labels = [axis.axis_label for axis in figure.select({"type": models.Axis})]
    legends = [item.label.value for item in figure.select({"type": models.LegendItem})]
    return " | ".join(sorted(text.replace("\n", " ") for text in titles + labels + legends if text))


def finite(values):
    return np.where(np.isfinite(values), values, np.nan)


def test_a_sliding_result_shows_its_values_settings_and_labels():
    result = ir.sampen(X, r_sd=0.5, window=100)
    figure = ir.plot(result)
    assert_close(drawn(figure), [result])
    assert figure.title.text == "Sample entropy: AR(1), φ = 0.7 (simulated)"
    for text in ("sample entropy (nats)", "time (samples)", "r = 0.5 SD", "window = 100 samples"):
        assert text in texts(figure)


@pytest.mark.parametrize("align", ["end", "center"])
@pytest.mark.parametrize("step", [1, 3])
def test_undefined_values_are_marked_but_not_a_window_that_does_not_fit(align, step):
    cube = ir.sweep(X[:140], "sampen", r_sd=0.08, window=30, align=align, step=step)
    values, samples = cube.sampen.values.ravel(), cube.time.values
    first = samples - (29 if align == "end" else 15)
    undefined = np.isnan(values) & (first >= 0) & (first + 30 <= 140)
    assert undefined.any()
    figure = ir.plot(cube)
    assert_close(drawn(figure), [finite(values)])
    assert_close(drawn(figure, "x", "∞"), [samples[np.isinf(values)]])
    assert_close(drawn(figure, "x", "undefined"), [samples[undefined]])


@pytest.mark.parametrize("align", ["end", "center"])
def test_the_sample_lost_to_differencing_is_not_marked_as_undefined(align):
    assert "undefined" not in texts(ir.plot(ir.control_entropy(X, 1, 1, window=50, align=align)))


@pytest.mark.parametrize("align", ["end", "center"])
@pytest.mark.parametrize(("window", "step"), [("2min", 1), ("2min", "30s"), (150, "30s")])
def test_windows_in_time_are_marked_only_where_they_fit(window, step, align):
    rr, options = ir.signals.holter([("N", 600)]), {"window": window, "step": step, "align": align}
    assert "undefined" not in texts(ir.plot(ir.sampen(rr, 1, r_sd=1, **options)))
    assert "undefined" in texts(ir.plot(ir.sampen(rr, 5, r_sd=0.001, **options)))


def test_a_custom_function_is_drawn_without_the_settings_that_it_does_not_take():
    def spread(values):
        return values.std()

    cube = ir.sweep(X, [spread], window=100, step=10)
    assert_close(drawn(figure := ir.plot(cube)), [cube.spread.squeeze()])
    assert "r =" not in texts(figure)


def test_the_settings_are_those_of_the_call():
    figure = ir.plot(ir.sweep(ir.signals.mix(300, 0.5), r=[1, 2], strict=True))
    assert figure.select_one({"name": "settings"}).text == "m = 2,  N = 300,  strict"


def test_a_result_that_is_nowhere_finite_says_so():
    assert "no value is finite" in texts(ir.plot(ir.sampen(X[:50], 4, r=[1e-6, 1e-5])))
    assert "undefined" in html.as_json(ir.plot(ir.sampen(X[:50], 4, r=1e-6)))


def test_few_rows_are_lines_and_many_a_map_unless_told_otherwise():
    result = ir.sampen(X, m=range(1, 6), r_sd=[0.6, 0.05, 0.2])
    rising = finite(result.sortby("r"))
    assert_close(drawn(ir.plot(result), "image"), [[rising]])
    assert_close(drawn(ir.plot(result, kind="lines")), rising)
    assert_close(drawn(ir.plot(result[:2])), rising[:2])
    assert_close(drawn(ir.plot(result[:2], kind="map"), "image"), [[rising[:2]]])
    assert "undefined" in texts(ir.plot(result))


def test_a_map_holds_values_below_zero():
    figure = ir.plot(xr.DataArray([[-2.0, -1], [-np.inf, -3]], dims=("m", "r")), kind="map")
    colours = figure.select_one({"type": models.ColorBar}).color_mapper
    assert (colours.low, colours.high, "−∞" in texts(figure)) == (-3, -1, True)


def test_a_sweep_overlays_its_measures_and_says_what_it_leaves_out():
    cube = ir.sweep(X, window=100, r_sd=0.5)
    assert_close(drawn(ir.plot(cube)), [cube.apen.squeeze(), cube.sampen.squeeze()])
    figure = ir.plot(ir.sweep(X, m=[1, 2], r_sd=[0.2, 0.3, 0.5], window=[50, 100], step=20))
    assert len(panels(figure)) == 4
    assert "Only window = 100 samples is drawn, out of 2 values." in texts(figure)


def test_an_unknown_measure_is_drawn_from_its_dimensions():
    scales = 2 ** np.arange(2, 9)
    result = xr.Dataset({"wobble": ("scale", 3 * scales**0.8), "alpha": 0.8}, {"scale": scales})
    figure = ir.plot(result)
    assert {type(figure.x_scale), type(figure.y_scale)} == {models.LogScale}
    assert "slope 0.8" in texts(figure)
    assert isinstance(ir.plot(ir.multiscale_entropy(X, 10)).x_scale, models.LinearScale)


def test_channels_surrogates_transition_entropy_and_strings_are_drawn():
    assert_close(drawn(ir.plot(ir.sampen(LEADS)), "right"), [ir.sampen(LEADS)])
    assert len(panels(ir.plot(LEADS))) == 3
    test = ir.surrogate_test(X, count=19)
    figure = ir.plot(test)
    assert drawn(figure, "top")[0].sum() == 19
    assert_close(drawn(figure, "x", "observed"), [[test.observed]])
    assert "p = 0.05" in texts(figure)
    gains = ir.transition_entropy("AABABBAB" * 20, 3)
    assert_close(drawn(ir.plot(gains), "top"), [gains.rH[1:]])
    assert_close(drawn(ir.plot("0110 1"), "left", "1"), [[0.5, 1.5, 3.5]])


def test_a_lazy_result_is_computed_and_stays_lazy():
    lazy = ir.sampen(LEADS.chunk(lead=1), r_sd=[0.3, 0.5])
    assert_close(drawn(ir.plot(lazy)), ir.sampen(LEADS, r_sd=[0.3, 0.5]))
    assert lazy.chunks


def test_a_long_signal_is_decimated_and_keeps_its_spikes():
    x = make_series("noise", 200_000)
    x[77_001] = 6
    (shown,) = drawn(ir.plot(x), name="signal")
    assert (len(shown) < 6000, shown.max()) == (True, 6)


@pytest.mark.parametrize("name", record.RESULTS)
def test_a_stored_result_is_drawn_as_a_fresh_one(name):
    fresh = record.result(name)
    reloaded = xr.load_dataset(io.BytesIO(export.to_netcdf(fresh)))
    assert texts(ir.plot(reloaded)) == texts(ir.plot(fresh))
    with xr.open_dataset(record.HERE / "4c11791" / f"{name}.nc") as released:
        assert len(panels(ir.plot(released))) == len(panels(ir.plot(fresh)))


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("ir.signals.holter([('N', 400), ('AFIB', 400)])", "fibrillation"),
        ("ir.signals.holter([('N', 400)], ectopic=0.2).label", "label"),
        ("ir.signals.exercise_test()", "power (W)"),
        ("ir.mask_artefacts(X, high=1)", "removed"),
        ("ir.surrogates(X, 30)", "surrogate"),
        ("ir.sampen_interval(X)", "95% interval"),
        ("ir.symbolise(X, 3)", "place in the row"),
        ("ir.coarsen(X, 4)", "distortion = "),
        ("ir.multiscale_markov(X, levels=[0, 1])", "level"),
        ("ir.transition_entropy('AB' * 99, 6, window=50)", "order m"),
        ("ir.correlation_sum(X, range(1, 6), r_sd=np.geomspace(0.01, 1, 9))", "m = 5"),
        ("ir.control_entropy(X, symbols=4, window=100)", "symbols = 4"),
        ("ir.cross_sampen(X, -X, r=[0.5, 1])", "tolerance r"),
        ("ir.binary.deficits(ir.binary.digits('pi', 200))", "iterated logarithm"),
        ("ir.binary.rank('0110100110')", "ApEn"),
        ("ir.binary.block_counts('0110100110', 2)", "block"),
        ("ir.binary.maximally_irregular(5)", "place in the row"),
        ("ir.binary.nist_test('0100110101', 2)", "statistic"),
        ("ir.binary.m_crit(20)", "value"),
        ("ir.experiments.pincus_singer1996.sources(replicates=9)", "source"),
        ("example('episodes')", "rhythm"),
        ("pd.Series(X[:9], pd.date_range('2020', periods=9, tz='Asia/Tokyo'))", "time (UTC)"),
        ("ir.sampen(LEADS, r=[0.5, 1]).to_pandas()", "lead"),
        ("ir.sampen(LEADS, r=[0.5, 1]).to_series()", "lead V1"),
        ("ir.sampen(X, window=100).isel(time=200)", "time = 200 samples"),
        ("np.ones(5)", "time (samples)"),
    ],
)
def test_every_kind_of_result_makes_a_valid_figure(source, expected):
    figure = ir.plot(eval(source))
    assert expected in texts(figure)
    issues = check_integrity(figure.references())
    assert (issues.error, issues.warning) == ([], [])
    assert json.loads(html.as_json(figure))["root_id"] == figure.id


@pytest.mark.parametrize(
    ("result", "message"),
    [([], "is empty"), (X[:0], "is empty"), (None, "NoneType"), ([X, X[1:]], "xarray.concat")],
)
def test_input_that_cannot_be_plotted_raises(result, message):
    with pytest.raises(ValueError, match=message):
        ir.plot(result)


def test_edits_are_shown_and_saved_and_user_text_is_escaped(tmp_path):
    attrs = {"title": "$$x$$", "credit": "</script><img src=x>"}
    x = xr.DataArray(LEADS.values, {"lead": ["$$a$$", "b", "c"]}, LEADS.dims, attrs=attrs)
    figure = ir.plot(ir.apen(x, window=50))
    assert "$$" not in texts(figure)
    assert "Data: </script>" in texts(figure)
    figure.title.text = "Mine"
    assert '"Mine"' in (shown := figure._repr_html_())
    assert (shown.count("</script>"), "<img" in shown) == (1, False)
    save(figure, tmp_path / "figure.html", resources="inline", title="Mine")
    assert '"Mine"' in (tmp_path / "figure.html").read_text("utf-8")
