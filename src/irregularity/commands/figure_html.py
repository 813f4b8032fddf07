"""A paper's figure as HTML, with its caption and links, for the report and for the site."""

from collections.abc import Iterable, Iterator, Mapping

from irregularity.commands import figure_files
from irregularity.commands.figure_files import RenderedFigure
from irregularity.figures.specs import PaperFigure
from irregularity.plots import captions
from irregularity.plots.captions import escape
from irregularity.plots.table import Table

PIXELS_PER_INCH = 128  # on screen, so that a figure's 8-point text is about 14 pixels high
LINK_TEXTS = {
    "pdf": "PDF", "svg": "SVG", "png": "PNG", "txt": "Caption", "py": "Script", "csv": "CSV",
    "tex": "LaTeX",
}  # fmt: skip
STYLE = """
.paper-figure { margin: 0 0 2.5em }
.paper-figure img { display: block; max-width: 100%; height: auto; background: white }
.paper-figure figcaption p { margin: 0.4em 0; font-size: 0.93em; line-height: 1.45 }
.paper-figure .links { display: flex; flex-wrap: wrap; gap: 0.3em 1.2em; overflow-wrap: anywhere }
.paper-table { overflow-x: auto; margin: 0.6em 0 }
.paper-table table { border-collapse: collapse; border-block: 2px solid; font-size: 0.88em;
       font-variant-numeric: tabular-nums }
.paper-table :is(th, td) { padding: 0.2em 0.55em; text-align: right; white-space: pre }
.paper-table thead { border-bottom: 1px solid; vertical-align: bottom }
.paper-table tbody { vertical-align: top } .paper-table tbody th { font-weight: normal }
.paper-table .stub { text-align: left }
.paper-table .group { text-align: center; white-space: pre-line;
       background: linear-gradient(currentColor 0 0) bottom / calc(100% - 1em) 1px no-repeat }
"""


def _cells(table: Table, row: Iterable[str], scope: str) -> Iterator[str]:
    for column, text in enumerate(row):
        is_stub = column < table.stub_count
        attributes = ' class="stub"' if is_stub else ""
        if text and (is_stub or scope == "col"):
            yield f'<th scope="{scope}"{attributes}>{escape(text)}</th>'
        else:
            yield f"<td{attributes}>{escape(text)}</td>"


def _upper_headings(table: Table) -> Iterator[str]:
    for group, columns in table.spans(range(len(table.headings))):
        span = f'colspan="{len(columns)}"'
        yield f'<th class="group" {span}>{escape(group)}</th>' if group else f"<td {span}></td>"


def table_html(table: Table, title: str) -> str:
    """Return a table and its note. The table scrolls sideways if it is too wide."""

    def rows(*cells: Iterable[str]) -> str:
        return "\n".join(f"<tr>{''.join(row)}</tr>" for row in cells)

    upper = rows(_upper_headings(table)) if any(table.groups) else ""
    body = rows(*(_cells(table, row, "row") for row in table.rows))
    return (
        f'<div class="paper-table" role="group" tabindex="0" aria-label="{escape(title)}"><table>'
        f"<thead>{upper}{rows(_cells(table, table.headings, 'col'))}</thead>"
        f"<tbody>{body}</tbody></table></div>{captions.note(table.note)}"
    )


def _heading(key: str, spec: PaperFigure) -> str:
    return f'<h3 id="{key}">{escape(spec.heading)}</h3>'


def _caption(figure: RenderedFigure, links: Mapping[str, str]) -> str:
    parts = [f"<p>{escape(figure.spec.caption)}</p>"]
    if differences := figure.spec.differences:
        parts.append(f"<p><b>Differences from the original.</b> {escape(differences)}</p>")
    if figure.credit:
        parts.append(f"<p>{escape(figure.credit)}</p>")
    anchors = " ".join(f'<a href="{escape(links[text])}">{escape(text)}</a>' for text in links)
    return f'<figcaption>{"".join(parts)}<p class="links">{anchors}</p></figcaption>'


def drawn(figure: RenderedFigure, other_links: Mapping[str, str], prefix: str = "") -> str:
    """Return a figure under its heading.

    ``other_links`` maps the texts of further links to their targets. ``prefix`` leads from the page
    to the folder that has ``figures`` and ``tables`` in it.
    """
    spec = figure.spec
    paths = {suffix: prefix + path for suffix, path in figure_files.paths(figure.key, spec).items()}
    parts = []
    if figure.size:
        width, height = (round(inches * PIXELS_PER_INCH) for inches in figure.size)
        parts.append(
            f'<img src="{paths["png"]}" width="{width}" height="{height}" loading="lazy" '
            f'alt="{escape(spec.title)}. The caption below describes this figure.">'
        )
    if figure.table:
        parts.append(table_html(figure.table, spec.title))
    links = {LINK_TEXTS[suffix]: path for suffix, path in paths.items()} | dict(other_links)
    return (
        f'{_heading(figure.key, spec)}\n<figure class="paper-figure">'
        f"{''.join(parts)}\n{_caption(figure, links)}</figure>"
    )


def not_drawn(key: str, spec: PaperFigure, reason: str) -> str:
    """Return the heading of a figure whose data are absent, and the reason."""
    return f"{_heading(key, spec)}<p>This figure was not drawn. {captions.message(reason)}</p>"
