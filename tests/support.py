"""Series and markers that many test files use."""

import os
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies as st

from irregularity import experiments
from irregularity.widgets.scene import USER_ERRORS

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
DATA = Path(os.environ.get("IRREGULARITY_DATA") or SHARED / "data").resolve()

HAS_DATA = (DATA / "afdb").is_dir()
NOT_SHARED = "are not in"  # in the reason of each skip that WITHOUT_SHARED=1 allows in CI

needs_data = pytest.mark.skipif(not HAS_DATA, reason=f"the recordings {NOT_SHARED} {DATA}")
needs_inputs = pytest.mark.skipif(
    not (SHARED / "inputs").is_dir(), reason=f"the reference inputs {NOT_SHARED} {SHARED}"
)

S = [1, 2, 3, 5, 3, 1, 2, 4, 5, 7, 3, 2, 6, 2, 4, 8, 2]
KINDS = ("noise", "integers", "tenths", "walk", "binary", "constant")
# With "integers" and "tenths" many differences are exactly r, or a rounding away from it.
RADII = (0.0, 0.1, 0.2, 0.3, 1.0, 2.0, 100.0)


def make_series(kind, n, seed=0, gaps=0.0):
    rng = np.random.default_rng(seed)
    x = {
        "noise": lambda: rng.normal(size=n),
        "integers": lambda: rng.integers(-3, 4, n) * 1.0,
        "tenths": lambda: rng.integers(0, 9, n) * 0.1,
        "walk": lambda: np.cumsum(rng.normal(size=n)) * 0.2,
        "binary": lambda: rng.choice([-0.0, 0.0, 1.0], n),
        "constant": lambda: np.full(n, 0.7),
    }[kind]()
    x[rng.random(n) < gaps] = np.nan
    return x


def series(shortest, longest):
    return st.builds(
        make_series,
        st.sampled_from(KINDS),
        st.integers(shortest, longest),
        st.integers(0, 2**32),
        st.sampled_from([0.0, 0.0, 0.05, 0.4]),
    )


def some(values, most=3):
    return st.lists(values, min_size=1, max_size=most, unique=True)


def assert_close(actual, expected):
    """Equal but for the rounding of logarithms, with inf and NaN in the same places."""
    np.testing.assert_allclose(actual, expected, rtol=0, atol=1e-12, equal_nan=True)


def plotted(explorer, glyph, column="y"):
    """Return a column of the named glyph, as the kernel's side of the figure has it."""
    renderer = explorer._view.document.get_model_by_name(glyph)
    return np.asarray(renderer.data_source.data[column])


def words_on(explorer):
    """Return the figure's titles, and the legend entries that are on show."""
    parts = {type(part).__name__: [] for part in explorer._view.document.models}
    for part in explorer._view.document.models:
        parts[type(part).__name__].append(part)
    legends = [item.label for item in parts.get("LegendItem", []) if item.visible]
    texts = [label["value"] if isinstance(label, dict) else label.value for label in legends]
    return {*texts, *(title.text for title in parts["Title"])}


@cache
def claims_of(paper):
    """Return a paper's claims at seed 0, computed once in each process. Patch nothing first."""
    return tuple(getattr(experiments, paper).claims(0))


def failures(claims):
    """Return the claims that do not hold, having checked that those are just the disputed ones."""
    judged = [claim for claim in claims if not claim.withheld]
    assert [claim for claim in judged if claim.holds in (None, claim.disputed)] == []
    return [claim.statement for claim in judged if not claim.holds]


def crashed(explorer):
    """Tell whether an explorer's last update raised an error that is not meant for users."""
    return not isinstance(explorer._exception, (type(None), *USER_ERRORS))
