"""The workbench: opening, trimming, cleaning, exploring and comparing files without code."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import ipywidgets as widgets
from IPython.display import display
from traitlets import TraitError

from irregularity import explorers
from irregularity.app import entries, preview
from irregularity.app.reading import (
    READ_ARGUMENTS,
    READ_CONTROLS,
    READ_QUALIFIERS,
    READING_TITLE,
    SOURCE_CONTROLS,
    read_options,
)
from irregularity.app.status import Status
from irregularity.app.study_view import StudyView
from irregularity.app.upload import Upload
from irregularity.app.whole_record import WholeRecord
from irregularity.app.wording import Wording
from irregularity.io.channel import Channel, ReadOptions, find_by_name
from irregularity.io.read import open_channels
from irregularity.plots import captions
from irregularity.plots.browser import kernel
from irregularity.study.records import File, named_files
from irregularity.widgets import notebook, rescue
from irregularity.widgets.control_widgets import arrange, current_values, make_widgets
from irregularity.widgets.controls import Control
from irregularity.widgets.explorer import Explorer, close_children
from irregularity.widgets.scene import USER_ERRORS

BUTTONS = {  # the text of each button, and the name of the explorer that it opens
    "explore": ("Explore its entropy", "explore"),
    "scales": ("Over scales", "over_scales"),
    "test": ("Is it real?", "is_it_real"),
}
ALL_RECORDS, ONE_RECORD = "All records", "One record"
MAX_RECORDS_TRIED = 5  # in search of one that can be read


def _set_visible(widget: Any, visible: object) -> None:
    widget.layout.display = None if visible else "none"


class Workbench(widgets.VBox):
    """An interface for analysing files without code. Create it with `irregularity.workbench`.

    Attributes
    ----------
    controls : dict
        The ipywidgets controls, by name: ``path``, ``record``, ``column``, ``other``, the options
        of `irregularity.read_series`, ``view``, the switch ``preprocess``, and the buttons
        ``explore``, ``scales`` and ``test``.
    preview : Explorer or None
        The explorer in which the selected record is trimmed, cleaned and filtered.
    analysis : Explorer or None
        The explorer that the last button opened for that record.
    study : StudyView
        The view of all the records, if there are several. It has ``controls`` and a ``result``.
    error : str
        The error message of the last step, or "" if it succeeded.
    """

    def __init__(self) -> None:
        self.preview: Explorer | None = None
        self.analysis: Explorer | None = None
        self._files: dict[str, File] = {}
        self._channels: list[Channel] = []
        self._filter: dict[str, str] = {}  # the last values of the preview's filter controls
        self._changing = False  # true while this class sets controls, so their callbacks do nothing
        buttons = {name: widgets.Button(description=text) for name, (text, _) in BUTTONS.items()}
        view = widgets.ToggleButtons(
            options=[(ALL_RECORDS, ALL_RECORDS), (ONE_RECORD, ONE_RECORD)], value=ONE_RECORD
        )
        preprocess = widgets.Checkbox(description="Detrend, filter or resample", indent=False)
        self.controls = make_widgets(SOURCE_CONTROLS | READ_CONTROLS) | buttons
        self.controls |= {"view": view, "preprocess": preprocess}
        self.controls["path"].layout.grid_area = "auto / span 2"
        self.controls["other"].style.description_width = "initial"  # its label is long
        self.study = StudyView(self._study_options, self._apply_read_options)
        self._status = Status(self._reword)
        self._stale = widgets.HTML()
        self._slots = {"preview": widgets.VBox(), "analysis": widgets.VBox()}
        self._buttons = widgets.HBox([*buttons.values(), self._stale], layout={"display": "none"})
        self._record_view = widgets.VBox(
            [preprocess, self._slots["preview"], self._buttons, self._slots["analysis"]]
        )
        reading = arrange(self.controls[name] for name in READ_CONTROLS)
        super().__init__(
            [
                Upload(self._on_upload, self._status.report, "Upload a file, several, or a zip"),
                arrange(self.controls[name] for name in SOURCE_CONTROLS),
                widgets.Accordion([reading], titles=[READING_TITLE]),
                view,
                self._status,
                self.study,
                self._record_view,
            ]
        )
        _set_visible(preprocess, False)
        self._update_visibility()
        self._connect_controls()
        notebook.close_on_rerun(self._discard)

    @property
    def error(self) -> str:
        """The error message of the last step, or "" if it succeeded."""
        return self._status.error or self.study.status.error

    @property
    def _file(self) -> File | None:
        return self._files.get(self.controls["record"].value)

    def _reword(self, message: str, analysis: Mapping[str, Control] | None = None) -> str:
        """Replace the arguments that a message names with the labels of their controls.

        ``analysis`` holds the controls of the explorer that the message comes from, if any.
        """
        by_argument = READ_ARGUMENTS | entries.ARTEFACT_CONTROLS | entries.PREPROCESSING_ARGUMENTS
        by_argument |= analysis or {}
        if "r" in by_argument:  # the workbench opens every explorer with a tolerance in SDs
            by_argument.setdefault("r_sd", by_argument.pop("r"))
        file_names = [self.controls["path"].value, *self._files]
        return Wording(by_argument, READ_QUALIFIERS).reword(message, file_names)

    def _connect_controls(self) -> None:
        self.controls["path"].observe(lambda change: self._on_path(change.new), "value")
        self.controls["view"].observe(lambda _: self._update_visibility(), "value")
        self.study.controls["channels"].observe(lambda _: self._update_visibility(), "value")
        self.controls["preprocess"].observe(lambda _: self._load_preview(keep_trim=True), "value")
        for name in ("column", "other"):
            self.controls[name].observe(lambda _: self._load_preview(), "value")
        for name in ("record", *READ_CONTROLS):
            self.controls[name].observe(lambda _: self._list_columns(keep_selection=True), "value")
        for name in ("column", "other", *READ_CONTROLS):
            self.controls[name].observe(
                lambda _: None if self._changing else self.study.on_settings_changed(), "value"
            )
        for name, (_, explorer) in BUTTONS.items():
            job = partial(self._analyse, explorer)
            self.controls[name].on_click(lambda _, job=job: self._status.start(job))

    def _update_visibility(self) -> None:
        several = len(self._files) > 1
        together = several and self.controls["view"].value == ALL_RECORDS
        _set_visible(self.controls["view"], several)
        _set_visible(self.study, together)
        _set_visible(self._record_view, not together)
        _set_visible(self.controls["record"], several and not together)
        by_column = not (together and self.study.controls["channels"].value.strip())
        _set_visible(self.controls["column"], by_column)
        _set_visible(self.controls["other"], by_column and len(self._channels) > 1)

    def _replace_explorer(self, slot: str, explorer: Explorer | None, *above: Any) -> None:
        """Put an explorer in the slot "preview" or "analysis", and close the previous one."""
        old = self._slots[slot].children
        setattr(self, slot, explorer)
        self._slots[slot].children = [] if explorer is None else [*above, explorer]
        _set_visible(self._buttons, self.preview is not None)
        _set_visible(self.controls["preprocess"], self.preview is not None)
        self._stale.value = ""
        for widget in old:
            close_children(widget)
            widget.close()

    def _study_options(self) -> dict[str, Any]:
        """Return the options for reading all the records.

        A column that has to be chosen is identified by its name where possible, because its
        position may differ between files.
        """
        options = read_options(self.controls)
        names = [channel.name for channel in self._channels]
        likely = [index for index, channel in enumerate(self._channels) if channel.likely]
        for key in ("column", "other"):
            index = self.controls[key].value
            if index is not None and (key == "other" or likely != [index]):
                options[key] = names[index] if names.count(names[index]) == 1 else index
        return {
            name: value for name, value in options.items() if (name, value) != ("flagged", "gap")
        }

    def _apply_read_options(self, settings: dict[str, Any]) -> list[str]:
        """Set the controls to a recipe's reading options, and return the names of those set."""
        applied = []
        for name, control in READ_CONTROLS.items():
            with suppress(TraitError):
                value = settings.get(name, control.value)
                self.controls[name].value = str(value) if control.kind == "text_input" else value
                applied.append(name)
        for name in {"column", "other"} & set(settings):
            with suppress(ValueError):
                names = [channel.name for channel in self._channels]
                self.controls[name].value = find_by_name(name, settings[name], names)
                applied.append(name)
        return applied

    def _on_path(self, text: str) -> None:
        if text := text.strip(" \"'"):
            folder = Path(os.environ.get("IRREGULARITY_FOLDER", ""))
            # Path.expanduser would raise for the home folder of an unknown user.
            path = folder / os.path.expanduser(text)  # noqa: PTH111
            self._set_files([path], [str(path)])

    def _on_upload(self, paths: list[Path]) -> None:
        self.controls["path"].value = ""
        self._set_files(paths, [path.name for path in paths])

    def _set_files(self, paths: list[Path], display_paths: list[str]) -> None:
        self._status.cancel()
        self._changing = True
        self._files = {}
        self._channels = []
        with self._status.working():
            self._files = named_files(paths)
            if not self._files:
                raise ValueError(
                    f"{paths[0].name} contains no files. Choose another folder or zip."
                )
        record = self.controls["record"]
        record.options = list(self._files)
        record.value = self._first_readable_record()
        self.controls["view"].value = ALL_RECORDS if len(self._files) > 1 else ONE_RECORD
        self.study.set_files([str(path) for path in paths], display_paths, list(self._files))
        self._changing = False
        self._list_columns()

    def _first_readable_record(self) -> str | None:
        """Return the record to show first. A folder often starts with a README or checksums."""
        if len(self._files) > 1:
            for name, file in islice(self._files.items(), MAX_RECORDS_TRIED):
                with suppress(*USER_ERRORS):
                    if any(channel.likely for channel in self._open(file)):
                        return name
        return next(iter(self._files), None)

    def _open(self, file: File) -> list[Channel]:
        options = ReadOptions(**read_options(self.controls))._replace(member=file.member)
        return open_channels(file.path, options)

    def _list_columns(self, keep_selection: bool = False) -> None:
        """List the record's columns, and load one. Keep those chosen if ``keep_selection``."""
        if self._changing:
            return
        self._status.cancel()
        column, other = self.controls["column"], self.controls["other"]
        previous: Any = (column.value, other.value) if keep_selection else (None, None)
        self._changing = True
        self._channels = []
        if file := self._file:
            with self._status.working():
                self._channels = self._open(file)
        self.study.set_channels([channel.label or channel.name for channel in self._channels])
        indices = range(len(self._channels))
        column.options = [
            (f"{self._channels[index].name:.60} ({index})", index) for index in indices
        ]
        other.options = [("none", None), *column.options]
        likely = [index for index in indices if self._channels[index].likely]
        column.value = previous[0] if previous[0] in indices else [*likely, *indices, None][0]
        other.index = previous[1] + 1 if previous[1] in indices else 0
        self._changing = False
        self._update_visibility()
        self._load_preview()

    def _load_preview(self, keep_trim: bool = False) -> None:
        """Show the selected column. The filter carries over from the last one that was shown."""
        if self._changing:
            return
        self._status.cancel()
        previous = vars(current_values(self.preview.controls)) if self.preview else {}
        self._filter |= {
            name: previous[name] for name in previous.keys() & entries.PREPROCESSING_CONTROLS.keys()
        }
        values = (previous if keep_trim else {}) | self._filter
        self._replace_explorer("analysis", None)
        self._replace_explorer("preview", None)
        if (file := self._file) and (column := self.controls["column"].value) is not None:
            with self._status.working():
                options = read_options(self.controls) | (
                    {"member": file.member} if file.member else {}
                )
                other, filtering = (self.controls[name].value for name in ("other", "preprocess"))
                explorer = Explorer(preview.scene(file.path, column, other, options, filtering))
                explorer._use_wording(self._reword)
                if shared := values.keys() & explorer.controls.keys():
                    explorer.set(**{name: values[name] for name in shared})
                self._replace_explorer("preview", explorer)
                for control in explorer.controls.values():
                    control.observe(lambda _: self._mark_stale(), "value")

    def _mark_stale(self) -> None:
        if self.analysis is not None:
            self._stale.value = captions.warning(
                "The figure below is out of date. Press a button again to update it."
            )

    def _analyse(self, name: str) -> None:
        """Open the explorer called ``name`` on the record as the preview prepares it."""
        if self.preview is None:
            return
        self.preview.set()
        if self.preview.error:
            raise ValueError(self.preview.error)
        prepared = preview.analysis_inputs(
            self.preview.results, self.preview.controls["kept"].value
        )
        if name == "over_scales":  # it takes only one series
            prepared.pop("other", None)
        inputs = {key: series for key, (series, _) in prepared.items()}
        input_names = {key: variable for key, (_, variable) in prepared.items()}
        analysis = getattr(explorers, name)(**inputs)
        analysis._use_wording(partial(self._reword, analysis=analysis._scene.controls))
        analysis._continue_code_of(self.preview, input_names["x"])
        analysis._input_names |= input_names
        above = []
        if name == "explore":
            whole_record = WholeRecord(analysis, inputs)
            above = [whole_record, whole_record.stop_button]
        self._replace_explorer("analysis", analysis, *above)

    def _ipython_display_(self) -> None:
        display((self._repr_mimebundle_() or {}) | {"text/plain": "A workbench"}, raw=True)
        if kernel.is_running() and self.comm is not None:
            rescue.display_marker(self)

    def close(self) -> None:
        """Release every widget inside, and delete the uploads."""
        if self.comm is not None:
            close_children(self)
        super().close()

    def _discard(self) -> None:
        """Close, and release the records, as IPython's ``Out`` keeps this object alive."""
        self._status.cancel()
        self.close()
        self._channels = []
        for slot in self._slots:
            self._replace_explorer(slot, None)
        self.study.set_files([], [], [])


def workbench(path: str | os.PathLike[str] | None = None) -> Workbench:
    """Open an interactive interface for analysing your own files without writing code.

    In a Jupyter notebook, the workbench reads a file, trims it, removes artefacts, filters it, and
    opens the series in an explorer. Given several files, it measures each record or channel, and
    compares groups of them. It shows the Python code for every result. The command
    ``irregularity app`` opens the same interface in a browser, without a notebook.

    Parameters
    ----------
    path : str or path-like, optional
        A file, a folder or a zip file to open. By default, the workbench starts empty, and you
        upload files or type a path.

    Returns
    -------
    Workbench
        An ipywidgets widget. Display it by making it the last expression of a cell. It has these
        attributes:

        - ``controls``: the controls by name, including ``path``, ``record``, ``column``, ``other``
          and the options of `read_series`.
        - ``preview``: the explorer in which the selected record is prepared, or None.
        - ``analysis``: the explorer that the last button opened for that record, or None.
        - ``study``: the view of all the records. After "Measure and compare", its ``result`` has
          the ``table`` and the ``comparison``.
        - ``error``: the error message of the last step, or "" if it succeeded.

    See Also
    --------
    read_series : Read a time series from a file.
    mask_artefacts : Replace artefacts in a series with gaps.
    preprocess : Detrend, filter and resample a signal.
    explore : Vary the settings of a measure interactively.
    tabulate : Compute measures for many records.
    compare_groups : Test whether groups of records differ.

    Notes
    -----
    An upload may be up to 200 MB. For a WFDB record, upload the annotation file and its header
    together. Uploaded files are deleted when the workbench is closed.
    """
    bench = Workbench()
    bench.controls["path"].value = os.fspath(path or "")
    return bench
