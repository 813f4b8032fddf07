"""``irregularity reproduce``: test every claim, and draw and save every figure."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from importlib.metadata import version
from pathlib import Path

from tqdm import tqdm

from irregularity import datasets, experiments
from irregularity.commands import ownership, report, verdicts
from irregularity.commands.messages import say
from irregularity.commands.output import Destination
from irregularity.explorers.bollt2009 import control_loop
from irregularity.figures import catalogue
from irregularity.figures.specs import PaperFigure
from irregularity.io import atomic, export
from irregularity.plots import captions
from irregularity.plots.browser import html
from irregularity.runtime import checks, progress
from irregularity.widgets import calls
from irregularity.widgets.scene import Scene

# These results are recordings or parts of recordings, which we may not redistribute.
RECORDINGS = ("beats", "test", "rr")
APPLICATION_RECORDINGS = (
    "seizure", "other", "trace", "series", "walking", "jogging", "block", "diary", "pieces",
)  # fmt: skip


def _live_figures(paper: str) -> list[tuple[str, PaperFigure]]:
    return [(paper, spec) for spec in catalogue.figures_of(paper).values() if spec.explorer]


def _data_files(paper: str, spec: PaperFigure, scene: Scene) -> dict[str, str]:
    """Map each result of a figure that is saved to its path below the output folder."""
    withheld = RECORDINGS + (APPLICATION_RECORDINGS if paper == "applications" else ())
    names = [name for name in scene.plan(scene.values(**spec.controls)) if name not in withheld]
    return {name: f"{paper}/{spec.name}-{name}.nc" for name in names}


def _check_destinations(papers: Sequence[str], folder: Path, seed: int, force: bool) -> None:
    """Raise an error, before the experiments run, if a file cannot or must not be written."""
    ownership.require_replaceable(folder / "report.html", ownership.is_report, force)
    for paper in papers:
        for _, spec in _live_figures(paper):
            # Finding the exact names requires loading the data, so do it only if they may matter.
            present = (folder / paper).glob(f"{spec.name}-*.nc")
            if all(ownership.may_replace(path, ownership.is_netcdf_result) for path in present):
                continue
            with suppress(datasets.UnavailableError):
                scene = spec.scene(seed)
                for file in _data_files(paper, spec, scene).values():
                    ownership.require_replaceable(folder / file, ownership.is_netcdf_result, force)
    for subfolder in (folder, *(folder / paper for paper in papers)):
        with suppress(OSError):
            subfolder.mkdir(parents=True, exist_ok=True)
        if not atomic.can_write_beside(subfolder / "report.html"):
            raise OSError(f"{subfolder} is not a writable folder. Choose another folder.")


def _section(
    figure: tuple[str, PaperFigure],
    folder: Path,
    seed: int,
    force: bool,
    failures: list[str],
) -> report.Section:
    paper, spec = figure
    try:
        scene = spec.scene(seed)
        drawn = scene.draw(scene.values(**spec.controls))
    except datasets.UnavailableError as reason:
        return report.Section(spec.name, spec.heading, captions.note(f"Not drawn. {reason}"))
    files = _data_files(paper, spec, scene)
    for name, file in files.items():
        destination = Destination(folder / file, ownership.is_netcdf_result, force)
        try:
            destination.write(export.to_netcdf(drawn.results[name]))
        except OSError as error:  # the report is still worth having
            failures.append(str(error))
    code = calls.script(drawn.calls, dict.fromkeys(scene.inputs))
    picture = html.as_json(scene.figure.layout)
    return report.Section(
        spec.name, spec.heading, drawn.caption, picture, code, tuple(files.values())
    )


def reproduce(papers: Sequence[str], folder: Path, seed: int, force: bool = False) -> int:
    """Write the report and the data. Return 1 if a write fails or a claim fails unexpectedly."""
    seed = checks.integer("seed", seed, 0)
    _check_destinations(papers, folder, seed, force)
    failures: list[str] = []
    draw = partial(_section, folder=folder, seed=seed, force=force, failures=failures)
    claims, sections = {}, {}
    figures = {paper: _live_figures(paper) for paper in papers}
    with tqdm(
        total=2 * sum(map(len, figures.values())),  # the claims take as long as the figures
        bar_format="{percentage:3.0f}%|{bar}| {desc}",
        leave=False,
        mininterval=0.5,
        miniters=0,
    ) as bar:
        for paper, paper_figures in figures.items():
            bar.set_description_str(paper)
            start = bar.n
            with progress.report_to(progress.bar_listener(bar, start, len(paper_figures))):
                claims[paper] = getattr(experiments, paper).claims(seed)
            with progress.report_to(
                progress.bar_listener(bar, start + len(paper_figures), len(paper_figures))
            ):
                sections[paper] = progress.map_with_progress(paper_figures, draw)
    if "bollt2009" in sections:  # the one figure that no explorer draws
        loop = report.Section("figure3", "Fig. 3: The control loop", control_loop.diagram_html())
        paper_sections = sections["bollt2009"]
        paper_sections.insert(
            sum(section.name in ("figure1", "figure2") for section in paper_sections), loop
        )
    subtitle = f"irregularity {version('irregularity')}, seed {seed}."
    for failure in failures:
        say(failure)
    all_claims = [claim for paper_claims in claims.values() for claim in paper_claims]
    print("\n".join(verdicts.tally(claims)))
    destination = Destination(folder / "report.html", ownership.is_report, force)
    destination.write(report.page(claims, sections, subtitle).encode())
    print(f"See {destination.path}")
    return int(bool(failures) or any(claim.is_fault for claim in all_claims))
