"""The exercises of lesson 1, on ApEn and SampEn."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from irregularity.course.marking import expect, expect_function, is_near, number, numbers, require
from irregularity.experiments.by_hand import template_matches
from irregularity.measures.apen import apen
from irregularity.measures.sampen import sampen


def longer_matches(answer: Any, x: Any) -> None:
    """Check the number of matches of template 3 at length 3."""
    right = template_matches(x, 2, 1)["matches"].values[1, 3]
    mistakes = {
        "Nearly: the template matches itself, and that counts too.": right - 1,
        "A difference of exactly r is still a match.": template_matches(x, 3, 0.5)["matches"][0, 3],
    }
    hint = "Slide (3, 5, 7) along the series. All three samples must be within 1 of their partners."
    expect(number(answer), right, 0, hint, mistakes)


def reordered(answer: Any, rr: xr.DataArray) -> None:
    """Check a reordering of the last 1,000 intervals that has a SampEn near 0."""
    values = numbers(answer, 1000)
    same = is_near(np.sort(values), np.sort(rr.values[-1000:]), 0.5)
    require(same, "Those are other values. Keep the last 1,000 intervals, and only move them.")
    entropy = float(sampen(values))
    hint = f"SampEn is still {entropy:.2f}. Make each value as close as you can to the one before."
    require(entropy < 0.05, hint)


def own_sd(answer: Any, rr: xr.DataArray) -> None:
    """Check a sliding SampEn whose tolerance is relative to the SD of each window."""

    def drop_nan(result: Any) -> Any:
        values = numbers(result, variable="sampen")
        return values[~np.isnan(values)]  # the answer may keep or drop the leading NaNs

    windows: dict[str, Any] = {"window": 300, "step": 100}
    right = sampen(rr, sd="window", **windows)
    medians = right.groupby("rhythm").median()
    mistakes = {
        'That has one r for the whole record. Add sd="window".': sampen(rr, **windows),
        "That is ApEn. Use ir.sampen.": apen(rr, sd="window", **windows),
        "Those are the right medians. For the check, give all the windows' values.": medians,
    }
    hint = "Keep m=2, r_sd=0.2, window=300 and step=100."
    mistaken_values = {message: drop_nan(result) for message, result in mistakes.items()}
    expect(drop_nan(answer), drop_nan(right), 0.01, hint, mistaken_values)


def _apen_by_steps(
    values: Any,
    m: int,
    r: float,
    *,
    distance: Callable[[Any], Any] = lambda differences: np.abs(differences).max(axis=-1),
    compare: Callable[[Any, float], Any] = np.less_equal,
    phi: Callable[[Any], Any] = lambda matches: np.log(matches.mean(axis=1)).mean(),
) -> float:
    """Compute ApEn from its definition. Each keyword replaces one step, to imitate a mistake."""
    means = []
    for length in (m, m + 1):
        templates = np.lib.stride_tricks.sliding_window_view(values, length)
        means.append(phi(compare(distance(templates - templates[:, None]), r)))
    return float(means[0] - means[1])


def my_apen(answer: Any) -> None:
    """Check a function for ApEn."""
    rng = np.random.default_rng(0)
    trials = {
        "20 whole numbers with m = 2 and r = 1": (rng.integers(0, 6, 20), 2, 1),
        "40 random numbers with m = 1 and r = 0.5": (rng.normal(size=40), 1, 0.5),
        "60 whole numbers with m = 3 and r = 2": (rng.integers(0, 8, 60), 3, 2),
    }
    wrong_steps: dict[str, dict[str, Any]] = {
        "A distance of exactly r is still a match. Use <= and not <.": {"compare": np.less},
        "A difference can be negative. Take np.abs before the maximum.": {
            "distance": lambda differences: differences.max(axis=-1)
        },
        "That measures every distance from template 0. Use the loop's own template.": {
            "distance": lambda differences: np.abs(differences[:1]).max(axis=-1)
        },
        "The Chebyshev distance is the largest difference, and not their sum.": {
            "distance": lambda differences: np.abs(differences).sum(axis=-1)
        },
        "Those are counts of matches. Divide each by the number of templates.": {
            "phi": lambda matches: np.log(matches.sum(axis=1)).mean()
        },
        "Take the logarithms first, and then their mean.": {
            "phi": lambda matches: np.log(matches.mean())
        },
        "That is in bits. Use the natural logarithm, np.log.": {
            "phi": lambda matches: np.log2(matches.mean(axis=1)).mean()
        },
    }
    mistakes: dict[str, Callable[..., float]] = {
        hint: partial(_apen_by_steps, **step) for hint, step in wrong_steps.items()
    }
    mistakes["The sign is wrong. Subtract phi[m + 1] from phi[m]."] = lambda *arguments: (
        -_apen_by_steps(*arguments)
    )
    expect_function(answer, _apen_by_steps, trials, mistakes)
