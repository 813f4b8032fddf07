"""The page of a table of records, or of a comparison of groups."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from bokeh.models import GridPlot, Plot

from irregularity.plots import group_panels, group_profiles
from irregularity.plots.automatic import bokeh_page, charts, page, study_notes
from irregularity.plots.group_panels import Points
from irregularity.plots.layout import Page, Tab
from irregularity.plots.panel import Panel
from irregularity.plots.study_values import (
    SIGNIFICANCE_LEVEL,
    Curve,
    StudyValues,
    quantity_attrs,
    study_values,
)

MAX_NAME_IN_COLUMNS = 16  # characters; with a longer name, each panel gets the full width
MAX_NAME_IN_PAIRS = 8  # characters; in the label of a pair, letters stand for longer names
MAX_PAIRS_IN_TITLE = 6
MAX_CHANNELS_AS_CURVES = 3  # more channels are drawn as maps over channel and scale


def points_panel(points: Points, name: str, height: int) -> Panel:
    """Draw one quantity, with any ``name`` as the first line of the title."""
    panel = Panel("", "", "", height=height)
    group_panels.draw_points(panel, points)
    panel.label("\n".join(filter(None, (name, panel.title))))
    return panel


def column_count(panel_count: int, order: Sequence[str]) -> int:
    """Return how many panels of points go side by side."""
    return 1 if max(map(len, order)) > MAX_NAME_IN_COLUMNS else min(panel_count, 2)


def _choose_quantities(study: StudyValues) -> tuple[list[Curve], list[str]]:
    """Return the quantities to draw, and the names of the rest. Only a curve has scales."""
    curves = study.curves()
    in_curves = {column for curve in curves.values() for column in curve.columns}
    columns = [column for column in study.values if column not in in_curves]
    # The SD is always drawn, and a curve's mean is the first to be left out.
    ranked = sorted(columns, key=lambda column: (column != "sd", column in curves))
    drawn_curves = list(curves.values())[: charts.MAX_PANELS - 1]
    kept = ranked[: charts.MAX_PANELS - len(drawn_curves)]
    omitted = [f"{name} over scale" for name in list(curves)[len(drawn_curves) :]]
    omitted += [str(column) for column in columns if column not in kept]
    singles = [Curve(quantity_attrs(study.attrs, c), [], [c]) for c in columns if c in kept]
    return drawn_curves + singles, omitted


def _short_names(study: StudyValues) -> dict[str, str]:
    """Return the groups' names, or letters if an axis has to name a pair and has no room."""
    is_crowded = study.is_pairwise and len(study.channels) > MAX_CHANNELS_AS_CURVES
    names_pairs = study.is_pairwise or (study.has_one_contrast and len(study.channels) > 1)
    if names_pairs and max(map(len, study.order)) > (1 if is_crowded else MAX_NAME_IN_PAIRS):
        return group_panels.letter_names(study.order)
    return {name: name for name in study.order}


def _test_lines(study: StudyValues, column: str, names: Mapping[str, str]) -> list[str]:
    """Return the effect and the p-value of each test of a column, for a panel's title."""
    outcomes = {pair: study.outcome(column, study.channels[0], pair) for pair in study.pairs}
    lines = []
    if len(outcomes) > MAX_PAIRS_IN_TITLE:
        count = sum(outcome.pvalue <= SIGNIFICANCE_LEVEL for outcome in outcomes.values())
        lines.append(
            f"{count} of {len(outcomes)} pairs have {study_notes.criterion(study)}. "
            f"The {MAX_PAIRS_IN_TITLE} smallest p:"
        )
        smallest = np.argsort([outcome.pvalue for outcome in outcomes.values()], kind="stable")
        outcomes = dict(list(outcomes.items())[index] for index in smallest[:MAX_PAIRS_IN_TITLE])
    for pair, (contrast, effect, pvalue, is_adjusted, _) in outcomes.items():
        if np.isnan(effect):
            groups = " vs ".join(names[name] for name in pair)
            lines.append(f"{groups}: no test" if pair else "no test")
            continue
        test = group_panels.format_pvalue(pvalue)
        if is_adjusted:
            test = f"adj. {test}" if study.is_pairwise else f"adjusted {test}"
        if len(pair or study.order) > 2:
            test = f"overall {test}"
        lines.append(f"P({group_panels.shorten_contrast(contrast, names)}) = {effect:.2f}, {test}")
    return lines


def _points_rows(
    study: StudyValues, columns: Sequence[str], names: Mapping[str, str], is_alone: bool
) -> list[list[Panel]]:
    """Draw a point for each subject, in one panel for each column."""
    labels = {name: group_profiles.full_name(name, names) for name in study.order}
    width = column_count(len(columns), study.order)
    height = page.row_height(len(columns), width) + 20 if is_alone else 220
    panels = []
    for column in columns:
        points = study.points(column, study.channels[0])._replace(
            groups=[labels[name] for name in study.groups], order=list(labels.values())
        )
        lines = _test_lines(study, column, names)
        if len(columns) > 1 or not is_alone:
            lines.insert(0, points.attrs["long_name"])
            points = points._replace(attrs={"long_name": group_profiles.short_label(points.attrs)})
        panels.append(points_panel(points, "\n".join(lines), height))
    return [panels[first : first + width] for first in range(0, len(panels), width)]


def _drop_repeated_legends(panels: Sequence[Panel]) -> None:
    """Remove each legend that is the same as the last one above it."""
    shown: list[str] = []
    for panel in panels:
        legend = [mark.legend for mark in panel.marks if mark.legend]
        if legend and legend == shown:
            panel.marks = [mark._replace(legend=None) for mark in panel.marks]
        shown = legend or shown


def _summary_panels(
    study: StudyValues, quantity: Curve, names: Mapping[str, str], notes: list[str]
) -> list[Panel]:
    """Draw a quantity over its scales, its channels or both, and add what explains that."""
    if not quantity.scales:
        notes.append("In each channel, markers are medians and bars are interquartile ranges.")
        if study.has_one_contrast and quantity.columns != ["sd"]:
            level = 100 * study.attrs["comparison"]["level"]
            notes.append(f"Diamonds are effect sizes, with unadjusted {level:g}% intervals.")
            notes.append(study_notes.effect_note(study.paired))
        return group_profiles.channel_panels(study, quantity.columns[0], names)
    if len(study.channels) <= MAX_CHANNELS_AS_CURVES:
        notes.append("Curves are medians, and bands are interquartile ranges.")
        return [
            panel
            for channel in study.channels
            for panel in group_profiles.curve_panels(study, quantity, channel, names)
        ]
    if study.pairs:
        notes += [study_notes.effect_note(study.paired), group_panels.letter_key(names)]
        notes.append(study_notes.sizes_note(study, _cells(study, [quantity])))
    return group_profiles.map_panels(study, quantity, names)


def _cells(study: StudyValues, quantities: Sequence[Curve]) -> list[group_profiles.Cell]:
    columns = [column for quantity in quantities for column in quantity.columns]
    return [(column, channel) for column in columns for channel in study.channels]


def _heading(study: StudyValues) -> str:
    subject = "records by group" if len(study.order) > 1 else "records"
    if study.pairs:
        subject = "comparison of groups"
    if len(study.channels) > 1:
        subject += f", in {len(study.channels)} channels"
    elif study.channels[0]:
        subject += f", in channel {study.channels[0]}"
    return page.heading(subject, study.attrs)


def table_page(result: pd.DataFrame) -> Page:
    """Summarise the groups over any scales and channels, and draw other measures as points."""
    study = study_values(result)
    quantities, omitted = _choose_quantities(study)
    names = _short_names(study)
    summarised = [each for each in quantities if each.scales or len(study.channels) > 1]
    as_points = [each.columns[0] for each in quantities if each not in summarised]
    notes: list[str] = []
    panels = [panel for each in summarised for panel in _summary_panels(study, each, names, notes)]
    _drop_repeated_legends(panels)
    rows = [[panel] for panel in panels]
    if summarised and study.pairs:
        notes.append(study_notes.asterisks_note(study, _cells(study, summarised)))
    notes += [study_notes.left_out_note(study, each, names) for each in summarised]
    if as_points:
        rows += _points_rows(study, as_points, names, is_alone=not summarised)
        notes.append(group_panels.POINTS_NOTE)
    if as_points and study.pairs:
        names_one_pair = len(study.order) > 2 and not study.is_pairwise
        notes += study_notes.points_notes(study.paired, names_one_pair)
    if study.pairs:
        notes += study_notes.test_notes(study)
    if omitted:
        notes.append(f"Not drawn: {study_notes.list_some(omitted)}.")
    width = max(map(len, rows))
    tab = Tab("", *([panel] * width for panel in panels), *rows[len(panels) :])
    for panel in tab.panels:
        panel.finish()
    return Page(tab, _heading(study), footnote=page.footnote(study.attrs, notes))


def live_figure(result: pd.DataFrame, min_width: int = 700) -> Any:
    """Return the bokeh figure of a table or a comparison, which stretches to any width.

    Its text is wrapped to ``min_width`` pixels.
    """
    drawn = table_page(result)
    root = bokeh_page.draw_page(drawn, (min_width / bokeh_page.PIXELS_PER_INCH, None))
    for plot in root.select({"type": Plot}):
        plot.update(sizing_mode="stretch_width", width=None)
    if isinstance(root, GridPlot):
        columns = [f"minmax(0, {width}fr)" for width in drawn.tab.widths]
        root.update(sizing_mode="stretch_width", cols=columns)
    return root
