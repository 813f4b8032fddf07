"""Slow, direct implementations of the other measures. They import none of the code they check."""

import itertools
import math
from collections import Counter
from fractions import Fraction

import numpy as np
from scipy.stats import norm

import naive
from naive import log_ratio, templates


def shannon(tallies):
    total = math.fsum(tallies)
    return -math.fsum(n / total * math.log(n / total) for n in tallies if n) if total else math.nan


def distances(rows):
    return [max(map(abs, np.subtract(a, b)), default=0) for a, b in itertools.combinations(rows, 2)]


def subtract_mean(row):
    exact = [Fraction(value) for value in row]
    return [value - sum(exact) / len(exact) for value in exact]


def permutation_entropy(x, m, delay=1, weighted=False):
    tallies = Counter()
    for row in templates(x, m, delay)[1]:
        order = tuple(sorted(range(m), key=lambda k, row=row: (row[k], k)))
        tallies[order] += (
            float(sum(deviation**2 for deviation in subtract_mean(row))) if weighted else 1
        )
    return shannon(tallies.values())


def dispersion_entropy(x, m, classes=6, delay=1, original=None):
    original = x if original is None else original
    if np.isnan(original).all():
        return math.nan
    cuts = np.nanmean(original) + np.nanstd(original) * norm.ppf(np.arange(1, classes) / classes)
    rows = templates(x, m, delay)[1]
    return shannon(Counter(tuple(sum(value >= cuts) for value in row) for row in rows).values())


def fuzzy_sums(x, m, r, n=2, delay=1):
    rows = templates(x, m + 1, delay)[1]
    return [
        math.fsum(
            math.exp(-((d / r) ** n)) if r else d == 0
            for d in distances(
                [[float(value) for value in subtract_mean(row[:length])] for row in rows]
            )
        )
        for length in (m, m + 1)
    ]


def fuzzy_entropy(x, m, r, **options):
    return log_ratio(*fuzzy_sums(x, m, r, **options))


def distribution_entropy(x, m, bins=512, delay=1):
    if not (all_distances := distances(templates(x, m, delay)[1])):
        return math.nan
    inner = np.linspace(min(all_distances), max(all_distances), bins + 1)[1:-1]
    return shannon(Counter(sum(d >= inner) for d in all_distances).values()) / math.log(bins)


def phrases(text):
    count = start = 0
    while start < len(text):
        stop = start + 1
        while stop < len(text) and text[start:stop] in text[: stop - 1]:
            stop += 1
        count, start = count + 1, stop
    return count


def lempel_ziv(x):
    if np.isnan(x).any():
        return math.nan
    bits = "".join("1" if value >= np.median(x) and value > min(x) else "0" for value in x)
    return phrases(bits) * math.log2(len(x)) / len(x)


def cosen(rr, m, r, min_matches):
    sorted_distances = sorted(distances(templates(rr, m + 1)[1]))
    if len(sorted_distances) < min_matches:
        return math.nan, math.nan
    r = max(r, sorted_distances[min_matches - 1])
    return naive.sampen(rr, m, r) + math.log(2 * r) - math.log(np.nanmean(rr)), r


def fluctuation(x, size, order):
    profile = np.nancumsum(x - np.nanmean(x))
    residuals = []
    t = np.arange(size)
    for start in range(0, len(x) - size + 1, size):
        if not np.isnan(x[start : start + size]).any():
            box = profile[start : start + size]
            residuals += list(box - np.polynomial.Polynomial.fit(t, box, order)(t))
    return math.sqrt(np.mean(np.square(residuals))) if residuals else math.nan


def multivariate_sampen(channels, m, r):
    runs = [[list(x[i : i + m + 1]) for x in channels] for i in range(len(channels[0]) - m)]
    runs = [window for window in runs if not np.isnan(window).any()]

    def match_fraction(lengthened):
        vectors = [
            [value for c, run in enumerate(window) for value in run[: m + 1 if c == longer else m]]
            for longer in lengthened
            for window in runs
        ]
        return np.mean(np.array(distances(vectors)) <= r) if len(vectors) > 1 else 0

    return log_ratio(match_fraction([None]), match_fraction(range(len(channels))))


def block_means(x, size, start=0):
    return np.array([x[i : i + size].mean() for i in range(start, len(x) - size + 1, size)])


def delay_by_autocorrelation(x):
    y = x - np.nanmean(x)
    for k in range(1, len(x)):
        products = y[:-k] * y[k:]
        if not np.isnan(products).all() and np.nansum(products) / np.nansum(y * y) <= 1 / math.e:
            return k
    return math.nan


def delay_by_information(x):
    inner = np.linspace(np.nanmin(x), np.nanmax(x), 17)[1:-1]
    codes = [None if np.isnan(value) else sum(value >= inner) for value in x]

    def information(k):
        pairs = [pair for pair in zip(codes, codes[k:], strict=False) if None not in pair]
        first, second = (shannon(Counter(pair[i] for pair in pairs).values()) for i in (0, 1))
        return first + second - shannon(Counter(pairs).values())

    lags = range(1, len(x) // 4 + 1)
    return next((k for k in lags if information(k) <= information(k + 1) + 1e-13), math.nan)


def spectral_entropy(x):
    if np.isnan(x).any() or min(x) == max(x):
        return math.nan
    n, one_sided = len(x), Counter()
    for k in range(n):
        wave = np.exp(-2j * np.pi * (k * np.arange(n) % n) / n)
        one_sided[min(k, n - k)] += abs(np.sum((x - x.mean()) * wave)) ** 2
    return shannon(one_sided.values())


def svd_entropy(x, m, delay):
    rows = templates(x, m, delay)[1]
    return shannon(np.linalg.svd(np.array(rows), compute_uv=False)) if len(rows) else math.nan


def binned_entropy(x, edges):
    letters = (sum(value >= edge for edge in edges) for value in x if not math.isnan(value))
    return shannon(Counter(letters).values())


def steps(x):
    return [b - a for a, b in itertools.pairwise(x) if not math.isnan(b - a)]


def rmssd(x):
    squares = [step**2 for step in steps(x)]
    return math.sqrt(math.fsum(squares) / len(squares)) if squares else math.nan


def log_slope(sizes, values):
    if not all(value > 1e-9 for value in values):
        return math.nan
    return np.polyfit(np.log(sizes), np.log(values), 1)[0]


def higuchi_fd(x, kmax):
    def curve_length(k):
        by_offset = [steps(x[j::k]) for j in range(k)]
        lengths = [np.abs(found).mean() * (len(x) - 1) / k**2 for found in by_offset if found]
        return np.mean(lengths) if lengths else math.nan

    lags = range(1, kmax + 1)
    return -log_slope(lags, [curve_length(k) for k in lags])


def dfa_exponent(x, sizes):
    return log_slope(sizes, [fluctuation(x, size, 1) for size in sizes])
