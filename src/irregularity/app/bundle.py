"""Packing a study into one zip file: its tables, figure, code, recipe and methods paragraph."""

import io
import zipfile
from collections.abc import Sequence
from typing import Any

from irregularity.figures.plotting import plot
from irregularity.io import export
from irregularity.plots.browser import html
from irregularity.study.groups import compare_groups
from irregularity.study.methods_paragraph import methods_paragraph
from irregularity.study.runner import Study
from irregularity.study.table import tabulate
from irregularity.widgets.calls import Call, Ref, script

PAGE = '<!doctype html>\n<html lang="en"><meta charset="utf-8"><title>Figure</title>{}</html>'


def code(study: Study, paths: Sequence[str] | None = None) -> str:
    """Return a program that reproduces a study, from its own files or from those at ``paths``."""
    calls = {"table": Call(tabulate, Ref("files"), **study.recipe.tabulate)}
    if study.comparison is not None:
        calls["comparison"] = Call(compare_groups, Ref("table"), **study.recipe.compare_groups)
    calls["figure"] = Call(plot, Ref("table" if study.comparison is None else "comparison"))
    files = "".join(f"    {path!r},\n" for path in paths or study.paths)
    return script(calls, {}, f"import irregularity as ir\n\nfiles = [\n{files}]") + "\n"


def _printed_figures(result: Any) -> dict[str, bytes]:
    """Return the figure as PDF and SVG, 180 mm wide, by the names of the files."""
    from irregularity.plots.printing import files  # matplotlib is slow to import

    with files.styled(files.JOURNAL_STYLE):
        figure = plot(result, backend="matplotlib", figsize=(files.PAGE_WIDTH, None))
        return {f"figure.{suffix}": files.encode(figure, suffix) for suffix in ("pdf", "svg")}


def bundle(study: Study, paths: Sequence[str] | None = None) -> bytes:
    """Return the bytes of the zip file. ``paths`` replace the study's paths in its code."""
    comparison = study.comparison
    plotted = study.table if comparison is None else comparison
    members = {
        "table.csv": export.table_to_csv(study.table),
        "comparison.csv": comparison is not None and export.table_to_csv(comparison.reset_index()),
        "figure.html": PAGE.format(html.as_html(plot(plotted))),
        **_printed_figures(plotted),
        "analysis.py": code(study, paths),
        "recipe.json": study.recipe.to_bytes(),
        "methods.txt": methods_paragraph(study.table, comparison) + "\n",
    }
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            if isinstance(content, str | bytes):
                archive.writestr(name, content)
    return buffer.getvalue()
