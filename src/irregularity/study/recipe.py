"""The settings of a study as a small JSON file. It holds only data, and names no code or file."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from importlib.metadata import version
from pathlib import Path
from typing import Any

from irregularity.io import encodings
from irregularity.runtime import checks
from irregularity.series.preprocessing import PREPROCESSING_OPTIONS
from irregularity.study import multiplicity
from irregularity.study.membership import FIELDS, Labels, is_pattern, pattern_fields, read_sheet
from irregularity.study.protocol import Protocol

FORMAT_KEY, FORMAT = "irregularity_recipe", 2
MAX_BYTES = 5 * 10**6
COMPARISON_OPTIONS = ("paired", "groups", "pool", "level", "adjust", "pairwise")
# The settings that format 1 lacks, with their defaults.
ADDED_IN_FORMAT_2 = {
    **dict.fromkeys((*PREPROCESSING_OPTIONS, "channels")),
    "adjust": "holm",
    "pairwise": False,
}


def _without_new_defaults(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {
        name: value
        for name, value in settings.items()
        if name not in ADDED_IN_FORMAT_2 or value != ADDED_IN_FORMAT_2[name]
    }


def _has_factors(groups: Any) -> bool:
    if isinstance(groups, Mapping):
        return any(isinstance(labels, Mapping) for labels in groups.values())
    return is_pattern(groups) and not set(pattern_fields(groups)) <= set(FIELDS)


@dataclass(frozen=True)
class Recipe:
    """Keywords for `irregularity.tabulate`, and for `irregularity.compare_groups`."""

    tabulate: Mapping[str, Any]
    compare_groups: Mapping[str, Any] = field(default_factory=dict)

    def validated(self) -> "Recipe":
        """Raise an error for any invalid setting that can be detected without a record."""
        options = dict(self.tabulate)
        groups = options.pop("groups", None)
        if not (groups is None or is_pattern(groups) or isinstance(groups, list | dict)):
            raise ValueError(
                "`groups` must be a pattern, a list of words, or a mapping from record to group."
            )
        if not isinstance(options.get("other", ""), str | int | None):
            raise ValueError("`other` must be the name or number of a column.")
        try:
            Protocol.from_arguments(options.pop("measures", "sampen"), options)
            checks.keywords("compare_groups", self.compare_groups, COMPARISON_OPTIONS)
        except (TypeError, AttributeError) as error:
            raise ValueError(str(error)) from None
        checks.boolean("paired", self.compare_groups.get("paired", False))
        checks.boolean("pairwise", self.compare_groups.get("pairwise", False))
        multiplicity.check_method(self.compare_groups.get("adjust"))
        checks.between("level", self.compare_groups.get("level", 0.95), 0.5, 0.9999)
        checks.one_of("pool", self.compare_groups.get("pool", "median"), ("median", "mean"))
        if not isinstance(self.compare_groups.get("groups", []), list):
            raise ValueError("The entry 'groups' of 'compare_groups' must be a list.")
        return self

    def to_bytes(self) -> bytes:
        """Return the recipe as JSON, with one setting on each line.

        It declares the oldest format that holds its settings, so that earlier releases either run
        it in full or ask for an upgrade.
        """
        tabulate, compare_groups = map(_without_new_defaults, (self.tabulate, self.compare_groups))
        is_new = ADDED_IN_FORMAT_2.keys() & {*tabulate, *compare_groups}
        oldest_format = 2 if is_new or _has_factors(tabulate.get("groups")) else 1

        def format_section(settings: Mapping[str, Any]) -> str:
            lines = (json.dumps({k: v}, ensure_ascii=False)[1:-1] for k, v in settings.items())
            closing = "\n  }" if settings else "}"
            return "{" + ",".join(f"\n    {line}" for line in lines) + closing

        return (
            f'{{\n  "{FORMAT_KEY}": {oldest_format},\n'
            f'  "written_by": "irregularity {version("irregularity")}",\n'
            f'  "tabulate": {format_section(tabulate)},\n'
            f'  "compare_groups": {format_section(compare_groups)}\n}}\n'
        ).encode()


def sheet_as_groups(path: Path) -> dict[str, Any]:
    """Read a spreadsheet of groups into the form in which a recipe stores it."""

    def stored(labels: Labels) -> Any:
        if not labels.keys() <= set(FIELDS):
            return labels
        return [labels["group"], labels["subject"]] if "subject" in labels else labels["group"]

    return {name: stored(labels) for name, labels in read_sheet(path).items()}


def parse_groups(text: str) -> str | list[str]:
    """Parse groups that a user typed: a pattern, or words separated by commas."""
    return text.strip() if is_pattern(text) else [w.strip() for w in text.split(",") if w.strip()]


def load(path: Path) -> Recipe:
    """Read and check a recipe."""
    if not path.is_file():
        raise ValueError(f"The recipe {path} does not exist. Check the path.")
    content, cause = None, ""
    try:
        if path.stat().st_size <= MAX_BYTES:
            text = path.read_text(encoding=encodings.detect(path) or "utf-8")
            content = json.loads(text.lstrip("\ufeff"))
    except (ValueError, RecursionError) as error:
        cause = f" ({error})"
    if not isinstance(content, dict) or type(content.get(FORMAT_KEY)) is not int:
        raise ValueError(
            f"{path.name} is not a recipe{cause}. Use a file that was saved by the workbench or "
            "with --save-recipe."
        )
    if content[FORMAT_KEY] > FORMAT:
        raise ValueError(
            f"{path.name} is a recipe of format {content[FORMAT_KEY]}, and this version reads "
            f"up to {FORMAT}. Upgrade irregularity."
        )
    parts = {name: content.get(name, {}) for name in ("tabulate", "compare_groups")}
    try:
        for name in content:
            checks.one_of("part", name, (FORMAT_KEY, "written_by", *parts))
        if not all(isinstance(part, dict) for part in parts.values()):
            raise ValueError(
                "'tabulate' and 'compare_groups' must each be an object of named settings."
            )
        return Recipe(**parts).validated()
    except ValueError as error:
        raise ValueError(f"The recipe {path.name} cannot be used: {error}") from None
