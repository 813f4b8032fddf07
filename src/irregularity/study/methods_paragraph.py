"""Describing the analysis of a study in a paragraph for the methods section of a paper."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from irregularity.engine.registry import MEASURES
from irregularity.engine.settings import SHARED_DEFAULTS
from irregularity.series.preprocessing import FILTER_ORDER
from irregularity.study import rank_tests
from irregularity.study.permutation import RESAMPLES

MAX_NAMED_CHANNELS = 32
P_VALUE_METHODS = {
    rank_tests.EXACT: "were exact",
    rank_tests.PERMUTATION: f"were estimated from {RESAMPLES:,} random permutations",
    rank_tests.NORMAL: "were computed with the normal approximation",
    rank_tests.CHI_SQUARED: "were computed with the chi-squared approximation",
}


def _join_with_and(items: Any) -> str:
    *leading, last = map(str, items)
    return f"{', '.join(leading)} and {last}" if leading else last


def _describe_amount(amount: Any) -> str:
    if pd.api.types.is_number(amount):
        return f"{amount:,.0f} samples"
    return re.sub(r"(?<=\d)(?=[a-z])", " ", str(amount))


def _describe_trim_end(amount: Any, default: str) -> str:
    if not amount:
        return default
    text = _describe_amount(amount)
    return f"{text[1:]} before its end" if text.startswith("-") else f"{text} after its start"


def _describe_band(low: float | None, high: float | None) -> str:
    if low and high:
        band = f"band-pass filtered from {low:g} to {high:g} Hz"
    else:
        band = f"high-pass filtered at {low:g} Hz" if low else f"low-pass filtered at {high:g} Hz"
    return f"{band} (Butterworth filter of order {FILTER_ORDER}, applied forwards and backwards)"


def _describe_preprocessing(steps: Mapping[str, Any], has_gaps: bool) -> Iterator[str]:
    actions = []
    if "detrend" in steps:
        trend = "least-squares line" if steps["detrend"] == "linear" else "mean"
        actions.append(f"detrended by subtracting its {trend}")
    if "bandpass" in steps:
        actions.append(_describe_band(*steps["bandpass"]))
    if "resample" in steps:
        actions.append(
            f"resampled to {steps['resample']:g} Hz with a polyphase anti-aliasing filter"
        )
    if actions:
        yield f"Each {'epoch' if 'epoched' in steps else 'signal'} was {_join_with_and(actions)}."
        if has_gaps:
            yield (
                "Each stretch between gaps was processed separately, and any that was too short "
                "for that was removed."
            )


def _describe_channels(table: pd.DataFrame) -> Iterator[str]:
    names = table["channel"].dropna().unique() if "channel" in table else []
    if len(names) == 1:
        yield f"The channel {names[0]} was analysed."
    elif len(names):
        listed = f" ({_join_with_and(names)})" if len(names) <= MAX_NAMED_CHANNELS else ""
        yield f"Each of {len(names):,} channels{listed} was analysed separately."


def _describe_preparation(steps: Mapping[str, Any], units: str, has_gaps: bool) -> Iterator[str]:
    if "trim" in steps:
        start, stop = (
            _describe_trim_end(steps["trim"][0], "its start"),
            _describe_trim_end(steps["trim"][1], "its end"),
        )
        yield f"Each record was analysed from {start} to {stop}."
    units = f" {units}" if units else ""
    rules = [
        f"were {word} {steps[limit]:g}{units}"
        for limit, word in (("low", "below"), ("high", "above"))
        if limit in steps
    ]
    if "stray" in steps:
        rules.append(
            f"differed by more than {100 * steps['stray']:g}% from the median of the 41 samples "
            "around them"
        )
    if "flagged" in steps:
        rules.append("were flagged as bad in the file")
    if rules:
        yield f"Samples were removed if they {', or '.join(rules)}."
    else:
        yield "No artefact limits were applied."
    if "mark_gaps" in steps:
        yield "Any jump in the timestamps of an evenly sampled record was treated as a gap."
    yield from _describe_preprocessing(steps, has_gaps)
    if "length" in steps:
        yield f"Records were truncated to their first {_describe_amount(steps['length'])}."
    if "epoch" in steps:
        epoch = _describe_amount(steps["epoch"])
        yield f"Records were split into non-overlapping epochs of {epoch}."


def _describe_measure(name: str, attrs: Mapping[str, Any]) -> str:
    columns = [column for column in attrs["columns"].values() if column["measure"] == name]
    forms = {"m": "m = {}", "r_sd": "r = {} SD", "r": f"r = {{}} {attrs['units']}".strip()}
    symbolic = attrs["settings"][name].get("symbols") or attrs.get("symbols")
    parts = [
        form.format(
            ", ".join(f"{value:g}" for value in dict.fromkeys(column[key] for column in columns))
        )
        for key, form in forms.items()
        if key in columns[0] and (key == "m" or not symbolic)
    ]
    if symbolic and {"r", "r_sd"} & set(columns[0]):
        parts.append("exact matches")
    for key, value in attrs["settings"][name].items():
        if (
            key not in SHARED_DEFAULTS
            or value != SHARED_DEFAULTS[key]
            or (key == "partition" and symbolic and not attrs.get("symbols"))
        ):
            is_range = (
                isinstance(value, list)
                and len(value) > 2
                and value == list(range(1, len(value) + 1))
            )
            text = f"1 to {len(value)}" if is_range else value
            parts.append(f"{key.replace('_', ' ')} = {text}")
    if columns[0]["units"] not in ("", "1"):
        parts.append(f"in {columns[0]['units']}")
    title = MEASURES[name].title if name in MEASURES else name
    return f"{title} ({'; '.join(parts)})" if parts else title


def _describe_sizes(table: pd.DataFrame) -> Iterator[str]:
    finite = np.isfinite(table[list(table.attrs["columns"])])
    used = table[finite.any(axis=1)]
    unit = "channel" if "channel" in table else "record"
    if {"epoch", "epoched"} & set(table.attrs["steps"]):
        unit = "epoch"
    if len(used):
        shortest, median, longest = used["n"].quantile([0, 0.5, 1])
        spread = f" (median; range {shortest:,.0f} to {longest:,.0f})" if shortest < longest else ""
        yield f"N was {median:,.0f} samples per {unit}{spread}."
        if (dropped := used.groupby("record")["dropped"].mean()).any():
            yield (
                f"A median of {dropped.median():.1%} of each record's samples (at most "
                f"{dropped.max():.1%}) were missing or removed, and no template spanned such a "
                "sample."
            )
    measured = table["record"].isin(used["record"])
    if failed := table["record"][~measured].nunique():
        yield f"No value could be computed for {failed:,} of the records."
    if undefined := int((measured & ~finite.all(axis=1)).sum()):
        scope = ", counted over all records and channels" if "channel" in table else ""
        yield (
            f"In {undefined:,} of {measured.sum():,} {unit}s{scope}, at least one value was "
            "undefined and was excluded."
        )


def _describe_p_values(comparison: pd.DataFrame) -> Iterator[str]:
    """Describe how the p-values were computed, and for which tests if the methods differ."""
    by_method: dict[str, list[str]] = {}
    for measure, test in comparison["test"].items():
        if method := rank_tests.split_label(test)[1]:
            by_method.setdefault(method, []).append(measure)
    for method, tests in by_method.items():
        scope = ""
        if len(by_method) > 1 and comparison.index.nlevels > 1:
            scope = f" for {len(tests):,} of the tests"
        elif len(by_method) > 1:
            scope = f" for {_join_with_and(tests)}"
        yield f"The p-values{scope} {P_VALUE_METHODS[method]}."


def _describe_pairs(comparison: pd.DataFrame, unit: str) -> Iterator[str]:
    """State how many subjects a paired test used, if it had to exclude some."""
    design = comparison.attrs["comparison"]
    used = comparison[[f"n_{group}" for group in design["groups"]]].max(axis=1)
    used = used[used > 0]
    if len(used) and used.min() < len(set(comparison.attrs["points"]["subject"])):
        count = f"{used.min()}"
        if used.min() < used.max():
            count += f" to {used.max()}, depending on the "
            count += "test" if comparison.index.nlevels > 1 else "measure"
        groups = "both groups of a pair" if design["pairwise"] else "every group"
        yield f"Only {unit}s with a value in {groups} were tested (n = {count})."


def _describe_statistics(table: pd.DataFrame, comparison: pd.DataFrame) -> Iterator[str]:
    design = comparison.attrs["comparison"]
    members = comparison.attrs["points"]["group"]
    unit = "subject" if "subject" in table else "record"
    compared = table[table["group"].isin(design["groups"])]
    if compared.duplicated([name for name in ("group", unit, "channel") if name in table]).any():
        yield f"The values of each {unit} were summarised by their {design['pool']}."
    if outside := table["record"][~table["group"].isin(design["groups"])].nunique():
        yield f"Of the records, {outside:,} belonged to none of the groups."
    groups = _join_with_and(f"{name} ({members.count(name)} {unit}s)" for name in design["groups"])
    in_pairs = design["pairwise"] and len(design["groups"]) > 2
    groups_per_test = 2 if in_pairs else len(design["groups"])
    test = rank_tests.name_of_test(design["paired"], groups_per_test)
    if groups_per_test == 2:
        test = f"two-sided {test}"
    scope = (" in pairs" if in_pairs else "") + (" in each channel" if design["channels"] else "")
    yield (
        f"The groups {groups} were compared{scope} on each measure, and on the standard deviation, "
        f"using the {test} test."
    )
    if design["paired"]:
        yield from _describe_pairs(comparison, unit)
    yield from _describe_p_values(comparison)
    yield design["adjustment"]
    first, second = "one group", "the other"
    if len(design["groups"]) == 2:
        second, first = design["groups"]
    effect = (
        f"the area under the ROC curve (the probability that a value from {first} exceeds a value "
        f"from {second})"
    )
    interval = "Newcombe"
    if design["paired"]:
        effect = f"the proportion of subjects whose value was higher in {first} than in {second}"
        interval = "Wilson"
    yield (
        f"The effect size is {effect}, with {interval}'s {100 * design['level']:g}% score interval."
    )
    if groups_per_test > 2:
        yield (
            "It is reported for the two groups that were furthest apart, and its interval was "
            "widened by a Bonferroni correction."
        )


def methods_paragraph(table: pd.DataFrame, comparison: pd.DataFrame | None = None) -> str:
    """Describe N, m, r, the artefact limits, the test and the version for a `tabulate` table."""
    attrs = table.attrs
    relative = any("r_sd" in column for column in attrs["columns"].values()) and not attrs.get(
        "symbols"
    )
    measures = _join_with_and(_describe_measure(name, attrs) for name in attrs["settings"])
    sentences = [
        f"We analysed {table['record'].nunique():,} records with irregularity {attrs['version']}.",
        *_describe_channels(table),
        *_describe_preparation(attrs["steps"], attrs["units"], bool((table["dropped"] > 0).any())),
        f"We computed {measures}.",
    ]
    if relative:
        sentences.append("SD is the standard deviation of the samples being compared (divisor N).")
    sentences.extend(_describe_sizes(table))
    if comparison is not None:
        sentences.extend(_describe_statistics(table, comparison))
    if "simulated" in attrs:
        sentences.append(f"The data are simulated: {attrs['simulated']}.")
    if "credit" in attrs:
        sentences.append(f"Data: {attrs['credit']}")
    return " ".join(sentences)
