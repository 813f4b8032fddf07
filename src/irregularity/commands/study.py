"""``irregularity compute`` for a study: a table of records, and its groups compared."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from irregularity.commands import ownership
from irregularity.commands.checkpoint import Checkpoint
from irregularity.commands.messages import as_options, printable, say
from irregularity.commands.output import Destination, is_among
from irregularity.io import export
from irregularity.study import recipe as recipes
from irregularity.study.protocol import RecordResult
from irregularity.study.recipe import Recipe
from irregularity.study.records import File, named_files
from irregularity.study.runner import Study, compare_study, prepare_study

SHEETS = (".csv", ".tsv", ".txt", ".xlsx", ".xls")
MAX_NAMED = 3  # records or tests that share a note
COMPARISON_FLAGS = ("paired", "adjust", "pairwise")


def _parse_groups(text: str) -> Any:
    groups = recipes.parse_groups(text)
    if isinstance(groups, list) and Path(text).suffix.lower() in SHEETS:
        return recipes.sheet_as_groups(Path(text).expanduser())
    return groups


def _override_recipe(recipe: Recipe, arguments: Mapping[str, Any]) -> Recipe:
    """Return the recipe with its settings overridden by those from the command line."""
    overrides = {
        name: value[0] if name in ("m", "r", "r_sd") and len(value) == 1 else value
        for name, value in arguments.items()
    }
    comparison = {name: overrides.pop(name) for name in COMPARISON_FLAGS if name in overrides}
    if comparison.get("adjust") == "none":
        comparison["adjust"] = None
    if "groups" in overrides:
        overrides["groups"] = _parse_groups(overrides["groups"])
    overridden = set(overrides)
    if overridden & {"r", "r_sd"}:
        overridden |= {"r", "r_sd"}
    if overridden & {"column", "channels"}:
        overridden |= {"column", "channels"}

    def remaining(settings: Mapping[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in settings.items() if name not in overridden}

    table = remaining(recipe.tabulate)
    if isinstance(table.get("measures"), dict):
        table["measures"] = {
            name: remaining(settings) for name, settings in table["measures"].items()
        }
    return Recipe(table | overrides, {**recipe.compare_groups, **comparison}).validated()


def _format_table(table: pd.DataFrame, digits: int) -> str:
    cells = table.drop(columns="note").map(
        lambda cell: printable(cell) if isinstance(cell, str) else cell
    )
    return str(
        cells.rename(columns=printable).to_string(
            index=False, float_format=f"{{:.{digits}g}}".format
        )
    )


def _list_some(names: list[str]) -> str:
    unnamed = len(names) - MAX_NAMED
    return ", ".join(names[:MAX_NAMED]) + (f" and {unnamed:,} more" if unnamed > 0 else "")


def _print_comparison(comparison: pd.DataFrame) -> None:
    print(_format_table(comparison.drop(columns="adjustment", errors="ignore").reset_index(), 4))
    print(comparison.attrs["comparison"]["adjustment"])
    tests_by_note: dict[str, list[str]] = {}
    for key, note in comparison["note"].items():
        name = f"{key[0]} ({', '.join(map(str, key[1:]))})" if isinstance(key, tuple) else key
        if note:
            tests_by_note.setdefault(note, []).append(printable(name))
    for note, tests in tests_by_note.items():
        print(f"{_list_some(tests)}: {note}")


def _report(study: Study, names: list[str]) -> None:
    for note, records in study.notes().items():
        say(f"{_list_some(records)}: {as_options(note, names)}")
    for text in filter(None, (study.warning, study.failure)):
        say(as_options(text))
    if study.comparison is not None:
        _print_comparison(study.comparison)
    if study.records_without_value:
        total = study.table["record"].nunique()
        say(f"{len(study.records_without_value)} of {total} records have no result.")


def _tabulate(
    records: Mapping[str, File], recipe: Recipe, checkpoint: Checkpoint, is_printed: bool
) -> pd.DataFrame:
    """Measure the records, and save each result to the checkpoint as it arrives."""
    tabulation = prepare_study(records, recipe)
    # The groups label the rows, and have no effect on the values.
    settings = {name: value for name, value in recipe.tabulate.items() if name != "groups"}
    order = list(settings.get("measures", ()))  # the checkpoint ignores the order of a dict
    for name, fields in checkpoint.start(records, {"study": settings, "order": order}).items():
        tabulation.finished[name] = RecordResult(*fields)

    def save(name: str, result: RecordResult) -> None:
        if result.attrs:  # a record that failed is tried again, as the cause may be temporary
            checkpoint.save(name, result)

    try:
        tabulation.run(on_result=save)
    except KeyboardInterrupt:
        say(f"Interrupted after {len(tabulation.finished):,} of {len(records):,} records.")
        if tabulation.finished and is_printed:
            print(_format_table(tabulation.table(), 7))
        elif tabulation.finished:
            checkpoint.write_partial(export.table_to_csv(tabulation.table()), ".csv")
        raise
    return tabulation.table()


def _encode(study: Study, suffix: str) -> bytes:
    if suffix.lower() == ".csv":
        return export.table_to_csv(study.table)
    from irregularity.app.bundle import bundle  # loads bokeh

    return bundle(study)


def run(
    files: Sequence[str],
    arguments: Mapping[str, Any],
    recipe: Path | None,
    save_recipe: Path | None,
    output: Destination | None,
    *,
    force: bool,
    resume: bool,
) -> int:
    """Tabulate the files, compare any groups, and return the exit status."""
    base = recipes.load(recipe) if recipe else Recipe({"measures": ["apen", "sampen"]})
    merged = _override_recipe(base, arguments)
    for name in COMPARISON_FLAGS:
        if merged.compare_groups.get(name) and "groups" not in merged.tabulate:
            raise ValueError(f"--{name} compares groups, but no groups are defined. Add --groups.")
    sheet = os.path.expanduser(arguments.get("groups", ""))  # noqa: PTH111 (it may not be a path)
    checkpoint = Checkpoint(output, resume, [sheet])
    # A pattern or a folder may include the partial table of the run that is being resumed.
    partial_tables = checkpoint.partial_tables
    files = [file for file in files if not is_among(Path(file), partial_tables)]
    records = named_files(files, exclude=partial_tables)
    paths = list(dict.fromkeys(file.path for file in records.values()))
    inputs: list[str | Path] = [*files, *paths, sheet]
    if output:
        output.check((".csv", ".zip"), [*inputs, recipe or ""])
    if save_recipe:
        recipe_output = Destination(save_recipe, ownership.is_saved_recipe, force)
        recipe_output.check((".json",), inputs, "--save-recipe")
    study = compare_study(files, merged, _tabulate(records, merged, checkpoint, output is None))
    try:
        if output is None:
            print(_format_table(study.table, 7), end="\n" if study.comparison is None else "\n\n")
        else:
            output.write_results(lambda: _encode(study, output.path.suffix), lambda: study.table)
            # If every record failed, a setting was probably mistyped, so keep the checkpoint.
            if len(study.records_without_value) < len(records):
                checkpoint.remove()
    finally:
        if save_recipe:
            recipe_output.write(merged.to_bytes())
    noted = {Path(name).name for records in study.notes().values() for name in records}
    _report(
        study,
        [
            form
            for path in paths
            if {path.stem, path.name} & noted
            for form in (str(path), path.name)
        ],
    )
    return int(bool(study.records_without_value or study.failure))
