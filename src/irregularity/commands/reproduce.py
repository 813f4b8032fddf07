"""``irregularity reproduce``: test every claim, and draw and save every figure."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from importlib.metadata import version
from pathlib import Path, PurePosixPath

from tqdm import tqdm

from irregularity import datasets, experiments
from irregularity.commands import figure_files, figure_html, report, report_live, verdicts
from irregularity.commands.figure_files import Settings
from irregularity.commands.manifest import OutputFolder
from irregularity.commands.messages import say
from irregularity.figures import catalogue
from irregularity.figures.specs import ComputedFigure, PaperFigure
from irregularity.io import export
from irregularity.plots.browser import html
from irregularity.runtime import progress

# These results are recordings or parts of recordings, which we may not redistribute.
RECORDINGS = ("beats", "test", "rr")
APPLICATION_RECORDINGS = (
    "seizure", "other", "trace", "series", "walking", "jogging", "block", "diary", "pieces",
)  # fmt: skip
# These variables of a figure's results repeat its recording. Bollt's Figs. 2, 8 and 11 to 13 have
# a "signal" too, but their files were released with it, so they keep it.
RECORDED_VARIABLES = {"bollt2009-figure5": ["signal"]}


def data_paths(paper: str, spec: PaperFigure, results: Iterable[str]) -> dict[str, str]:
    """Map each result of a figure's explorer that is saved to its path below the output folder."""
    withheld = RECORDINGS + (APPLICATION_RECORDINGS if paper == "applications" else ())
    return {name: f"{paper}/{spec.name}-{name}.nc" for name in results if name not in withheld}


def _planned_data(paper: str, spec: PaperFigure, folder: OutputFolder, seed: int) -> list[str]:
    """Return the paths of a figure's netCDF files, if any file may be in their way."""
    # Finding the exact names requires loading the data, so do it only if they may matter.
    present = [f"{paper}/{path.name}" for path in (folder.path / paper).glob(f"{spec.name}-*.nc")]
    if not all(map(folder.may_replace, present)):
        with suppress(datasets.UnavailableError):
            scene = spec.scene(seed)
            return list(data_paths(paper, spec, scene.plan(scene.values(**spec.controls))).values())
    return []


def _planned_files(papers: Sequence[str], folder: OutputFolder, seed: int) -> Iterator[str]:
    yield from (report.PATH, report_live.LIBRARY_PATH)
    for paper in papers:
        for key, spec in catalogue.figures_of(paper).items():
            yield from figure_files.paths(key, spec).values()
            if spec.explorer:
                yield report_live.path(key)
                yield from _planned_data(paper, spec, folder, seed)


def _write_figure(key: str, paper: str, folder: OutputFolder, settings: Settings) -> str:
    """Compute a figure, write its files, and return its part of the report."""
    spec = catalogue.figures_of(paper)[key]
    try:
        computed = ComputedFigure(spec, settings.seed)
    except datasets.UnavailableError as reason:
        say(f"{key} was not drawn. {reason}")
        return figure_html.not_drawn(key, spec, str(reason))
    contents, links = {}, {}
    if computed.scene and computed.drawn:  # before `render`, which may relabel the live panels
        links["Live version"] = report_live.path(key)
        live_page = report_live.page(key, spec, computed.scene, computed.drawn)
        contents[report_live.path(key)] = live_page.encode()
        for name, path in data_paths(paper, spec, computed.drawn.results).items():
            links[PurePosixPath(path).name] = path
            # If the printed figure recomputed a result with other settings, that one is saved.
            result = computed.results[name].drop_vars(RECORDED_VARIABLES.get(key, []))
            contents[path] = export.to_netcdf(result)
    rendered = figure_files.render(key, computed, settings)
    folder.write(rendered.contents | contents)
    return figure_html.drawn(rendered, links)


def reproduce(papers: Sequence[str], output: Path, settings: Settings, force: bool = False) -> int:
    """Write the report and its files. Return 1 if a write fails or a claim fails unexpectedly."""
    folder = OutputFolder(output, force)
    folder.check(_planned_files(papers, folder, settings.seed), subfolders=papers)
    folder.write({report_live.LIBRARY_PATH: html.LIBRARY.read_bytes()})
    claims, sections = {}, {}
    figures = {paper: list(catalogue.figures_of(paper)) for paper in papers}
    with tqdm(
        total=2 * sum(map(len, figures.values())),  # the claims take about as long as the figures
        bar_format="{percentage:3.0f}%|{bar}| {desc}",
        leave=False,
        mininterval=0.5,
        miniters=0,
    ) as bar:
        for paper, keys in figures.items():
            bar.set_description_str(paper)
            start = bar.n
            with progress.report_to(progress.bar_listener(bar, start, len(keys))):
                claims[paper] = getattr(experiments, paper).claims(settings.seed)
            write = partial(_write_figure, paper=paper, folder=folder, settings=settings)
            with progress.report_to(progress.bar_listener(bar, start + len(keys), len(keys))):
                sections[paper] = progress.map_with_progress(keys, write)
    subtitle = f"irregularity {version('irregularity')}, seed {settings.seed}."
    earlier_failures = len(folder.failures)
    folder.write({report.PATH: report.page(claims, sections, subtitle).encode()})
    for failure in folder.failures:
        say(failure)
    print("\n".join(verdicts.tally(claims)))
    if len(folder.failures) == earlier_failures:
        print(f"See {output / report.PATH}")
    has_fault = any(claim.is_fault for paper in papers for claim in claims[paper])
    return int(bool(folder.failures) or has_fault)
