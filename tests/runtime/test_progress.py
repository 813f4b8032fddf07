import pytest
import tqdm.auto

from irregularity.runtime import progress


@pytest.fixture
def bars(monkeypatch):
    opened = []

    class Bar:
        def __init__(self, initial, **_):
            self.n, self.seen, self.closed = initial, [], False
            opened.append(self)

        def update(self, amount):
            self.n += amount
            self.seen.append(self.n)

        def close(self):
            self.closed = True

    monkeypatch.setattr(tqdm.auto, "tqdm", Bar)
    return opened


def nested_job():
    with progress.steps(2) as outer:
        for _ in range(2):
            with progress.steps(2) as inner:
                inner()
                inner()
            outer()


def test_nested_loops_share_one_bar(bars, monkeypatch):
    monkeypatch.setattr(progress, "BAR_DELAY", 0)
    nested_job()
    (bar,) = bars
    assert bar.seen == [0.25, 0.5, 0.5, 0.75, 1, 1]
    assert bar.closed


def test_quick_and_redirected_jobs_show_no_bar(bars, monkeypatch):
    monkeypatch.setattr(progress, "BAR_DELAY", 1e9)
    nested_job()
    monkeypatch.setattr(progress, "BAR_DELAY", 0)
    reported = []
    with progress.report_to(reported.append):
        nested_job()
    assert (bars, reported[-1]) == ([], 1)


def test_steps_are_weighted_by_their_costs():
    reported = []
    with progress.report_to(reported.append), progress.steps([3, 0, 1]) as advance:
        progress.map_with_progress("ab", str.upper, costs=[1, 2])
        for _ in range(3):
            advance()
    assert reported == pytest.approx([0.25, 0.75, 0.75, 0.75, 1])


def test_a_second_loop_in_one_step_neither_overshoots_nor_goes_back():
    reported = []
    with progress.report_to(reported.append), progress.steps(2) as advance:
        for _ in range(2):
            progress.map_with_progress("ab", str.upper)
        advance()
    assert reported == [0.25, 0.5, 0.5, 0.5, 0.5]
