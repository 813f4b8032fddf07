"""Finding the lessons, the docs and the explorers, running them, and writing their pages."""

import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat

import irregularity
from irregularity import experiments
from irregularity.commands import lab
from irregularity.commands.site import (
    builder,
    front,
    gallery,
    lessons,
    publishing,
    reference,
    running,
    scorecard,
)
from irregularity.commands.site.lessons import Lesson
from irregularity.commands.site.source import Repository, Source, contents
from irregularity.figures import catalogue
from irregularity.runtime import checks, limits

# The docs in the menu, grouped as in the README. Any other page is listed as a how-to guide.
DOC_GROUPS = {
    "Getting started": ("installing", "quickstart", "upgrading"),
    "How-to guides": ("your-data", "studies", "plotting", "sharing"),
    "Explanation": ("measures", "significance", "other-libraries", "applications", "errata"),
    "Reference": ("api", "conventions", "formats", "data", "glossary", "performance"),
    "Teaching": ("teaching", "writing-lessons"),
    "Development": ("architecture",),
}


def _read(file: Path) -> Lesson:
    notebook = nbformat.read(file, 4)
    return Lesson(f"notebooks/{file.stem}", notebook, notebook, file)


def _chosen(names: Sequence[str], only: Sequence[str] | None) -> set[str]:
    parts = [*names, *catalogue.all_figures()]
    for start in only or ():
        if not any(name.startswith(start) for name in parts):
            raise ValueError(
                f"--only {start} matches no part of the site. The parts are {', '.join(names)}, "
                "and the figures that ir.list_figures() lists."
            )
    return {name for name in parts if only is None or name.startswith(tuple(only))}


def _run_all(pages: Sequence[Lesson], seconds: float) -> None:
    def run(lesson: Lesson) -> None:
        lesson.executed = running.run(lesson.stored, lesson.page, seconds, lesson.mentioned_labels)
        lesson.check_buttons()
        print(f"Ran {lesson.page}", file=sys.stderr, flush=True)

    pool = ThreadPoolExecutor(min(4, limits.thread_count()))
    try:
        list(pool.map(run, pages))
    finally:
        pool.shutdown(cancel_futures=True)


def _write_docs(source: Source, docs: Sequence[Path], api: Sequence[str]) -> None:
    for file in docs:
        page = f"docs/{file.stem}"
        if file.suffix == ".md":
            subpages = contents("", [f"/{name}" for name in api]) if file.stem == "api" else ""
            source.page(page, source.relinked(page, file.read_text("utf-8")), subpages)
        else:
            source.write(f"docs/{file.name}", file.read_bytes())


def _menu(lessons: Sequence[Lesson], docs: Sequence[Path]) -> dict[str, list[str]]:
    names = [file.stem for file in docs if file.suffix == ".md"]
    groups = {title: list(members) for title, members in DOC_GROUPS.items()}
    grouped = {name for members in groups.values() for name in members}
    groups["How-to guides"] += [name for name in names if name not in grouped]
    sections = {
        title: [f"docs/{name}" for name in members if name in names]
        for title, members in groups.items()
    }
    course = [*(lesson.page for lesson in lessons), "explorers", "gallery", "scorecard"]
    return {"Getting started": sections.pop("Getting started"), "The course": course, **sections}


def build(
    output: Path,
    repository: Repository,
    only: Sequence[str] | None,
    seconds: float,
    force: bool = False,
) -> None:
    """Write the site. With ``only``, run just the slow parts whose names begin with those."""
    checks.non_negative("--seconds", seconds)
    notebooks, docs = [*map(_read, lab.packaged_notebooks())], lab.packaged_docs()
    course = [lesson for lesson in notebooks if lesson.title[:1].isdecimal()]
    others = list(front.pages_of_untaught_explorers(course))
    parts = {lesson.page.partition("/")[2]: lesson for lesson in (*notebooks, *others)}
    chosen = _chosen([*dict.fromkeys([*parts, *experiments.PAPERS])], only)
    publishing.check(output, force)

    _run_all([lesson for name, lesson in parts.items() if name in chosen], seconds)
    claims = {}
    for paper in (name for name in experiments.PAPERS if name in chosen):
        claims[paper] = getattr(experiments, paper).claims(0)
        print(f"Scored {paper}", file=sys.stderr, flush=True)

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        known = {f"{lesson.page}.ipynb": f"{lesson.page}.md" for lesson in notebooks}
        known |= {f"docs/{file.name}": f"docs/{file.name}" for file in docs}
        source = Source(Path(scratch, "source"), repository, known | {"README.md": "index.md"})
        for lesson in parts.values():
            lessons.write(source, lesson)
        _write_docs(source, docs, list(reference.write(source, irregularity)))
        scorecard.write(source, claims)
        gallery.write(source, chosen)
        front.write_explorers(source, course, others)
        front.write_home(source, course, _menu(notebooks, docs))
        builder.build(source, Path(scratch, "html"))
        publishing.publish(Path(scratch, "html"), output, force)
