"""``irregularity reproduce``: every claim scored, and every figure drawn and saved."""

import sys
from collections.abc import Sequence
from functools import partial
from importlib.metadata import version
from pathlib import Path

from tqdm import tqdm

from irregularity import datasets, experiments
from irregularity.commands import report
from irregularity.commands.figures import FIGURES, RECORDINGS, Shown
from irregularity.io import atomic, export
from irregularity.plots import captions
from irregularity.runtime import checks, progress


def _save(path: Path, content: bytes) -> None:
    with atomic.replacing(path) as file:
        file.write(content)


def _section(paper: str, shown: Shown, folder: Path, seed: int) -> report.Section:
    try:
        explorer = shown.make(seed)
    except datasets.UnavailableError as reason:
        return report.Section(shown.title, captions.note(f"Not drawn. {reason}"))
    try:
        explorer.set(**dict(shown.controls))
        if explorer.error:
            tqdm.write(f"{shown.title} is not drawn. {explorer.error}", file=sys.stderr)
            return report.Section(shown.title, captions.note(f"Not drawn. {explorer.error}"))
        kept = {name: own for name, own in explorer.results.items() if name not in RECORDINGS}
        files = {f"{paper}/{shown.name}-{name}.nc": own for name, own in kept.items()}
        for file, result in files.items():
            _save(folder / file, export.to_netcdf(result))
        caption, figure = explorer._caption.value, explorer._view.as_json()
        return report.Section(shown.title, caption, figure, explorer.code, tuple(files))
    finally:
        explorer.close()


def reproduce(papers: Sequence[str], folder: Path, seed: int) -> int:
    """Write the report and the data, and give 1 if a claim fails that should hold."""
    seed = checks.whole_number("seed", seed, 0)
    for paper in papers:
        (folder / paper).mkdir(parents=True, exist_ok=True)
    claims, sections = {}, {}
    total = sum(
        2 * len(FIGURES[paper]) for paper in papers
    )  # the claims take as long as the figures
    with tqdm(
        total=total,
        bar_format="{percentage:3.0f}%|{bar}| {desc}",
        leave=False,
        mininterval=0.5,
        miniters=0,
    ) as bar:
        for paper in papers:
            bar.set_description_str(paper)
            start, figures = bar.n, FIGURES[paper]
            with progress.reported_to(progress.onto(bar, start, len(figures))):
                claims[paper] = getattr(experiments, paper).claims(seed)
            with progress.reported_to(progress.onto(bar, start + len(figures), len(figures))):
                sections[paper] = progress.over(
                    figures, partial(_section, paper, folder=folder, seed=seed)
                )
    about = f"irregularity {version('irregularity')}, seed {seed}."
    _save(folder / "report.html", report.page(claims, sections, about).encode())
    every = [claim for own in claims.values() for claim in own]
    print(f"{report.tally(every)}\nSee {folder / 'report.html'}")
    return int(any(claim.is_fault for claim in every))
