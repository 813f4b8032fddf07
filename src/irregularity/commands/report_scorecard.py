"""The scorecard of the reproduction report, as HTML."""

from collections.abc import Iterator, Sequence

from irregularity.commands import verdicts
from irregularity.experiments import PAPERS
from irregularity.experiments.claims import Claim
from irregularity.plots.captions import escape, small

STYLE = """
.scorecard { border-collapse: collapse; width: 100%; font-size: 14px; table-layout: fixed }
.scorecard :is(th, td) { text-align: left; vertical-align: top; padding: 0.3em 0.5em;
       border-top: 1px solid #ddd; overflow-wrap: anywhere }
.scorecard th:nth-child(1) { width: 10% } .scorecard th:nth-child(2) { width: 30% }
.scorecard th:nth-child(4) { width: 18% } .scorecard th:nth-child(5) { width: 10% }
.sub-test { font-size: 13px } .sub-test td { border-top: none; background: #f6f6f6 }
.sub-test td:first-child { background: none }
.holds { color: #00694d } .fails { color: #a84300; font-weight: bold } .absent { color: #666 }
.undecided { color: #005a8c } .scorecard td span { font-weight: normal }
.meanings { display: grid; grid-template-columns: fit-content(35%) 1fr; gap: 0.2em 1em }
.meanings dt { font-weight: bold } .meanings dd { margin: 0 } h4 { margin: 1.2em 0 0.2em }
"""
HEADINGS = ("Where", "Claim", "Printed", "Ours", "Rule", "Verdict")


def _rows(claim: Claim, parent: Claim | None = None) -> Iterator[str]:
    """Yield the row of a claim, and then the rows of its sub-tests."""
    is_sub_test = parent is not None
    cells = [
        "" if is_sub_test else escape(claim.where),
        escape(claim.statement) + ("<br>" + small(claim.note) if claim.note else ""),
        *map(escape, (claim.printed, claim.ours, claim.tolerance)),
    ]
    verdict = verdicts.label(claim, is_sub_test=is_sub_test)
    remarks = "".join("<br>" + small(text) for text in verdicts.remarks(claim, parent))
    yield (
        f'<tr class="{"sub-test" if is_sub_test else "claim"}">'
        + "".join(f"<td>{cell}</td>" for cell in cells)
        + f'<td class="{verdicts.css_class(claim)}">{verdict}{remarks}</td></tr>'
    )
    for test in claim.evidence:
        yield from _rows(test, claim)


def _tables(paper: str, claims: Sequence[Claim]) -> Iterator[str]:
    yield f"<h3>{escape(PAPERS[paper])}</h3>"
    head = "".join(f"<th>{heading}</th>" for heading in HEADINGS)
    for extra, title in ((False, ""), (True, "<h4>Checks and observations of our own</h4>")):
        if rows := [row for claim in claims if claim.extra is extra for row in _rows(claim)]:
            yield from (f'{title}<table class="scorecard"><tr>{head}</tr>', *rows, "</table>")


def as_html(scorecards: verdicts.Scorecards) -> str:
    """Return the counts, the meanings of the verdicts, and the tables of each paper's claims."""
    parts = [
        "<h2>Scorecard</h2><ul>",
        *(f"<li>{escape(line)}</li>" for line in verdicts.tally(scorecards)),
        f'</ul><p>{verdicts.INTRODUCTION}</p><dl class="meanings">',
        *(
            f"<dt>{verdict.capitalize()}</dt><dd>{meaning}</dd>"
            for verdict, meaning in verdicts.MEANINGS.items()
        ),
        "</dl>",
    ]
    for paper, claims in scorecards.items():
        parts += _tables(paper, claims)
    return "\n".join(parts)
