"""Comparing groups of records."""

from __future__ import annotations

import itertools
from collections.abc import Hashable, Iterable
from typing import Any, Literal

import numpy as np
import pandas as pd

from irregularity.runtime import checks
from irregularity.study import comparison, group_table, multiplicity, rank_tests
from irregularity.study.subjects import as_python, label_codes, pool_rows, row_subjects


def _measure_columns(table: pd.DataFrame, measures: Any, labels: Iterable[Any]) -> list[str]:
    numeric = group_table.numeric_columns(table)
    if measures is None:
        measures = group_table.measure_columns(table, labels)
    columns = [measures] if isinstance(measures, str) else list(measures)
    return list(dict.fromkeys(checks.one_of("measures", name, numeric) for name in columns))


def _group_order(group: pd.Series, requested: Iterable[Hashable] | None) -> list[Hashable]:
    unique = group.dropna().unique()
    present = as_python(unique.sort_values() if isinstance(unique, pd.Categorical) else unique)
    if requested is not None and not pd.api.types.is_list_like(requested):
        raise ValueError(f"`groups={requested!r}` is not a list. Pass two or more of {present}.")
    selected = [] if requested is None else as_python(requested)
    if absent := [label for label in selected if label not in present]:
        raise ValueError(
            f"`groups` includes {absent[0]!r}, but no record is in that group. The groups are "
            f"{present}."
        )
    if len(order := list(dict.fromkeys(selected or present))) < 2:
        raise ValueError(f"A comparison needs at least two groups, but the groups are {order}.")
    return order


def _tie_rtol(column: pd.Series) -> float:
    """Return the relative difference below which two values of a column are tied."""
    dtype = getattr(column.dtype, "numpy_dtype", column.dtype)
    if isinstance(dtype, np.dtype) and dtype.kind == "f":
        return max(rank_tests.TIE_RTOL, 2 * float(np.finfo(dtype).eps))
    return rank_tests.TIE_RTOL


@checks.explain_keywords
def compare_groups(
    table: pd.DataFrame,
    by: Any = "group",
    *,
    paired: bool = False,
    subject: Any = None,
    measures: str | Iterable[str] | None = None,
    groups: Iterable[Hashable] | None = None,
    pool: Literal["median", "mean"] = "median",
    level: float = 0.95,
    adjust: Literal["holm", "fdr"] | None = "holm",
    pairwise: bool = False,
) -> pd.DataFrame:
    """Compare groups of records on each measure, with a rank test and an effect size.

    The standard deviation (SD) is compared too if the table has the column ``sd``. It shows whether
    an entropy separates the groups better than a simple measure of variability does. If the table
    has the column ``channel``, each channel is compared separately.

    Parameters
    ----------
    table : pandas.DataFrame or polars.DataFrame
        The result of `tabulate`, or a table with similar columns. A named level of the index can
        take the place of a column of labels, such as ``record``, ``subject`` or ``group``.
    by : str, mapping, callable or list, default "group"
        The group of each row. This is the name of a column, a mapping or function from record name
        to group, a pattern of the record names such as "{group}_*", or a label for each row.
    paired : bool, default False
        If True, compare within subjects (repeated measures). Only the subjects that have a value in
        every group are used.
    subject : str, mapping, callable or list, optional
        The subject of each row, in any of the forms that `by` accepts. The default is the column
        ``subject`` if there is one, and otherwise ``record``. The rows of one subject in one group
        are pooled, so that each subject counts once.
    measures : str or list of str, optional
        The columns to compare. The default is all numeric columns except identifiers, settings
        such as ``r`` and ``tolerance``, and the labels and descriptive columns of `tabulate`.
    groups : list or array_like, optional
        The groups to compare, in order. The default is all groups, in order of first appearance.
    pool : {"median", "mean"}, default "median"
        How to combine the values of one subject in one group. Undefined values are ignored.
    level : float, default 0.95
        Confidence level of the interval for the effect size, from 0.5 to 0.9999.
    adjust : {"holm", "fdr", None}, default "holm"
        How to adjust the p-values for multiple comparisons. Holm's method controls the family-wise
        error rate, and "fdr" controls the false discovery rate by the Benjamini-Hochberg method.
        With None, the result has no adjusted p-values.
    pairwise : bool, default False
        If True, compare every pair of groups, and not all the groups at once.

    Returns
    -------
    pandas.DataFrame
        One row for each measure, and one for ``sd``. Pass it to `plot` to see each subject's value.
        The index is ``measure``, followed by ``channel`` if the table has channels, and by
        ``group1`` and ``group2`` if `pairwise` is True. The columns are:

        - ``n_g`` and ``median_g``, for each group g: the number of subjects that have a value,
          and the median of those values.
        - ``contrast``: the comparison that the effect size refers to, such as "b > a".
        - ``effect``: the probability that the contrast holds. A value of 0.5 means no effect.
        - ``low`` and ``high``: the confidence interval of ``effect``.
        - ``pvalue``: the two-sided p-value, with no correction for multiple comparisons.
        - ``pvalue_adjusted``: the p-value after the adjustment.
        - ``test``: the test and the method of its p-value, such as "Mann-Whitney (exact)".
        - ``adjustment``: the method and the family, such as "Holm over 21 tests of the measures".
        - ``undefined_g``, for each group g: the number of subjects with no finite value.
        - ``note``: what was excluded, and any reason for caution.

    Raises
    ------
    ValueError
        If there are fewer than two groups, if a subject is in several groups and `paired` is False,
        or if no subject is in several groups and `paired` is True.

    Warns
    -----
    ReliabilityWarning
        If the subjects are unknown, although several rows seem to belong to one subject, or if
        rows that differ in a setting such as ``m`` are pooled.

    See Also
    --------
    tabulate : Compute the table of measures for many records.
    sweep_groups : Repeat the comparison over embedding dimensions and tolerances.

    Notes
    -----
    For two independent groups, the effect size is the area under the ROC curve (AUC), also called
    the probability of superiority. It is the fraction of all pairs of subjects, one from each
    group, in which the contrast holds, with ties counted as one half. The test is the Mann-Whitney
    U test, and the interval is Newcombe's score interval.

    For two paired groups, the effect size is the fraction of subjects in whom the contrast holds.
    The test is the Wilcoxon signed-rank test, and the interval is Wilson's score interval.

    For more groups, the test is the Kruskal-Wallis test or, if paired, the Friedman test. The
    effect size is that of the two groups that are furthest apart, and its interval has a Bonferroni
    correction for that choice. The pair can differ between rows, so read each effect size together
    with its ``contrast``.

    The p-values are adjusted over every test in the result: all measures, scales, channels and
    pairs of groups. A test that could not be run does not count. The SD is a control, so its tests
    are a separate family unless `measures` names it. The intervals are not adjusted over a family.

    Small samples get exact p-values, even with ties or zero differences. If there are too many
    permutations to enumerate, 9,999 are drawn with a fixed seed. Larger samples use the normal or
    the chi-squared approximation; docs/studies.md lists the limits. Values that differ only by
    rounding error count as ties.

    References
    ----------
    Benjamini, Y. and Hochberg, Y. (1995). Controlling the false discovery rate: a practical and
    powerful approach to multiple testing. Journal of the Royal Statistical Society B, 57(1),
    289-300. https://doi.org/10.1111/j.2517-6161.1995.tb02031.x

    Holm, S. (1979). A simple sequentially rejective multiple test procedure. Scandinavian Journal
    of Statistics, 6(2), 65-70.

    Newcombe, R. G. (2006). Confidence intervals for an effect size measure based on the
    Mann-Whitney statistic. Part 2: Asymptotic methods and evaluation. Statistics in Medicine,
    25(4), 559-573. https://doi.org/10.1002/sim.2324

    Wilson, E. B. (1927). Probable inference, the law of succession, and statistical
    inference. Journal of the American Statistical Association, 22(158), 209-212.
    https://doi.org/10.1080/01621459.1927.10502953

    Examples
    --------
    >>> table = pd.DataFrame({"group": [*"aaaabbbb"], "sampen": [1.0, 2, 3, 5, 4, 6, 7, 8]})
    >>> compare_groups(table)[["contrast", "effect", "pvalue"]].round(3)
            contrast  effect  pvalue
    measure...
    sampen     b > a   0.938   0.057
    """
    table = group_table.as_pandas(table)
    paired = checks.boolean("paired", paired)
    level = checks.between("level", level, 0.5, 0.9999)
    checks.one_of("pool", pool, ("median", "mean"))
    multiplicity.check_method(adjust)
    pairwise = checks.boolean("pairwise", pairwise)
    hypotheses = _measure_columns(table, measures, (by, subject))
    has_sd = "sd" in group_table.numeric_columns(table)
    columns = list(dict.fromkeys([*hypotheses, "sd"])) if has_sd else hypotheses
    if not columns:
        raise ValueError("`table` has no column of measures. Pass the result of `tabulate`.")
    hypotheses = hypotheses or columns
    attrs = table.attrs
    table = group_table.with_index_columns(table)
    group = group_table.row_labels(table, "by", by)
    channel = group_table.row_channels(table, (by, subject), "channels" in attrs.get("steps", ()))
    subjects = row_subjects(table, subject, group, channel)
    order = _group_order(group, groups)
    unlabelled = group.isna().to_numpy() | subjects.isna().to_numpy()
    included = group.isin(order).to_numpy() & ~unlabelled
    pooled = pool_rows(table, columns, group, subjects, channel, included, pool)
    _check_design(pooled.subjects, paired)
    designs = [list(pair) for pair in itertools.combinations(order, 2)] if pairwise else [order]
    rtols = [_tie_rtol(table[name]) for name in columns]
    rows = comparison.comparison_rows(pooled, rtols, designs, paired, level)
    if (excluded := unlabelled.sum()) and "record" in table:
        excluded = table["record"][unlabelled].nunique()
    for row in rows if excluded else ():
        row["note"].append(f"Records excluded because they have no group or subject: {excluded}.")
    comparison.note_where_sd_does_as_well(rows, columns)
    index = comparison.result_index(columns, pooled.channels, designs if pairwise else None)
    result = comparison.result_table(rows, index, order)
    factors = comparison.family_factors(hypotheses, attrs, pooled, designs)
    adjustment = comparison.add_adjusted(result, adjust, "sd" not in hypotheses, factors)
    design = {"groups": order, "paired": paired, "pool": pool, "level": level}
    design |= {"channels": pooled.channels, "pairwise": pairwise}
    design |= {"adjust": adjust, "adjustment": adjustment}
    result.attrs = attrs | {"comparison": design, "points": comparison.points_attr(pooled, columns)}
    return result


def _check_design(subjects: list[Hashable], paired: bool) -> None:
    """Check that the subjects fit the design. Each is listed once for each group that it is in."""
    repeated = np.flatnonzero(label_codes(subjects) != np.arange(len(subjects)))
    if paired and not len(repeated):
        raise ValueError(
            "`paired` needs subjects that are in several groups, but none is. Identify each "
            "record's subject with {subject} in the pattern of the groups, or with a column "
            "named 'subject'."
        )
    if not paired and len(repeated):
        raise ValueError(
            f"{subjects[repeated[0]]!r} is in more than one group, so the groups are not "
            "independent. Pass `paired=True`, or give each record a unique name."
        )
