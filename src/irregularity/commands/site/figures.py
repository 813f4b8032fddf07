"""Deciding which controls of a lesson's figures move on the site, and checking their buttons."""

import base64
import gzip
import json
import re
from collections.abc import Collection, Iterable
from typing import Any

from irregularity.widgets.controls import Control, Values
from irregularity.widgets.html_export import value_grid
from irregularity.widgets.html_export.precompute import ExportSource
from irregularity.widgets.html_export.saved_page import PackedFigure

PLAY_BUTTON = "play button"


def mentioned_labels(passages: Iterable[str]) -> list[str]:
    """Return the phrases that may name a control: those in bold type, and "play button"."""
    text = "\n".join(passages)
    labels = set(re.findall(r"\*\*(.+?)\*\*", text))
    return sorted(labels | {PLAY_BUTTON} if PLAY_BUTTON in text else labels)


def _label(control: Control) -> str:
    return PLAY_BUTTON if control.kind == "play_button" else control.label


def controls_to_move(source: ExportSource, mentioned: Collection[str]) -> list[str]:
    """Return the names of the main controls, and then of the others that the lesson mentions."""
    further = [
        name
        for name, control in source.scene.controls.items()
        if control.label in mentioned
        and control.kind in value_grid.MOVABLE_KINDS
        and control.is_visible(source.values)
    ]
    return list(dict.fromkeys([*value_grid.choose(source.scene, source.values, None), *further]))


def _read_pack(pack: str) -> Any:
    """Return the JSON of a pack, whose format `saved_page` describes."""
    payload = gzip.decompress(base64.b64decode(pack))
    return json.loads(payload[4 : 4 + int.from_bytes(payload[:4], "little")])


def fixed_labels(
    source: ExportSource, packs: PackedFigure, mentioned: Collection[str]
) -> list[str]:
    """Return the labels of the controls that the lesson mentions, but that the page cannot move."""
    moving = {entry["label"] for entry in _read_pack(packs.first)["controls"] if entry["moves"]}
    settings = source.questions.settings if source.questions else [{}]
    views = [Values(**vars(source.values) | setting) for setting in settings]
    labels = dict.fromkeys(
        _label(control)
        for control in source.scene.controls.values()
        if any(map(control.is_visible, views))
    )
    return [label for label in labels if label in mentioned and label not in moving]


def buttons_without_states(packs: PackedFigure) -> list[str]:
    """Return the labels of the questions' buttons whose figures are not in the packs."""
    first = _read_pack(packs.first)
    stored = _read_pack(packs.states)["positions"]
    return [
        button["label"]
        for question in first.get("questions", [])
        for button in question["buttons"]
        if first["settings"][button["setting"]] not in stored
    ]
