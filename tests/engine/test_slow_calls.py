"""The progress of long calls, their estimates, and their memory. The clock here is simulated."""

import itertools
import re
import threading
import warnings
from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr

import irregularity as ir
from irregularity import cli
from irregularity.engine import lifting
from irregularity.engine.registry import MEASURES
from irregularity.kernels import fuzzy
from irregularity.runtime import progress, threads

pytestmark = pytest.mark.filterwarnings("ignore::irregularity.ReliabilityWarning")

X = 800 + 50 * np.random.default_rng(0).normal(size=30_000)


class Stopped(KeyboardInterrupt):
    pass


def arguments_for(name, x):
    measure = MEASURES[name]
    if measure.inputs != "one":
        return {"other": x[..., ::-1]}
    return {"symbols": 4} if measure.needs_symbols else {}


@pytest.fixture
def reported(monkeypatch):
    """Collect the fractions that loops report, before they are kept from going backward."""
    fractions = []
    update = progress._Job.update

    def record(job, done):
        fractions.append(done)
        update(job, done)

    monkeypatch.setattr(progress._Job, "update", record)
    monkeypatch.setattr(threads, "POLL_INTERVAL", 60)
    return fractions


@pytest.fixture
def an_hour_a_job(monkeypatch):
    """Make the clock follow the progress of the job, as if the whole of it took an hour."""
    clock = SimpleNamespace(now=0.0)
    update = progress._Job.update

    def tick(job, done):
        if job.estimated is not None:
            clock.now = max(clock.now, 3600 * done)
        update(job, done)

    monkeypatch.setattr(progress._Job, "update", tick)
    monkeypatch.setattr(progress, "time", SimpleNamespace(monotonic=lambda: clock.now))
    monkeypatch.setattr(progress, "BAR_DELAY", 1e9)
    monkeypatch.setattr(threads, "MAX_TASK_NS", 100_000)


def first_estimate(call):
    def stop(estimate):
        raise Stopped(estimate)

    with pytest.raises(Stopped) as caught, progress.report_to(lambda _: None, stop):
        call()
    return caught.value.args[0]


def assert_rises_to_one(fractions):
    assert all(later > earlier - 1e-9 for earlier, later in itertools.pairwise(fractions))
    assert fractions[-1] == pytest.approx(1)


@pytest.mark.parametrize("windows", [{}, {"window": [200, 400], "step": 50}])
@pytest.mark.parametrize("name", MEASURES)
def test_no_measure_uses_the_same_part_of_the_bar_twice(reported, name, windows):
    x = X[:3500]
    with progress.steps(1) as advance:
        ir.sweep(x, name, **arguments_for(name, x), **windows)
        advance()
    assert_rises_to_one(reported)


@pytest.mark.parametrize(
    "call",
    [
        lambda x: ir.surrogate_test(x, method="iaaft", count=5),
        lambda x: ir.surrogate_test(x, np.std, count=5),
        ir.sampen_interval,
        ir.choose_r,
        lambda x: ir.sampen(x, r_sd=[0.1, 0.2], theiler=5),
        lambda x: ir.multiscale_entropy(x, 3, composite=True),
        lambda x: ir.explorers.is_it_real(x).close(),
        lambda x: ir.explorers.over_scales(x).close(),
    ],
)
def test_calls_of_several_stages_rise_to_one_only_once(reported, call):
    call(X[:10_000])
    assert_rises_to_one(reported)


def test_the_first_scale_has_most_of_the_progress():
    fractions, at_each_scale = [0.0], []

    def note_progress(values):
        at_each_scale.append(fractions[-1])
        return 0.0

    with progress.report_to(fractions.append):
        ir.multiscale_entropy(X, 4, measure=note_progress)
    assert at_each_scale == pytest.approx([0, 12 / 25, 18 / 25, 22 / 25], abs=0.05)


def test_the_surrogates_have_most_of_the_progress_of_is_it_real(monkeypatch):
    fractions, before_the_test = [0.0], []
    module = ir.surrogate_test.__globals__
    map_batches = module["map_batches"]

    def note_progress(*arguments):
        before_the_test.append(fractions[-1])
        return map_batches(*arguments)

    monkeypatch.setitem(module, "map_batches", note_progress)
    with progress.report_to(fractions.append):
        ir.explorers.is_it_real(X[:5000]).close()
    assert 0 < before_the_test[0] < 0.2


@pytest.mark.parametrize(
    ("call", "advice"),
    [
        (lambda: ir.fuzzy_entropy(X), "`step=5000`.*fuzzy entropy grows with the square"),
        (lambda: ir.distribution_entropy(X), "`step=5000`.*whereas that for sample entropy"),
        (lambda: ir.sampen(X, m=4), "`step=5000`.*with `m=2` it is nearly linear"),
        (lambda: ir.sampen(X, window=5000), r"a larger `step` or a shorter `window`\.$"),
        (lambda: ir.apen(X, [1, 2], r_sd=[0.1, 0.2]), "fewer values of `m` and the tolerance"),
        (lambda: ir.sweep(X, ["rmssd", "fuzzy_entropy"]), "fuzzy entropy grows"),
        (lambda: ir.sweep(X, np.ptp, window=100), "a larger `step`"),
        (lambda: ir.multiscale_entropy(X, 5, measure="fuzzy_entropy"), "the larger `scales`"),
        (lambda: ir.surrogate_test(X, "fuzzy_entropy"), "a smaller `count`.*fuzzy entropy grows"),
        (lambda: ir.sampen_interval(X), "a shorter series"),
        (lambda: ir.tabulate({"a": X}, "fuzzy_entropy"), "a shorter `epoch`"),
        (lambda: ir.explorers.is_it_real(X), "a shorter series"),
    ],
)
def test_a_slow_call_gives_its_time_and_what_would_be_faster(an_hour_a_job, call, advice):
    estimate = first_estimate(call)
    assert 2400 < estimate.seconds_left < 3600
    assert re.search(advice, estimate.advice)


def test_a_study_on_threads_reports_progress_before_any_record_ends(monkeypatch):
    monkeypatch.setenv("IRREGULARITY_THREADS", "2")
    monkeypatch.setattr(threads, "POLL_INTERVAL", 0.01)
    heard = threading.Event()

    def wait_halfway(values):
        with progress.steps(2) as advance:
            advance()
            return float(heard.wait(60))

    def listener(done):
        if 0 < done < 1:
            heard.set()

    with progress.report_to(listener):
        table = ir.tabulate({"a": X[:99], "b": X[-99:]}, wait_halfway)
    assert table["wait_halfway"].tolist() == [1, 1]


def test_the_estimate_is_logged_once_and_is_no_warning(an_hour_a_job, caplog):
    with warnings.catch_warnings(action="error"):
        ir.fuzzy_entropy(X[:5000])
    (message,) = caplog.messages
    assert re.match(r"This computation needs about \d\d minutes more\. It would be faster", message)


def test_the_command_names_flags_in_its_advice(an_hour_a_job, tmp_path, capsys):
    np.savetxt(file := tmp_path / "night.txt", X[:12_000])
    assert cli.main(["compute", str(file), "--measure", "fuzzy_entropy"]) == 0
    assert "(such as --window 5000 with --step 5000)" in capsys.readouterr().err


def test_an_explorer_shows_the_estimate_while_it_works(request):
    explorer = ir.explorers.over_scales(X[:3000])
    shown = []
    explorer._busy.observe(lambda change: shown.append(change.new), "value")
    request.getfixturevalue("an_hour_a_job")
    request.getfixturevalue("monkeypatch").setattr("irregularity.widgets.explorer.BUSY_SECONDS", 0)
    explorer.set(measure="fuzzy_entropy")
    explorer.close()
    assert any(re.search(r"\d%<br>This computation needs about \d+ min", text) for text in shown)


@pytest.mark.parametrize("name", MEASURES)
def test_channels_give_the_same_values_in_batches(monkeypatch, name):
    channels = X[:3000].reshape(5, -1)
    arguments = arguments_for(name, channels) | {"dim": 1}
    together = ir.sweep(channels, name, **arguments)
    monkeypatch.setattr(lifting, "MAX_BATCH_VALUES", 1200)
    xr.testing.assert_allclose(ir.sweep(channels, name, **arguments), together, rtol=1e-12)


def test_an_error_in_a_later_batch_names_its_channel(monkeypatch):
    monkeypatch.setattr(lifting, "MAX_BATCH_VALUES", 20)
    channels = np.arange(50.0).reshape(5, 10)
    labelled = xr.DataArray(channels, dims=("lead", "time"))
    with pytest.raises(ValueError, match=r"whole series of lead 3\. ZeroDivisionError"):
        ir.sweep(labelled, lambda values: 1 / int(values[0] - 30))


@pytest.mark.parametrize("windows", [{}, {"window": 700, "step": 100}])
def test_fuzzy_entropy_is_the_same_with_its_tiles_in_reverse(monkeypatch, windows):
    forward = ir.fuzzy_entropy(X[:2000], **windows)
    monkeypatch.setattr(fuzzy, "MANY_TILES", 0)
    xr.testing.assert_allclose(ir.fuzzy_entropy(X[:2000], **windows), forward, rtol=1e-12)


def test_fuzzy_entropy_holds_the_templates_of_only_one_batch_of_channels(monkeypatch):
    sizes = []
    weights = fuzzy.weights

    def note_size(templates, *rest):
        sizes.append(templates.shape[1])
        return weights(templates, *rest)

    monkeypatch.setattr(fuzzy, "weights", note_size)
    monkeypatch.setattr(lifting, "MAX_BATCH_VALUES", 400)
    ir.fuzzy_entropy(X[:4000].reshape(8, 500), dim=1)
    assert sizes == [498] * 16
