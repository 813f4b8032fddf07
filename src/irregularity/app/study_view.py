"""The workbench's view of many records: assigning groups, measuring, comparing and downloading."""

import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import ipywidgets as widgets

from irregularity.app import bundle
from irregularity.app.status import Status
from irregularity.app.study_downloads import StudyDownloads
from irregularity.app.study_form import StudyForm
from irregularity.app.upload import Upload
from irregularity.explorers.general.groups import between_groups
from irregularity.io import export
from irregularity.plots import captions, groups
from irregularity.study import recipe as recipes
from irregularity.study.membership import group_labels
from irregularity.study.methods_paragraph import methods_paragraph
from irregularity.study.runner import Study, run_study
from irregularity.widgets.bridge import BokehView
from irregularity.widgets.control_widgets import arrange
from irregularity.widgets.controls import Control
from irregularity.widgets.explorer import Explorer, close_children

MAX_PANELS = 4
MAX_LINES = 8  # in a list of groups, measures or notes
MAX_ROWS = 200  # in the table on screen
FIGURE_HEIGHT = 230

Reword = Callable[[str], str]


def _list_some(names: list[Any], max_count: int = 2) -> str:
    """List the first few names, and count the rest."""
    listed = ", ".join(map(str, names[:max_count]))
    return f"{listed} and {len(names) - max_count:,} more" if len(names) > max_count else listed


def _describe_groups(names: list[str], grouping: Any, reword: Reword) -> captions.Html:
    """Summarise which records are in which group, before anything is computed."""
    if grouping is None:
        return captions.join(
            f"{len(names):,} records are not yet in groups: {_list_some(names, 3)}."
        )
    try:
        labels = group_labels(names, grouping)["group"]
    except ValueError as error:
        return captions.message(reword(str(error)))
    members = {
        group: [names[i] for i in labels.index[labels == group]]
        for group in labels.dropna().unique()[:MAX_LINES]
    }
    parts = [
        captions.join(captions.bold(f"{group}: {len(records)}"), f" ({_list_some(records, 1)}). ")
        for group, records in members.items()
    ]
    if (count := labels.nunique()) > MAX_LINES:
        parts = [
            captions.join(
                f"That makes {count:,} groups: {_list_some([*labels.dropna().unique()], 3)}. "
            )
        ]
    if ungrouped := [names[i] for i in labels.index[labels.isna()]]:
        parts.append(captions.bold(f"⚠ In no group: {_list_some(ungrouped)}."))
    return captions.join(*parts)


def _summary(study: Study, reword: Reword) -> captions.Html:
    """Return the comparison of the groups, followed by the study's warnings and notes."""

    def note_on(names: str, text: str) -> captions.Html:
        return captions.note(f"{names}: ", captions.message(reword(text)))

    comparison, notes = study.comparison, study.notes()
    parts: list[object] = [captions.alert(reword(study.failure))]
    if comparison is not None:
        parts.append(
            groups.comparison_table(
                comparison[comparison.index.isin(groups.extract_points(comparison, MAX_LINES)[0])]
            )
        )
        comparison_notes = comparison["note"][comparison["note"] != ""]
        parts += [
            note_on(_list_some(list(rows.index), 3), text)
            for text, rows in comparison_notes.groupby(comparison_notes, sort=False)
        ]
    parts.append(captions.warning(reword(study.warning)))
    if study.records_without_value:
        names = _list_some(study.records_without_value, 5)
        parts.append(captions.warning(captions.escape(f"These records have no value: {names}.")))
    failed = set(study.records_without_value)
    top_notes = sorted(notes.items(), key=lambda note: failed.isdisjoint(note[1]))[:MAX_LINES]
    parts += [note_on(_list_some(records), text) for text, records in top_notes]
    if len(notes) > MAX_LINES:
        parts.append(captions.note("The table has more notes."))
    return captions.join(*parts, captions.provenance(study.table.attrs))


def _table_html(study: Study) -> captions.Html:
    table = study.table.head(MAX_ROWS).drop(columns="note").astype(object)
    cells = [
        [f"{cell:.5g}" if isinstance(cell, float) else cell for cell in row]
        for row in table.to_numpy()
    ]
    more = f"The download has all {len(study.table):,} rows." if len(study.table) > MAX_ROWS else ""
    return captions.join(captions.table(list(table), cells), captions.note(more))


class StudyView(widgets.VBox):
    """The form for a study of many records, and its results.

    ``read_options()`` returns the options for reading the files. ``apply_read_options(settings)``
    takes those options from a recipe's settings, and returns the names of the ones that it took.
    ``read_controls`` are the controls of those options, which error messages may name.

    Attributes
    ----------
    controls : dict
        The ipywidgets controls, by name, with the buttons ``run`` and ``map``.
    result : Study or None
        The last study that was run, with its ``table`` and its ``comparison``.
    explorer : Explorer or None
        The heat map of the difference between the groups over m and r.
    """

    def __init__(
        self,
        read_options: Callable[[], dict[str, Any]],
        apply_read_options: Callable[[dict[str, Any]], list[str]],
        read_controls: Mapping[str, Control],
    ) -> None:
        self._read_controls = read_controls
        self.result: Study | None = None
        self.explorer: Explorer | None = None
        self._read_options = read_options
        self._apply_read_options = apply_read_options
        self._form = StudyForm()
        self._paths: list[str] = []
        self._display_paths: list[str] = []
        self._names: list[str] = []
        self._changed_meanwhile = False
        buttons = {
            "run": widgets.Button(description="Measure and compare", button_style="primary"),
            "map": widgets.Button(description="Try other m and r"),
        }
        self.controls = self._form.controls | buttons
        self.status = Status(self._reword)
        self._readout = widgets.HTML()
        self._stale = widgets.HTML()
        self._results = widgets.VBox()
        self._map = widgets.VBox()
        self._downloads = StudyDownloads(self._file, self.status.report)
        first, *rest = self._form.controls.values()
        sheet = Upload(
            lambda paths: self.load_sheet(paths[0]),
            self.status.report,
            "Or upload a sheet of groups",
            single=True,
        )
        recipe = Upload(
            lambda paths: self.load_recipe(paths[0]),
            self.status.report,
            "Load a recipe",
            single=True,
        )
        for button in buttons.values():
            button.layout.width = "auto"
        actions = widgets.HBox(
            [*buttons.values(), self._downloads, recipe], layout={"flex_flow": "wrap"}
        )
        super().__init__(
            [
                arrange([first, sheet]),
                self._readout,
                arrange(rest),
                actions,
                self.status,
                self._stale,
                self._results,
                self._map,
            ]
        )
        self.add_class("irregularity-study")
        for control in self._form.controls.values():
            control.observe(lambda _: self.on_settings_changed(), "value")
        buttons["run"].on_click(lambda _: self._compute(self._run))
        buttons["map"].on_click(lambda _: self._compute(self._explore))

    def set_files(self, paths: list[str], display_paths: list[str], names: list[str]) -> None:
        """Switch to other files. ``display_paths`` replace ``paths`` in the generated code."""
        self.status.cancel()
        self._paths = paths
        self._display_paths = display_paths
        self._names = names
        self._clear()
        self.on_settings_changed()

    def _reword(self, message: str) -> str:
        """Replace the arguments that a message names with the labels of their controls."""
        wording = self._form.wording(self._read_controls)
        return wording.reword(message, [*self._names, *self._paths])

    def _clear(self) -> None:
        self.result = self.explorer = None
        for box in (self._results, self._map):
            self._replace_children(box)
        self.status.clear()
        self._stale.value = ""
        self._downloads.update_state(ready=False)

    @staticmethod
    def _replace_children(box: Any, *children: Any) -> None:
        old, box.children = box.children, children
        for child in old:
            close_children(child)
            child.close()

    def on_settings_changed(self) -> None:
        """Update the summary of the groups, and mark any results as out of date."""
        self._changed_meanwhile = True
        hidden_settings = ", ".join(
            f"{name} = {json.dumps(value)}" for name, value in self._form.hidden_settings().items()
        )
        self._readout.value = captions.paragraph(
            _describe_groups(self._names, self._form.groups(), self._reword) if self._names else "",
            f" Also from the recipe: {hidden_settings:.300}." if hidden_settings else "",
        )
        if self.result is not None or self.explorer is not None:
            self._stale.value = captions.warning(
                "The results below are for earlier settings. Press a button again to update them."
            )

    def load_sheet(self, path: Path) -> None:
        """Read the groups from a spreadsheet that lists each record's group."""
        with self.status.working():
            listed = recipes.sheet_as_groups(path)
            self.controls["groups"].value = ""
            self._form.overrides["groups"] = listed
            self.on_settings_changed()

    def load_recipe(self, path: Path) -> None:
        """Read all the settings from a recipe file."""
        with self.status.working():
            self._form.load(recipes.load(path))
            self._form.drop_overrides(*self._apply_read_options(self._form.overrides))
            self.on_settings_changed()

    def _compute(self, show_results: Callable[[], None]) -> None:
        def job() -> None:
            self._changed_meanwhile = False
            show_results()
            if self._changed_meanwhile:  # the form can be edited while the job runs
                self.on_settings_changed()

        self.status.start(job)

    def _run(self) -> None:
        study = run_study(self._paths, self._form.recipe(self._read_options()))
        if len(study.records_without_value) == len(self._names):
            self._clear()
            note, records = max(
                study.notes().items(),
                key=lambda note_and_records: len(note_and_records[1]),
                default=("", []),
            )
            raise ValueError(f"No record has a value. {_list_some(records)}: {note}")
        plotted = study.table if study.comparison is None else study.comparison
        points = [*groups.extract_points(plotted, MAX_PANELS)[0].values()]
        figure = groups.PointsFigure(len(points), FIGURE_HEIGHT)
        figure.show(points=points)
        code = captions.escape(bundle.code(study, self._display_paths))
        pages = {
            "The table": _table_html(study),
            "A paragraph for your methods": captions.paragraph(
                methods_paragraph(study.table, study.comparison)
            ),
            "The code": f'<pre style="line-height:1.4">{code}</pre>',
        }
        folds = widgets.Accordion([widgets.HTML(page) for page in pages.values()], titles=[*pages])
        self._clear()
        self._replace_children(
            self._results,
            BokehView(figure.layout),
            widgets.HTML(_summary(study, self._reword)),
            folds,
        )
        self.result = study
        self._downloads.update_state(ready=True)

    def _explore(self) -> None:
        recipe = self._form.recipe(self._read_options())
        settings = dict(recipe.tabulate)
        if "groups" not in settings:
            raise ValueError("The map shows a difference between groups. Assign the groups first.")
        measures = settings.pop("measures")
        first = next(iter(measures))
        if isinstance(measures, dict):
            settings |= measures[first]
        if recipe.compare_groups.get("paired"):
            settings["paired"] = True
        explorer = between_groups(self._paths, measure=first, **settings)
        explorer._use_wording(self._reword)
        explorer._input_names |= {"records": repr(self._display_paths)}
        if "groups" in explorer._input_names:
            explorer._input_names["groups"] = repr(settings["groups"])
        if self._stale.value:
            self._clear()
        self._replace_children(self._map, explorer)
        self.explorer = explorer

    def _file(self, kind: str) -> tuple[str, bytes]:
        if kind == "recipe":
            return "recipe.json", self._form.recipe(self._read_options()).to_bytes()
        if self.result is None:
            raise ValueError("There is nothing to download yet. Press “Measure and compare”.")
        if kind == "table":
            return "table.csv", export.table_to_csv(self.result.table)
        return "study.zip", bundle.bundle(self.result, self._display_paths)
