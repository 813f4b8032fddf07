"""The exercises of lesson 11, on coarse-graining and motifs."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from irregularity.course.marking import expect, expect_function, number, numbers
from irregularity.measures.multiscale_markov import multiscale_markov
from irregularity.measures.sampen import sampen
from irregularity.runtime.arrays import FloatArray
from irregularity.series.coarsening import coarsen


def _blocks(values: Any, scale: int) -> FloatArray:
    return np.asarray(values, float)[: len(values) // scale * scale].reshape(-1, scale)


def coarse(answer: Any, short: Any) -> None:
    """Check the means of non-overlapping blocks of three samples."""
    blocks = _blocks(short, 3)
    right = blocks.mean(axis=1)
    moving_average = np.convolve(short, [1 / 3] * 3, "valid")
    mistakes = {
        "A last block that is not full is dropped.": np.append(right, short[-1]),
        "Those are the blocks' sums. Give their means.": blocks.sum(axis=1),
        "That is a moving average. Blocks do not overlap.": moving_average,
    }
    expect(numbers(answer), right, 0.05, "Cut it into threes, and average each three.", mistakes)


def letters_needed(answer: Any) -> None:
    """Check the number of distinct blocks of two letters in a string."""
    right = coarsen("AABAABBA" * 10, 2).sizes["letter"]
    mistakes = {
        "That would do, but so would fewer. Blocks do not overlap: which really occur?": right + 1,
        "Then some blocks would be garbled. AB and BA are different blocks.": right - 1,
    }
    expect(number(answer), right, 0, "Cut it into twos, and count the different ones.", mistakes)


def flat(answer: Any, white: Any) -> None:
    """Check the SampEn of white noise at scale 16, with the tolerance recomputed at that scale."""
    value = number(answer)
    means = _blocks(white, 16).mean(axis=1)
    with_original_r = sampen(means, r=0.15 * np.std(white))
    mistakes = {
        "That keeps the original series' r. Use the means' own SD.": with_original_r,
        "That has the default tolerance. Ask for r_sd=0.15.": sampen(means),
        "That is scale 1. Take the block means first.": sampen(white, r_sd=0.15),
    }
    hint = "Give ir.sampen the means of blocks of 16, and r_sd=0.15."
    expect(value, sampen(means, r_sd=0.15), 0.01, hint, mistakes)


def second_block(answer: Any, walk: Any) -> None:
    """Check the information gain rH at order 2 of a random walk, at each level."""
    values = numbers(answer, 5)
    fit = multiscale_markov(walk, max_order=2)
    mistakes = {
        "That is the gain from the last block. Select m=2.": fit["rH"].sel(m=1),
        "That is tH, the entropy that is left. Give rH.": fit["tH"].sel(m=2),
    }
    hint = "Keep the default levels and codebook, and select rH at m=2."
    expect(values, fit["rH"].sel(m=2), 0.02, hint, mistakes)


def my_multiscale(answer: Any) -> None:
    """Check a function that returns the multiscale entropy of a series, at r = 0.15 SD."""

    def curve(
        values: Any,
        scales: list[int],
        shrink: Callable[[Any, int], Any] = lambda x, scale: _blocks(x, scale).mean(axis=1),
        tolerance: Callable[[Any, Any], float] = lambda x, _means: 0.15 * x.std(),
    ) -> list[float]:
        coarse_grained = (shrink(values, scale) for scale in scales)
        return [float(sampen(means, r=tolerance(values, means))) for means in coarse_grained]

    noise = np.random.default_rng(11).normal(0, 3, size=1003)
    trials = {
        f"{n:,} random numbers at the scales {scales}": (noise[:n], scales)
        for n, scales in ((600, [2, 3]), (1003, [1, 2, 5]))
    }
    mistakes = {
        "Your tolerance shrinks with the means. Pass r=r, from the original series' SD.": partial(
            curve, tolerance=lambda _x, means: 0.15 * means.std()
        ),
        "That is the default tolerance of ir.sampen. Pass r=r.": partial(
            curve, tolerance=lambda _x, means: 0.2 * means.std()
        ),
        "The tolerance is 0.15 times the SD of the series, and not 0.15 itself.": partial(
            curve, tolerance=lambda _x, _means: 0.15
        ),
        "Those are the sums of the blocks. Take their means.": partial(
            curve, shrink=lambda x, scale: _blocks(x, scale).sum(axis=1)
        ),
        "Each block must be a run of neighbours. Use reshape(blocks, scale), and axis=1.": partial(
            curve, shrink=lambda x, scale: _blocks(x, scale).reshape(scale, -1).mean(axis=0)
        ),
    }
    expect_function(answer, curve, trials, mistakes, atol=0.02, may_call=[sampen])
