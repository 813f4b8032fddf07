import numpy as np
import pytest
from bokeh.models import LinearColorMapper

import irregularity as ir
from irregularity.engine.registry import MEASURES
from irregularity.explorers.general.measure_menu import MeasureMenu
from irregularity.series.letters import as_single_series

from support import assert_close, make_series, plotted, words_on


def test_the_curve_over_scales_is_the_librarys_and_is_not_called_simulated():
    x = make_series("walk", 900, gaps=0.01)
    explorer = ir.explorers.over_scales(x)
    explorer.set(method="refined", scales=4, r_sd=0.3)
    expected = ir.multiscale_entropy(x, 4, r_sd=0.3, refined=True, nan_policy="omit")
    np.testing.assert_allclose(plotted(explorer, "curve"), expected, rtol=1e-6)
    assert_close(explorer.results["index"], expected.sum())
    assert "Refined multiscale entropy" in words_on(explorer)
    explorer.set(measure="permutation_entropy")
    assert "Composite multiscale permutation entropy" in words_on(explorer)
    assert explorer.results["curve"].m == 3
    explorer.close()


@pytest.mark.parametrize("name", ["over_scales", "which_measure"])
def test_unusual_series_are_drawn_or_rejected_with_a_clear_error(name):
    make = getattr(ir.explorers, name)
    for kind in ("constant", "noise", "binary"):
        explorer = make(make_series(kind, 100))
        explorer.set(**{"flaw": "shortening"} if name == "which_measure" else {"scales": 10})
        assert explorer.error == ""
        explorer.close()
    with pytest.raises(ValueError, match="too few"):
        make(range(15))
    with pytest.raises(ValueError, match="holds symbols"):
        make("ab" * 200)


RR = 800 + 40 * ir.signals.ar1(700, 0.8).values


def visible_controls(explorer):
    values = explorer._scene.values(
        **{name: control.value for name, control in explorer.controls.items()}
    )
    return {
        name for name, control in explorer._scene.controls.items() if control.is_visible(values)
    }


def test_explore_starts_at_the_measures_defaults_and_supports_multiscale_variants():
    explorer = ir.explore(RR, measure="cosen", window=12)
    line = explorer.results["along_time"].cosen.squeeze()  # a busy machine draws fewer times
    assert_close(line, ir.cosen(RR, window=12).sel(time=line.time.values))
    lows = [mapper.low for mapper in explorer._view.document.select({"type": LinearColorMapper})]
    assert min(lows) <= explorer.results["by_m_r"].cosen.min() < -1
    explorer.set(window=100, measure="lempel_ziv")
    last = explorer.results["along_time"].lempel_ziv[0, -1]
    assert_close(last, ir.lempel_ziv(RR[: int(last.time) + 1][-100:]))
    explorer.set(measure="multiscale_entropy", refined=True)
    assert {"r", "refined"} <= visible_controls(explorer)
    explorer.set(multiscale_of="permutation_entropy", weighted=True)
    assert explorer.error == ""
    assert visible_controls(explorer) & {"r", "refined", "weighted", "normalized"} == {"weighted"}
    cube = explorer.results["along_time"].isel(time=-1)
    part = RR[: int(cube.time) + 1][-100:]
    expected = ir.multiscale_entropy(part, [5], 2, measure="permutation_entropy", weighted=True)
    assert_close(cube.multiscale_entropy.squeeze(), expected.squeeze())
    explorer.close()
    explorer = ir.explore(RR - 800)
    assert "cosen" not in explorer._scene.controls["measure"].options
    explorer.close()


def test_every_offered_measure_distinguishes_correlated_intervals_from_surrogates():
    scene = ir.explorers.is_it_real.spec.build_scene(RR)
    for name in scene.controls["measure"].options:
        scene = ir.explorers.is_it_real.spec.build_scene(RR, measure=name)
        test = scene.draw(scene.values(count=39)).results["test"]
        assert test.pvalue <= 0.05 or name in ("multiscale_entropy", "control_entropy"), name
    lowest = scene.plan(scene.values(measure="permutation_entropy", m=1))["test"]
    assert "m=2" in lowest.assignment("test")


def test_the_surrogate_test_explains_a_measure_that_its_surrogates_preserve():
    scene = ir.explorers.is_it_real.spec.build_scene(RR)
    for name in scene.controls["measure"].options:
        assert "shuffle" not in MEASURES[name].preserved_by
        for method in MEASURES[name].preserved_by:
            with pytest.raises(ValueError, match="a p-value would be meaningless"):
                scene.draw(scene.values(measure=name, method=method, count=19))
    letters = ir.explorers.is_it_real.spec.build_scene("ACGTTGCA" * 20)
    assert "shannon_entropy" not in letters.controls["measure"].options


def test_the_menu_offers_the_measures_that_suit_a_series():
    def offered(x, **fixed):
        return MeasureMenu(as_single_series(x, "omit", "x"), "sampen", fixed).measures.keys()

    signed = make_series("noise", 100)
    assert offered(signed) & {"svd_entropy", "cosen", "shannon_entropy"} == {"svd_entropy"}
    assert "cosen" in offered(RR)
    assert "shannon_entropy" in offered(signed, symbols=4) & offered("ACGT" * 9)


def test_windows_that_are_only_probed_cause_no_warning(recwarn):
    scene = ir.explorers.explore.spec.build_scene(RR, measure="dfa_alpha1")
    scene.plan(scene.values())
    assert not recwarn.list
