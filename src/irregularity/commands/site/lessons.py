"""Converting a notebook to a page of the site."""

import ast
import base64
import io
import re
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from PIL import Image

from irregularity.commands.site import figures
from irregularity.commands.site.running import EXPLORER, FIXED_CONTROLS, PLOT, WIDGET, tags
from irregularity.commands.site.source import Source, fenced, raw
from irregularity.course import prompts
from irregularity.plots.captions import escape
from irregularity.widgets.html_export import saved_page

THUMBNAIL = 560, 560
OPENING_INSTRUCTION = 1  # the index of the cell that says how to start the notebook
STILL_PICTURE = "This is a still picture"
BLANK_ANSWER = re.compile(r"\w+ = \.\.\.( *#.*)?")


def _outputs_of_type(cell: Any, kind: str) -> list[Any]:
    return [
        output.data[kind] for output in cell.get("outputs", []) if kind in output.get("data", {})
    ]


@dataclass
class Lesson:
    """A notebook, both as stored (with its pictures) and as shown on the site (after running)."""

    page: str
    stored: Any
    executed: Any
    file: Path | None = None

    @property
    def title(self) -> str:
        """The first heading of the notebook."""
        return self.stored.cells[0].source.partition("\n")[0].lstrip("# ")

    @property
    def opening(self) -> str:
        """The first sentence of the notebook, as plain text."""
        paragraphs = [*self.stored.cells[0].source.split("\n\n")[1:], "", ""]
        paragraph = paragraphs[0]
        # If the paragraph introduces a list, complete its sentence with the first item.
        if paragraphs[1].startswith("- ") and not paragraph.endswith((".", "?")):
            paragraph += " " + paragraphs[1][2:].split("\n- ")[0].rstrip(";.") + "."
        text = re.sub(r"[*`$]|^> ", "", re.sub(r"\[(.*?)\]\(.*?\)", r"\1", paragraph))
        return re.split(r"(?<=[\w)]{2}[.?!]) (?=[A-Z])", " ".join(text.split()))[0]

    @property
    def mentioned_labels(self) -> list[str]:
        """The phrases of the page's text that may name a control."""
        return figures.mentioned_labels(
            cell.source
            for cell in self.stored.cells
            if cell.cell_type == "markdown" and "notebook-only" not in tags(cell)
        )

    def check_buttons(self) -> None:
        """Raise an error if, after running, a question's button would do nothing on the page."""
        for index, cell in enumerate(self.executed.cells):
            where = f"Cell {index + 1} of {self.page}"
            shown = [saved_page.PackedFigure(**data) for data in _outputs_of_type(cell, EXPLORER)]
            asks = cell.cell_type == "code" and prompts.question_calls(cell.source)
            if asks and not any(packs.questions for packs in shown):
                raise ValueError(
                    f"{where} adds questions, but does not display their explorer, so the site "
                    "has no states for their buttons. End the cell with the explorer."
                )
            for packs in shown:
                if missing := figures.buttons_without_states(packs):
                    raise ValueError(
                        f"{where} has no stored state for the buttons {missing}. This is a fault "
                        "in irregularity. Please report it."
                    )

    def find_explorer_cell(self, explorer: str) -> int | None:
        """Return the index of the first cell that calls an explorer."""
        call = re.compile(rf"\bir\.(explorers\.)?{explorer}\(")
        cells = enumerate(self.stored.cells)
        indices = (
            index for index, cell in cells if cell.cell_type == "code" and call.search(cell.source)
        )
        return next(indices, None)

    def packed_figure(self, cell: int) -> saved_page.PackedFigure | None:
        """Return a cell's interactive figure, if it has one."""
        return next(
            (
                saved_page.PackedFigure(**fields)
                for fields in _outputs_of_type(self.executed.cells[cell], EXPLORER)
            ),
            None,
        )

    def thumbnail(self, cell: int | None = None) -> bytes | None:
        """Return a small WebP of a cell's stored picture, by default that of the first explorer."""
        explorers_first = sorted(
            self.stored.cells, key=lambda candidate: "ir.explore" not in candidate.source
        )
        cells = explorers_first if cell is None else [self.stored.cells[cell]]
        for png in (png for candidate in cells for png in _outputs_of_type(candidate, "image/png")):
            image = Image.open(io.BytesIO(base64.b64decode(png))).convert("RGB")
            image.thumbnail(THUMBNAIL, Image.Resampling.LANCZOS)
            image.save(content := io.BytesIO(), "WEBP", quality=80)
            return content.getvalue()
        return None


def button(address: str, text: str, *, main: bool = False, attributes: str = "") -> str:
    """Return a link that looks like a button, or an empty string if there is no address."""
    css_class = "button primary" if main else "button"
    return (
        f'<a class="{css_class}" href="{escape(address)}"{attributes}>{text}</a>' if address else ""
    )


def live_figure(source: Source, page: str, packs: saved_page.PackedFigure) -> str:
    """Return an explorer's HTML, and publish the data files that it loads."""
    return saved_page.figure(
        packs, (source.pack(page, packs.first), source.pack(page, packs.states))
    )


def _output_html(source: Source, page: str, output: Any) -> str:
    data = output.get("data", {"text/plain": output.get("text", "")})
    if EXPLORER in data:
        return live_figure(source, page, saved_page.PackedFigure(**data[EXPLORER]))
    if PLOT in data:
        return saved_page.plot(
            data[PLOT]["description"], source=source.pack(page, data[PLOT]["first"])
        )
    if WIDGET in data:
        return ""  # a link to the live lesson takes its place
    if "image/png" in data:
        link = source.asset(page, base64.b64decode(data["image/png"]), ".png")
        return f'<img class="picture" src="{link}" alt="{escape(data.get("text/plain", ""))}">'
    if "text/html" in data:  # pandas leaves the corner's headings empty
        html = data["text/html"].replace("<th></th>", "<td></td>")
        return f'<div class="result" tabindex="0">{html}</div>'
    text = data.get("text/plain", "").rstrip()
    return f'<pre class="result" tabindex="0">{escape(text)}</pre>' if text else ""


def _buttons(source: Source, lesson: Lesson) -> str:
    if lesson.file is None:
        return ""
    path = f"notebooks/{lesson.file.name}"
    source.write(f"_published/{path}", lesson.file.read_bytes())
    buttons = (
        button(source.repository.binder(path), "Run it on Binder", main=True),
        button(lesson.file.name, "Download the notebook", attributes=" download"),
        button(source.repository.file(path), "View the source"),
    )
    return raw(f'<p class="buttons">{"".join(buttons)}</p>')


def _live_link(source: Source, lesson: Lesson, purpose: str) -> str:
    """Return a sentence that sends the reader to the live lesson for a purpose, given as HTML."""
    if lesson.file is None or not purpose:
        return ""
    if binder := source.repository.binder(f"notebooks/{lesson.file.name}"):
        action = f'<a href="{escape(binder)}">open the live notebook on Binder</a>'
    else:
        action = (
            f'<a href="{escape(lesson.file.name)}" download>download the notebook</a>, '
            '<a href="../docs/installing.html">install irregularity</a>, '
            "and open the notebook in JupyterLab"
        )
    return raw(f'<p class="needs-python">To {purpose}, {action}.</p>')


def _needs_python(cell: Any) -> str:
    """Return what a reader can do with a code cell only in the live lesson, if anything."""
    if "exercise" in tags(cell):
        return "write and check your answer"
    if "own-result" in tags(cell):
        return "see this with your own answer"
    # A lesson that was not run has no widgets among its outputs, and has still pictures.
    if _outputs_of_type(cell, WIDGET) or "ir.workbench(" in cell.source:
        return "use this part"
    if any(STILL_PICTURE in html for html in _outputs_of_type(cell, "text/html")):
        return "move the controls"
    controls = [
        f"the {label}" if label == figures.PLAY_BUTTON else f"the <b>{escape(label)}</b> control"
        for fixed in _outputs_of_type(cell, FIXED_CONTROLS)
        for label in fixed["labels"]
    ]
    return f"use {' or '.join(controls)}" if controls else ""


def _shown_code(cell: Any) -> str:
    """Return a cell's code, without the parts that only serve a student who is running it."""
    if "own-result" in tags(cell):  # keep the branch for a solved exercise
        branch: Any = ast.parse(cell.source).body[-1]
        lines = cell.source.splitlines()[branch.test.end_lineno : branch.body[-1].end_lineno]
        return textwrap.dedent("\n".join(lines))
    return "" if BLANK_ANSWER.fullmatch(cell.source.strip()) else cell.source


def _code_blocks(source: Source, lesson: Lesson, index: int) -> Iterator[str]:
    cell = lesson.executed.cells[index]
    yield raw(f'<div id="cell-{index}"></div>')
    if lesson.file and (code := _shown_code(cell)).strip():
        yield fenced("python", code)
    outputs = [] if "own-result" in tags(cell) else cell.outputs  # that one prints a reminder
    if html := "".join(_output_html(source, lesson.page, output) for output in outputs):
        yield raw(f'<div class="outputs">{html}</div>')
    yield _live_link(source, lesson, _needs_python(cell))


def _shares_next_link(cells: Sequence[Any], index: int) -> bool:
    """Return whether a notebook-only cell leads into another, or into an exercise."""
    return any(
        "notebook-only" in tags(cell) or cell.source.startswith("**Exercise")
        for cell in cells[index + 1 : index + 2]
    )


def _blocks(source: Source, lesson: Lesson) -> Iterator[str]:
    cells = lesson.executed.cells
    for index, cell in enumerate(cells):
        if "notebook-only" in tags(cell):
            if index != OPENING_INSTRUCTION and not _shares_next_link(cells, index):
                yield _live_link(source, lesson, "try this yourself")
        elif cell.cell_type == "markdown":
            text = source.relinked(lesson.page, cell.source)
            heading, _, rest = text.partition("\n")
            yield from [text] if index else [heading, _buttons(source, lesson), rest]
        elif cell.cell_type == "code" and "check" not in tags(cell):
            yield from _code_blocks(source, lesson, index)


def write(source: Source, lesson: Lesson) -> None:
    """Write a lesson's page."""
    source.page(lesson.page, *_blocks(source, lesson))
