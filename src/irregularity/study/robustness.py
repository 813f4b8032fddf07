"""Comparing groups at each embedding dimension and tolerance."""

from __future__ import annotations

from typing import Any

import numpy as np
import xarray as xr

from irregularity.engine.registry import MeasureLike, resolve_measure
from irregularity.engine.settings import FloatOrFloats, IntOrInts
from irregularity.series.provenance import result_attrs
from irregularity.study.groups import compare_groups
from irregularity.study.rank_tests import common_label
from irregularity.study.table import make_table, unequal_lengths

STATISTICS = {
    "effect": "chance that the contrast holds",
    "low": "lower end of its 95% interval",
    "high": "upper end of its 95% interval",
    "pvalue": "p, uncorrected",
    "contrast": "the groups that the effect is of",
}


def sweep_groups(
    records: Any,
    groups: Any,
    measure: MeasureLike = "sampen",
    m: IntOrInts | None = None,
    r: FloatOrFloats | None = None,
    *,
    r_sd: FloatOrFloats | None = None,
    paired: bool = False,
    **options: Any,
) -> xr.Dataset:
    """Compare groups at each embedding dimension m and tolerance r (a sensitivity analysis).

    Use this to check that a difference between groups does not depend on one choice of parameters.
    The p-values are not corrected for multiple comparisons, so only the p-value at a setting that
    was chosen in advance is valid. The smallest of many is not.

    Parameters
    ----------
    records : mapping, list of paths, path or pandas.DataFrame
        The records: a mapping from names to series, paths or functions that load a series; a list
        of files; a folder or zip archive; or a DataFrame with one record in each column.
    groups : str, list, mapping, path or callable
        The group of each record. This is a pattern of the record names, such as "{group}_*" or
        "{subject}-{group}"; a list of words to find in the names; a mapping or function from name
        to group; or a spreadsheet with the columns record, group and, optionally, subject.
    measure : str or callable, default "sampen"
        The measure to compare. A multiscale measure is summarised by its mean over scales.
    m : int or sequence of int, optional
        Embedding dimensions (template lengths). The default is that of the measure.
    r : float or sequence of float, optional
        Tolerances, in the units of the series. Pass either `r` or `r_sd`. If neither is given, the
        default tolerance of the measure is used.
    r_sd : float or sequence of float, optional
        Tolerances, as fractions of the standard deviation (SD) of each record or epoch.
    paired : bool, default False
        If True, compare within subjects (repeated measures). `groups` must then identify the
        subjects.
    **options
        Further arguments for `tabulate`, such as ``epoch``, ``length``, ``low`` and ``high``, and
        options of the measure. Pass the option ``measure`` of `multiscale_entropy` as
        ``multiscale_of``.

    Returns
    -------
    xarray.Dataset
        The dimensions are ``m`` and ``r``, if the measure has these parameters. ``effect`` is the
        probability that the ``contrast``, such as "b > a", holds, and ``low`` and ``high`` are its
        95% confidence interval. ``pvalue`` is the two-sided p-value of a rank test, and ``points``
        holds each subject's value. The same results for the SD are in ``sd_effect``, ``sd_low`` and
        so on. Undefined values are NaN.

    Raises
    ------
    ValueError
        If there are fewer than two groups, or if no record has a value.

    See Also
    --------
    compare_groups : Compare groups at one setting. Its notes describe the tests and effect sizes.
    tabulate : Compute measures for many records.
    sweep : Compute measures of one series over a grid of parameters.

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=(8, 200))
    >>> records = {f"walk {i}": x.cumsum() for i, x in enumerate(noise[:4])}
    >>> records |= {f"noise {i}": x for i, x in enumerate(noise[4:])}
    >>> sweep_groups(records, ["walk", "noise"], m=[1, 2], r_sd=0.3).effect.values.ravel()
    array([1., 1.])
    """
    if groups is None:
        raise ValueError(
            "`groups` is None, so there is nothing to compare. Pass the group of each record; "
            "see help(ir.sweep_groups)."
        )
    if options.get("channels") is not None:
        raise ValueError(
            "The map over m and r is for one channel. Replace `channels` with `column`, and name "
            "that channel."
        )
    resolved = resolve_measure(measure)
    arguments = {"m": m, "r": r, "r_sd": r_sd, "groups": groups}
    client = options.pop("client", None)
    aliases = {option.alias: name for name, option in resolved.options.items()}
    options = {aliases.get(name, name): value for name, value in options.items()}
    resolved = resolved.for_options(options)
    table = make_table(records, [measure], arguments | options, client)
    columns = {name: info for name, info in table.attrs["columns"].items() if "scale" not in info}
    if not table[list(columns)].notna().any(axis=None):
        raise ValueError(
            f"No record has a value. The note for {table['record'][0]} is: {table['note'][0]}"
        )
    result = compare_groups(table, paired=paired, measures=list(columns), adjust=None)
    first = next(iter(columns.values()))
    points = result.attrs["points"]
    units = table.attrs["units"]
    axis_attrs = {"m": {"long_name": "template length"}}
    if not (table.attrs.get("symbols") or options.get("symbols")):
        axis_attrs |= {"r_sd": {"long_name": "tolerance", "units": "SD"}}
        axis_attrs |= {"r": {"long_name": "tolerance", "units": units or "absolute"}}
    axes = {
        key[0]: (key[0], list(dict.fromkeys(info[key] for info in columns.values())), attrs)
        for key, attrs in axis_attrs.items()
        if key in first
    }
    dims, shape = tuple(axes), [len(axis[1]) for axis in axes.values()]
    variables: dict[str, Any] = {}
    for name, meaning in STATISTICS.items():
        column = np.array(result[name].tolist())  # the SD's row is the last
        variables[name] = (dims, column[:-1].reshape(shape), {"long_name": meaning})
        variables[f"sd_{name}"] = ((), column[-1], {"long_name": f"for the SD: {meaning}"})
    values = np.array([points["values"][name] for name in columns]).reshape(*shape, -1)
    labels = {"long_name": resolved.short_title, "units": first["units"]}
    variables["points"] = ((*dims, "point"), values, labels)
    variables["sd_points"] = ("point", points["values"]["sd"], {"long_name": "SD", "units": units})
    coords = {
        key: ("point", np.array([str(label) for label in points[key]]))
        for key in ("group", "subject")
    }
    left_out = table["record"][table["group"].isna()].nunique()
    caution = unequal_lengths(table)
    if left_out:
        caution += f" Records excluded because they have no group: {left_out}."
    attrs = result_attrs(
        table.attrs, test=common_label(result["test"]), paired=int(paired), caution=caution.strip()
    )
    return xr.Dataset(variables, axes | coords, attrs)
