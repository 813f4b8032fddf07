"""The workbench's view of many records: assigning groups, measuring, comparing and downloading."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from bokeh.models import Column

from irregularity.app import bundle
from irregularity.app import study_report as report
from irregularity.app.status import Status
from irregularity.app.study_downloads import StudyDownloads
from irregularity.app.study_form import FOLDS, StudyForm
from irregularity.app.upload import Upload
from irregularity.explorers.general.groups import between_groups
from irregularity.io import export
from irregularity.plots import captions
from irregularity.plots.automatic.study import live_figure
from irregularity.study import recipe as recipes
from irregularity.study.methods_paragraph import methods_paragraph
from irregularity.study.runner import Study, run_study
from irregularity.widgets.bridge import BokehView
from irregularity.widgets.control_widgets import arrange, fold_button
from irregularity.widgets.explorer import Explorer, close_children


class StudyView(widgets.VBox):
    """The form for a study of many records, and its results.

    ``read_options()`` returns the options for reading the files. ``apply_read_options(settings)``
    takes those options from a recipe's settings, and returns the names of the ones that it took.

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
    ) -> None:
        self.result: Study | None = None
        self.explorer: Explorer | None = None
        self._read_options = read_options
        self._apply_read_options = apply_read_options
        self._form = StudyForm()
        self._paths: list[str] = []
        self._display_paths: list[str] = []
        self._names: list[str] = []
        self._channel_names: list[str] = []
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
        folded = {name for names in FOLDS.values() for name in names}
        first, *rest = (
            control for name, control in self._form.controls.items() if name not in folded
        )
        self._channel_list = widgets.HTML()
        folds = {
            title: arrange(self.controls[name] for name in names) for title, names in FOLDS.items()
        }
        self._fold_buttons = {title: fold_button(title, box) for title, box in folds.items()}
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
                widgets.HBox([*self._fold_buttons.values()]),
                *folds.values(),
                self._channel_list,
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

    def set_channels(self, names: list[str]) -> None:
        """Set the names of one record's channels, from which the user may choose."""
        self._channel_names = names
        self._describe_folds()

    def _describe_folds(self) -> None:
        """Mark the folds whose controls have an effect, as they may be closed."""
        for title, button in self._fold_buttons.items():
            button.description = (
                f"{title} (in use)" if self._form.is_in_use(FOLDS[title]) else title
            )
        listed = report.list_some(self._channel_names, report.MAX_CHANNELS)
        is_choosing = listed and self._form.is_in_use(["channels"])
        self._channel_list.value = captions.note(
            f"One record has these columns: {listed}." if is_choosing else ""
        )

    def _reword(self, message: str) -> str:
        """Replace the arguments that a message names with the labels of their controls."""
        wording = self._form.wording()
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
        self._describe_folds()
        hidden_settings = ", ".join(
            f"{name} = {json.dumps(value)}" for name, value in self._form.hidden_settings().items()
        )
        self._readout.value = captions.paragraph(
            report.describe_groups(self._names, self._form.groups(), self._reword)
            if self._names
            else "",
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
            for title, button in self._fold_buttons.items():
                button.value = self._form.is_in_use(FOLDS[title])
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
            raise ValueError(f"No record has a value. {report.list_some(records)}: {note}")
        plotted = study.table if study.comparison is None else study.comparison
        # A BokehView shows a column of tabs.
        tabs = Column(children=[live_figure(plotted)], sizing_mode="stretch_width")
        code = captions.escape(bundle.code(study, self._display_paths))
        pages = {
            "The table": report.table_html(study),
            "A paragraph for your methods": captions.paragraph(
                methods_paragraph(study.table, study.comparison)
            ),
            "The code": f'<pre style="line-height:1.4">{code}</pre>',
        }
        folds = widgets.Accordion([widgets.HTML(page) for page in pages.values()], titles=[*pages])
        self._clear()
        self._replace_children(
            self._results,
            BokehView(tabs),
            widgets.HTML(report.summary(study, self._reword)),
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
