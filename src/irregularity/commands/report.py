"""The reproduction report: one static HTML page, which shows the files beside it."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from irregularity.commands import figure_html, report_scorecard, verdicts
from irregularity.experiments import PAPERS
from irregularity.figures import catalogue
from irregularity.plots.captions import escape

PATH = "report.html"
STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: white;
       max-width: 1050px; margin: 2em auto; padding: 0 1em }
.index { border-collapse: collapse; width: 100%; font-size: 14px; table-layout: fixed }
.index :is(th, td) { text-align: left; vertical-align: top; padding: 0.3em 0.5em;
       border-bottom: 1px solid #ddd; overflow-wrap: anywhere }
.index th:nth-child(1) { width: 13% } .index th:nth-child(2) { width: 30% }
h3 { margin: 2em 0 0.3em } pre { overflow-x: auto; background: #f5f5f5; padding: 0.6em }
"""
INDEX_HEADINGS = ("Where", "What it shows", "How ours differs from the original")


def document(title: str, *parts: str) -> str:
    """Return a complete page in the style of the report. The parts are HTML."""
    return "\n".join(
        [
            '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">',
            f"<title>{escape(title)}</title>",
            f"<style>{STYLE}{figure_html.STYLE}{report_scorecard.STYLE}</style></head>",
            f"<body><main><h1>{escape(title)}</h1>",
            *parts,
            "</main></body></html>\n",
        ]
    )


def _precedes(place: str, other: str) -> bool:
    """Return whether two places are of the same kind and in order, as Fig. 9 and Fig. 10 are."""
    first, second = (re.match(r"(\D+)(\d+)", text) for text in (place, other))
    return bool(first and second and first[1] == second[1] and int(first[2]) < int(second[2]))


def _with_links(text: str, keys: Collection[str]) -> str:
    """Escape text, and turn each mention of one of these figures' ids into a link."""
    return re.sub(
        r"\w+-\w+",
        lambda word: f'<a href="#{word[0]}">{word[0]}</a>' if word[0] in keys else word[0],
        escape(text),
    )


def _index(paper: str, keys: Collection[str]) -> Iterator[str]:
    """Yield the table of a paper's own figures, and then the links to our further ones."""
    figures = catalogue.figures_of(paper)
    rows = [
        (spec.place, f'<a href="#{key}">{escape(spec.title)}</a>', spec.differences)
        for key, spec in figures.items()
        if spec.differences
    ]
    for place, title, reason in catalogue.module(paper).OMISSIONS:
        later = (position for position, row in enumerate(rows) if _precedes(place, row[0]))
        rows.insert(next(later, len(rows)), (place, escape(title), f"Not drawn here. {reason}"))
    yield f"<h3>{escape(PAPERS[paper])}</h3>"
    if rows:
        head = "".join(f"<th>{heading}</th>" for heading in INDEX_HEADINGS)
        yield f'<table class="index"><tr>{head}</tr>'
        for place, title, note in rows:
            cells = (escape(place), title, _with_links(note, keys))
            yield "<tr>" + "".join(f"<td>{cell}</td>" for cell in cells) + "</tr>"
        yield "</table>"
    if others := [(key, spec) for key, spec in figures.items() if not spec.differences]:
        links = " · ".join(f'<a href="#{key}">{escape(spec.heading)}</a>' for key, spec in others)
        yield f"<p>These figures illustrate the text, and have no original: {links}</p>"


def page(claims: verdicts.Scorecards, sections: Mapping[str, Sequence[str]], subtitle: str) -> str:
    """Return the report: an index of the papers' figures, the scorecard and our figures.

    ``sections`` has the HTML of each figure of each paper.
    """
    keys = {key for paper in sections for key in catalogue.figures_of(paper)}
    parts = [
        f'<p>{escape(subtitle)} The <a href="#scorecard">scorecard</a> of the claims follows the '
        "index of the figures.</p>",
        "<h2>The papers' figures and tables</h2>",
        *(line for paper in sections for line in _index(paper, keys)),
        f'<section id="scorecard">{report_scorecard.as_html(claims)}</section>',
    ]
    for paper, figures in sections.items():
        parts += [f"<h2>{escape(PAPERS[paper])}</h2>", *figures]
    return document("Reproduction report", *parts)
