"""The page of the site that shows the papers' figures, with their captions and files."""

import sys
from collections.abc import Collection

from irregularity import datasets
from irregularity.commands import figure_files, figure_html
from irregularity.commands.site.source import Source, raw
from irregularity.experiments import PAPERS
from irregularity.figures import catalogue
from irregularity.figures.specs import ComputedFigure, PaperFigure

FOLDER = "downloads/"
INTRODUCTION = (
    "These are our versions of the papers' figures and tables, and further figures that "
    "illustrate their text. Each is 180 mm wide, and comes with a script that redraws it. "
    "`irregularity reproduce --output report` writes them all, at the width and resolution that "
    "you choose. The [scorecard](scorecard.md) says which of the papers' claims hold."
)


def _publish(source: Source, key: str, spec: PaperFigure) -> str:
    """Compute a figure, publish its files, and return its HTML."""
    settings = figure_files.Settings()
    try:
        computed = ComputedFigure(spec, settings.seed)
    except datasets.UnavailableError:  # its message is for the builder, and may name local folders
        print(f"Left out {key}, because its data are absent", file=sys.stderr, flush=True)
        return figure_html.not_drawn(key, spec, "Its data were absent when the site was built.")
    rendered = figure_files.render(key, computed, settings)
    for path, content in rendered.contents.items():
        source.write(f"_published/{FOLDER}{path}", content)
    print(f"Drew {key}", file=sys.stderr, flush=True)
    return figure_html.drawn(rendered, {}, FOLDER)


def write(source: Source, chosen: Collection[str]) -> None:
    """Draw the figures whose ids are in ``chosen``, and write the page."""
    blocks = [INTRODUCTION]
    if not catalogue.all_figures().keys() <= set(chosen):
        blocks.append("This build of the site leaves out some of the figures.")
    for paper, title in PAPERS.items():
        figures = catalogue.figures_of(paper).items()
        if parts := [raw(_publish(source, key, spec)) for key, spec in figures if key in chosen]:
            blocks += [f"## {title}", *parts]
    source.page("gallery", "# The papers' figures", *blocks)
