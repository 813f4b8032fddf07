"""The reproduction report, as one HTML page that works offline."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from irregularity.commands import report_scorecard
from irregularity.experiments import PAPERS
from irregularity.experiments.claims import Claim
from irregularity.experiments.exhibits import EXHIBITS, Exhibit
from irregularity.plots.browser import html
from irregularity.plots.captions import escape

STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: white;
       max-width: 1050px; margin: 2em auto; padding: 0 1em }
.exhibits { border-collapse: collapse; width: 100%; font-size: 14px; table-layout: fixed }
.exhibits :is(th, td) { text-align: left; vertical-align: top; padding: 0.3em 0.5em;
       border-bottom: 1px solid #ddd; overflow-wrap: anywhere }
.exhibits th:nth-child(1) { width: 14% } .exhibits th:nth-child(4) { width: 33% }
h3 { margin: 2em 0 0.3em } pre { overflow-x: auto; background: #f5f5f5; padding: 0.6em }
"""


class Section(NamedTuple):
    """One figure of the report."""

    name: str
    title: str
    caption: str  # HTML
    figure: str = ""  # from `html.as_json`
    code: str = ""
    files: tuple[str, ...] = ()


def _table(kind: str, headings: Sequence[str], rows: Iterable[str]) -> str:
    head = "".join(f"<th>{heading}</th>" for heading in headings)
    return "\n".join([f'<table class="{kind}"><tr>{head}</tr>', *rows, "</table>"])


def _exhibit_row(exhibit: Exhibit, titles: Mapping[str, str]) -> str:
    counterparts = [
        f'<a href="#{key}">{escape(titles[key])}</a>'
        if key in titles
        else f"In the report on {key.partition('-')[0]}"
        for key in exhibit.figure_keys
    ]
    cells = (
        escape(exhibit.place),
        escape(exhibit.description),
        "<br>".join(counterparts) or "None",
        escape(exhibit.note),
    )
    return "<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>"


def _exhibit_tables(sections: Mapping[str, Sequence[Section]]) -> str:
    titles = {
        f"{paper}-{section.name}": section.title
        for paper in sections
        for section in sections[paper]
    }
    tables = [
        f"<h3>{escape(PAPERS[paper])}</h3>"
        + _table(
            "exhibits",
            ("Where", "What it shows", "Our counterpart", "Note"),
            (_exhibit_row(exhibit, titles) for exhibit in EXHIBITS[paper]),
        )
        for paper in sections
        if paper in EXHIBITS
    ]
    return "\n".join(["<h2>The papers' figures and tables</h2>", *tables]) if tables else ""


def _section(paper: str, section: Section) -> str:
    key = f"{paper}-{section.name}"
    heading = f'<h3 id="{key}">{escape(section.title)}</h3>'
    element_id = f"{key}-figure"
    if not section.figure:
        return heading + section.caption
    links = ", ".join(f'<a href="{escape(file)}">{escape(file)}</a>' for file in section.files)
    return (
        f'{heading}<div id="{element_id}"></div>{section.caption}'
        "<details><summary>Data and "
        f"code</summary><p>{links}</p><pre>{escape(section.code)}</pre></details>"
        f'<script>Bokeh.embed.embed_item({section.figure}, "{element_id}")</script>'
    )


def page(
    claims: Mapping[str, Sequence[Claim]], sections: Mapping[str, Sequence[Section]], subtitle: str
) -> str:
    """Return the report's HTML: an index of the papers' figures, the scorecard and our figures."""
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">',
        f"<title>Reproduction report</title><style>{STYLE}{report_scorecard.STYLE}</style>",
        f"<script>{html.library()}</script></head><body>",
        f"<h1>Reproduction report</h1><p>{escape(subtitle)}</p>",
        _exhibit_tables(sections),
        report_scorecard.as_html(claims),
    ]
    for paper, paper_sections in sections.items():
        parts += [
            f"<h2>{PAPERS[paper]}</h2>",
            *(_section(paper, section) for section in paper_sections),
        ]
    return "\n".join([*parts, "</body></html>\n"])
