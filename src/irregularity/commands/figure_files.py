"""The files of a paper's figure: its pictures, its caption, its script and its table."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from irregularity.commands import latex
from irregularity.figures.specs import ComputedFigure, PaperFigure, PaperTable
from irregularity.io import export
from irregularity.plots.printing import files
from irregularity.plots.printing.figure import draw_page
from irregularity.plots.table import Table
from irregularity.runtime import checks

MM_PER_INCH = 25.4
MAX_PIXELS = 10_000  # across a PNG
PICTURE_FORMATS = ("png", "pdf", "svg")
SCRIPT = '''"""Redraw the figure {key}, and save it in the current folder."""

import irregularity as ir

width = {width!r}  # in mm
figure = ir.paper_figure(
    "{key}",
    figsize=(width / 25.4, None),  # in inches; a height of None suits the content
    style="{style}",
    seed={seed},
)
# This is an ordinary matplotlib figure, which you can change here through figure.axes.
for suffix in {formats}:
    figure.savefig(f"{key}-redrawn.{{suffix}}", dpi={dpi})
'''


@dataclass(frozen=True)
class Settings:
    """The options of the command that affect a figure."""

    seed: int = 0
    width: float = 180  # in mm
    dpi: int = 300

    def __post_init__(self) -> None:
        checks.integer("--seed", self.seed, 0)
        checks.between("--width", self.width, 60, 600)
        checks.between("--dpi", self.dpi, 50, 2400)
        if (pixels := self.width / MM_PER_INCH * self.dpi) > MAX_PIXELS:
            raise ValueError(
                f"Each PNG would be {pixels:,.0f} pixels wide, and the limit is {MAX_PIXELS:,}. "
                "Lower `--width` or `--dpi`."
            )


class RenderedFigure(NamedTuple):
    """A figure's files, and what a web page needs in order to show it."""

    key: str  # its id in the catalogue
    spec: PaperFigure
    contents: dict[str, bytes]  # by the paths from `paths`
    size: tuple[float, float] | None  # in inches, or None if the picture is only of the table
    table: Table | None
    credit: str


def paths(key: str, spec: PaperFigure) -> dict[str, str]:
    """Return the relative path of each of a figure's files, by its suffix."""
    suffixes = {"figures": (*files.FORMATS, "txt", "py")}
    if spec.table:
        suffixes["tables"] = ("csv", "tex")
    return {
        suffix: f"{folder}/{key}.{suffix}" for folder in suffixes for suffix in suffixes[folder]
    }


def _caption_text(spec: PaperFigure, credit: str) -> str:
    return "\n\n".join(filter(None, (spec.heading, spec.full_caption, credit))) + "\n"


def _script(key: str, settings: Settings) -> str:
    formats = str(PICTURE_FORMATS).replace("'", '"')
    return SCRIPT.format(key=key, style=files.JOURNAL_STYLE, formats=formats, **vars(settings))


def _table_contents(key: str, table: PaperTable, caption: str, credit: str) -> dict[str, bytes]:
    values = table.values.reset_index() if any(table.values.index.names) else table.values
    text = replace(table.text, note=f"{table.text.note} {credit}".strip())
    return {
        "csv": export.table_to_csv(values),
        "tex": latex.table_source(text, caption, f"tab:{key}").encode(),
    }


def render(key: str, computed: ComputedFigure, settings: Settings) -> RenderedFigure:
    """Draw a computed figure, and encode its files. This may relabel its live version."""
    spec, table, page = computed.spec, computed.table(), computed.page()
    with files.styled(files.JOURNAL_STYLE):
        figure = draw_page(page, (settings.width / MM_PER_INCH, None))
        # Each save refines the layout slightly, so the script saves in this order too.
        contents = {kind: files.encode(figure, kind, settings.dpi) for kind in PICTURE_FORMATS}
    contents["txt"] = _caption_text(spec, page.footnote).encode()
    contents["py"] = _script(key, settings).encode()
    if table:
        # The caption of a figure with panels describes those, and not its table.
        caption = f"{spec.title}. {spec.full_caption}" if page.tab.table else f"{spec.title}."
        contents |= _table_contents(key, table, caption.strip(), page.footnote)
    return RenderedFigure(
        key,
        spec,
        {path: contents[suffix] for suffix, path in paths(key, spec).items()},
        None if page.tab.table else (figure.get_figwidth(), figure.get_figheight()),
        table.text if table else page.tab.table,
        page.footnote,
    )
