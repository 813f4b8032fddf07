"""Figures that compare groups of records: EEG, fetal heart rate, gait and DNA."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from irregularity.explorers.applications.figure_parts import (
    APEN_KEY,
    EFFECT_KEY,
    MUTED,
    PAIRS_KEY,
    ThreePanels,
    describe_effect,
    draw_rings,
    draw_stacked,
    draw_swarm,
    finding_caption,
    group_marker,
    raw_panel,
    result_panel,
)
from irregularity.plots.panel import Panel
from irregularity.plots.theme import BLUE, VERMILION

EEG_NAMES = {
    "Z": "Z\nhealthy",
    "O": "O\nhealthy",
    "N": "N\nbetween",
    "F": "F\nbetween",
    "S": "S\nseizure",
}
SD_TITLE = "Standard deviation (SD)"
BASES = "GCTA"  # from the bottom up
DNA_COLOURS = {"non-coding": BLUE, "protein": VERMILION}
FETAL_COLOURS = {"normal pH": BLUE, "low pH": VERMILION}


class EegFigure(ThreePanels):
    """Two EEG segments, and the ApEn and SD of every segment."""

    def __init__(self) -> None:
        super().__init__(
            raw_panel("time (s)", "EEG"),
            result_panel("ApEn of each segment", "ApEn (nats)"),
            result_panel(SD_TITLE, "SD (arb. units)", log="y"),
        )
        self.right.ticks("y", [10, 30, 100, 300], [10, 30, 100, 300])

    def draw(
        self, seizure: xr.DataArray, other: xr.DataArray, measured: xr.Dataset, compared: xr.Dataset
    ) -> str:
        """Draw two segments, and the results of `eeg_entropies` and `contrast`."""
        against = str(compared["group"].values[0])
        names = [seizure.title[-4:], other.title[-4:]]
        draw_stacked(self.raw, {names[0]: (seizure, VERMILION), names[1]: (other, BLUE)}, 6)
        self.raw.label(f"A seizure and set {against} ({other.state}), on one scale")
        colours = dict.fromkeys(EEG_NAMES, MUTED) | {against: BLUE, "S": VERMILION}
        for panel, name in ((self.left, "apen"), (self.right, "sd")):
            draw_swarm(panel, measured[name], colours, names, names=list(EEG_NAMES.values()))
        electrode_note = (
            " Z and O are from the scalp, and S from inside the skull." if against in "ZO" else ""
        )
        return finding_caption(
            measured,
            f"In a seizure, {describe_effect(compared, 'apen', 'ApEn')}.",
            f"{describe_effect(compared, 'sd', 'The SD')}.",
            "Rings mark the traces above. Each set is from five people, so the intervals are "
            "too narrow." + electrode_note,
            APEN_KEY,
            "“Between” means between seizures.",
            f"A pair is one dot each from sets S and {against}; {EFFECT_KEY}",
        )


def draw_labour_trace(panel: Panel, trace: xr.DataArray, colour: str) -> None:
    """Draw the result of `labour_trace`."""
    minutes = (trace["time"].values - trace["time"].values[0]) / 60
    panel.line(minutes, trace.values, None, colour, line_width=1.2)
    panel.x.limit(0, 30)
    panel.y.limit(45, 215)
    panel.label(x="time (min)", y="heart rate (bpm)")


class FetalFigure(ThreePanels):
    """One fetal heart rate trace, and the ApEn and SD of every trace."""

    def __init__(self) -> None:
        super().__init__(
            raw_panel("", ""),
            result_panel("", "ApEn (nats)"),
            result_panel(SD_TITLE, "SD (bpm)"),
        )

    def draw(
        self, trace: xr.DataArray, measured: xr.Dataset, compared: xr.Dataset, record: str
    ) -> str:
        """Draw the results of `labour_trace`, `fetal_entropies` and `contrast`."""
        colours = FETAL_COLOURS
        selected = measured.sel(record=record)
        draw_labour_trace(self.raw, trace, colours[selected["group"].item()])
        title = (
            f"Fetal heart rate in record {record}: cord pH {trace.ph:.2f}, "
            f"{float(selected['missing']):.0%} missing"
        )
        self.raw.label(f"{title}, left out" if np.isnan(selected["sd"]) else title)
        counts = compared["count"].sel(measure="apen").values
        names = [f"{group} ({count})" for group, count in zip(colours, counts, strict=True)]
        for panel, name in ((self.left, "apen"), (self.right, "sd")):
            draw_swarm(panel, measured[name], colours, [record], names=names)
        fixed_r = measured.attrs.get("r")
        tolerance = f"{fixed_r:g} bpm" if fixed_r else "0.2 SD"
        self.left.label(f"ApEn of each trace, r = {tolerance}")
        return finding_caption(
            measured,
            f"At low pH, {describe_effect(compared, 'apen', 'ApEn')}.",
            f"{describe_effect(compared, 'sd', 'The SD')}.",
            "Rings mark the trace above. A larger SD (which widens the tolerance r) and "
            "missing samples both lower ApEn. This is not a diagnostic tool.",
            APEN_KEY,
            "A low pH means acidic blood in the umbilical cord.",
            PAIRS_KEY,
        )


class GaitFigure(ThreePanels):
    """One person's two gaits, and everyone's control entropy and SD."""

    def __init__(self) -> None:
        super().__init__(
            raw_panel("time (s)", "acceleration"),
            result_panel("Control entropy (CE) of each person", "CE (nats)"),
            result_panel(SD_TITLE, "SD (g)"),
        )

    def draw(
        self,
        walking: xr.DataArray,
        jogging: xr.DataArray,
        measured: xr.Dataset,
        compared: xr.Dataset,
        person: int,
    ) -> str:
        """Draw two results of `gait_stretch`, and those of `gait_entropies` and `contrast`."""
        draw_stacked(self.raw, {"jogging": (jogging, VERMILION), "walking": (walking, BLUE)}, 6)
        self.raw.label(
            f"Person {person}, on one scale: {jogging.per_step:.0f} samples per step in jogging, "
            f"and {walking.per_step:.0f} in walking"
        )
        colours = {"walking": BLUE, "jogging": VERMILION}
        for panel, name in ((self.left, "control_entropy"), (self.right, "sd")):
            draw_swarm(panel, measured[name], colours, [f"{gait} {person}" for gait in colours])
        return finding_caption(
            measured,
            f"In jogging, {describe_effect(compared, 'control_entropy', 'CE', 'people')}.",
            f"{describe_effect(compared, 'sd', 'The SD', 'people')}.",
            "Rings mark the person shown on top. Bollt et al. (2009) found that CE falls as a run "
            "speeds up to exhaustion; these jogs at one pace cannot test that.",
            "CE is lower if the changes from sample to sample are more regular.",
            EFFECT_KEY,
        )


def dna_panels() -> tuple[Panel, Panel]:
    """Make the two panels for `draw_dna_entropies`."""
    return (
        result_panel("ApEn of each piece", "ApEn (nats)"),
        result_panel("ApEn against composition", "ApEn (nats)", "bases that are A or T (%)", 1),
    )


def draw_dna_entropies(
    by_kind: Panel, by_composition: Panel, measured: xr.Dataset, ringed: Sequence[int] = ()
) -> None:
    """Draw the result of `dna_entropies`, and circle the records in ``ringed``."""
    draw_swarm(by_kind, measured["apen"], DNA_COLOURS, ringed)
    at_percent, apen = 100 * measured["at_share"].values, measured["apen"].values
    for (group, colour), fill in zip(DNA_COLOURS.items(), (None, VERMILION), strict=True):
        in_group = measured["group"].values == group
        style = {"marker": group_marker(colour), "fill_color": fill, "size": 5, "alpha": 0.8}
        by_composition.dots(at_percent[in_group], apen[in_group], group, colour, **style)
    is_ringed = np.isin(measured["record"].values, ringed)
    draw_rings(by_composition, at_percent[is_ringed], apen[is_ringed])


class DnaFigure(ThreePanels):
    """One piece's bases, and the ApEn of every piece, by kind and by base composition."""

    def __init__(self) -> None:
        super().__init__(raw_panel("position in the piece", "base"), *dna_panels())
        self.raw.hide()
        self.raw.ticks("y", np.arange(4), list(BASES))

    def draw(
        self, pieces: xr.DataArray, measured: xr.Dataset, compared: xr.Dataset, number: int
    ) -> str:
        """Draw the results of `dna_pieces`, `dna_entropies` and `contrast`."""
        piece = pieces[number - 1]
        start, kind = piece["record"].item(), piece["group"].item()
        positions = np.arange(len(piece))
        row = np.argmax(piece.values[:, None] == np.array(list(BASES)), axis=1)
        self.raw.boxes((positions, positions + 1, row - 0.4, row + 0.4), None, DNA_COLOURS[kind])
        self.raw.x.limit(0, len(piece))
        self.raw.y.limit(-0.6, 3.6)
        title = f"Bases {start + 1:,} to {start + len(piece):,} of the genome ({kind})"
        self.raw.label(f"{title}, shuffled" if pieces.shuffled else title)
        draw_dna_entropies(self.left, self.right, measured, [start])
        return finding_caption(
            measured,
            f"In genes, {describe_effect(compared, 'apen', 'ApEn')}.",
            f"{describe_effect(compared, 'composition', 'At m = 0, ApEn')}.",
            "ApEn at m = 0 depends only on how common each base is, so a difference there, or "
            "after shuffling, is not due to the order of the bases.",
            "Approximate entropy (ApEn) is lower if a base is easier to predict from the m before "
            "it.",
            PAIRS_KEY,
        )
