"""The exercises of lesson 13, on the conventions of libraries."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from irregularity.course.marking import expect, expect_function, number, numbers, require
from irregularity.measures.apen import apen
from irregularity.measures.sampen import sampen


def safe_r(answer: Any, rr: xr.DataArray) -> None:
    """Check a tolerance at which both rules for ties equal the strict SampEn at r = 12 ms."""
    r = number(answer)
    require(1 <= r < math.inf, "Give r in ms, and not in seconds or as a fraction of the SD.")
    target = float(sampen(rr, r=12, strict=True))
    inclusive, strict = (float(sampen(rr, r=r, strict=rule)) for rule in (False, True))
    require(
        inclusive == strict, f"Some differences are exactly {r:g} ms, so the two rules disagree."
    )
    hint = f"Both rules give {inclusive:.2f}, and your colleague has {target:.2f}."
    require(inclusive == target, f"{hint} Which differences are less than 12 ms?")


def home_made(answer: Any, x: Any) -> None:
    """Check the result of a program that counts the pairs of all templates at each length."""
    short, long = len(x) - 1, len(x) - 2
    ratio = math.comb(short, 2) / math.comb(long, 2)
    mistakes = {
        "That is the true SampEn, as from fractions. This program divides the counts.": 0,
        "Those are the numbers of templates. Count the pairs of them.": math.log(short / long),
        "That is B / A. Now take its natural logarithm.": ratio,
        "That is upside down. SampEn is ln(B / A), with the short pairs on top.": -math.log(ratio),
    }
    hint = "How many pairs of different templates are there at length 2, and how many at length 3?"
    expect(number(answer), math.log(ratio), 0.006, hint, mistakes)


def predicted(answer: Any, rr: xr.DataArray) -> None:
    """Check the result of a program that uses strict matching and reports bits."""
    inclusive, strict = (float(sampen(rr, r=8, strict=rule)) for rule in (False, True))
    bit = math.log(2)
    mistakes = {
        "That is this library's value. Which of the two values for x could become 1?": inclusive,
        "The rule for ties is right. But that gives 0.693 for x, so look at the units.": strict,
        "The units are right. But that gives 1.26 for x, so look at the ties.": inclusive / bit,
        "To turn nats into bits, divide by ln 2.": strict * bit,
    }
    hint = "Start from the two values for x at r = 2, and go through the table of suspects."
    expect(number(answer, variable="sampen"), strict / bit, 0.01, hint, mistakes)


def very_negative(answer: Any) -> None:
    """Check a series, which must have an ApEn below -0.5."""
    values = numbers(answer)
    require(np.isfinite(values).all(), "Give ordinary numbers, with no NaN or infinity.")
    require(len(values) >= 3, "That is too short to hold a template of length 3.")
    entropy = float(apen(values, 2, 0.5))
    require(entropy < -1e-9, f"ApEn is {abs(entropy):.2f}. Let each template match only itself.")
    hint = f"ApEn is {entropy:.2f}. Would a longer series lower it, or a shorter one?"
    require(entropy < -0.5, hint)


def safe_tolerance(answer: Any) -> None:
    """Check a function that moves a tolerance to halfway between two ticks of rounded data."""

    def resolution(values: Any) -> float:
        return float(np.diff(np.unique(values)).min())

    def halfway(
        values: Any,
        r: float,
        strict: bool,
        to_whole: Callable[[float], int] = math.floor,
        extra: float = 0.5,
    ) -> float:
        tick = resolution(values)
        ticks = to_whole(r / tick)
        if strict and ticks * tick == r:
            ticks -= 1
        return (ticks + extra) * tick

    steps = np.random.default_rng(13).integers(100, 130, size=25)
    cases = ((5, 15, True), (5, 15, False), (8, 23, True), (2, 7.5, False))
    trials = {
        f"data in ticks of {tick}, with r = {r} and strict={strict}": (tick * steps, r, strict)
        for tick, r, strict in cases
    }
    mistakes: dict[str, Callable[..., float]] = {
        "Under the strict rule, a difference of exactly r does not match, so one tick is lost.": (
            lambda values, r, _strict: halfway(values, r, False)
        ),
        "A tick is lost only under the strict rule. Test `strict` too.": (
            lambda values, r, _strict: halfway(values, r, True)
        ),
        "The strict rule loses a tick only if r is exactly a whole number of ticks.": (
            lambda values, r, strict: halfway(values, r, False) - strict * resolution(values)
        ),
        "That is exactly on a tick, where there are ties. Add half a tick.": partial(
            halfway, extra=0
        ),
        "That adds half of one unit. Add half of one tick.": (
            lambda values, r, strict: halfway(values, r, strict, extra=0) + 0.5
        ),
        "Round the number of ticks down, as r // tick does.": partial(halfway, to_whole=round),
        "That is a number of ticks. Multiply it by the size of a tick.": (
            lambda values, r, strict: halfway(values, r, strict) / resolution(values)
        ),
    }
    expect_function(answer, halfway, trials, mistakes)
