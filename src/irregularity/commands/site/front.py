"""The front page, and the list of explorers."""

import inspect
from collections.abc import Iterator, Sequence
from pathlib import Path

import nbformat

from irregularity.commands.lab import FIRST_LESSON
from irregularity.commands.site.lessons import Lesson, button, live_figure
from irregularity.commands.site.source import Source, contents, raw
from irregularity.explorers import registry
from irregularity.plots.captions import escape

TITLE = "How irregular is a series?"
PITCH = (
    "A course on the entropy of time series, from a dozen points counted by hand to real "
    "recordings."
)
INVITATION = " The figures on this site are live, with nothing to install: move a slider."
EXAMPLE = """import irregularity as ir
from irregularity.explorers import Explorer, registry

try:
    scene = registry.explorers()[{name!r}].example()
except ir.datasets.UnavailableError:
    scene = registry.explorers()[{name!r}].example(simulated=True)
Explorer(scene)"""


def _summary(explorer: str) -> str:
    return (inspect.getdoc(registry.explorers()[explorer].build_scene) or explorer).splitlines()[0]


def pages_of_untaught_explorers(lessons: Sequence[Lesson]) -> Iterator[Lesson]:
    """Yield a page for each explorer that no lesson shows."""
    for name in registry.explorers():
        if all(lesson.find_explorer_cell(name) is None for lesson in lessons):
            cells = [
                nbformat.v4.new_markdown_cell(
                    f"# {name}\n\n{_summary(name)} In a notebook, it is `ir.explorers.{name}`."
                ),
                nbformat.v4.new_code_cell(EXAMPLE.format(name=name)),
            ]
            notebook = nbformat.v4.new_notebook(cells=cells)
            yield Lesson(f"explorers/{name}", notebook, notebook)


def _card(source: Source, link: str, thumbnail: bytes | None, title: str, text: str) -> str:
    picture = (
        thumbnail and f'<img src="{source.asset("", thumbnail, ".webp")}" alt="" loading="lazy">'
    )
    return (
        f'<li><a href="{escape(link)}">{picture or ""}'
        f"<b>{escape(title)}</b><span>{escape(text)}</span></a></li>"
    )


def _cards(cards: Sequence[str]) -> str:
    return raw(f'<ul class="cards">{"".join(cards)}</ul>')


def write_explorers(source: Source, lessons: Sequence[Lesson], others: Sequence[Lesson]) -> None:
    """Write the list of explorers, in the order that the course meets them."""
    places = [(len(lessons), 1, page.page.partition("/")[2], page) for page in others]
    for name in registry.explorers():
        for position, lesson in enumerate(lessons):
            if (cell := lesson.find_explorer_cell(name)) is not None:
                places.append((position, cell, name, lesson))
                break
    cards = []
    for _, cell, name, lesson in sorted(places, key=lambda place: place[:2]):
        packs, link = lesson.packed_figure(cell), f"{lesson.page}.html#cell-{cell}"
        title = (packs and packs.question) or _summary(name)
        where = lesson.title if lesson.file else f"ir.explorers.{name}"
        cards.append(_card(source, link, lesson.thumbnail(cell), title, where))
    source.page(
        "explorers",
        "# All the explorers",
        "Here their main controls move. In a notebook they all do, and many take your own data.",
        _cards(cards),
        contents("", [page.page for page in others]) if others else "",
    )


def _opening_figure(source: Source, lessons: Sequence[Lesson]) -> str:
    for lesson in lessons:
        if (cell := lesson.find_explorer_cell("explore")) is not None and (
            packs := lesson.packed_figure(cell)
        ):
            return raw(f'<div class="outputs">{live_figure(source, "index", packs)}</div>')
    return ""


def write_home(source: Source, lessons: Sequence[Lesson], menu: dict[str, list[str]]) -> None:
    """Write the front page, which also holds the menu."""
    first = f"notebooks/{Path(FIRST_LESSON).stem}"  # the primer can wait
    buttons = (
        button(f"{first}.html", "Start the first lesson", main=True),
        button(source.repository.binder(f"{first}.ipynb"), "Run it on Binder"),
        *(
            button(f"docs/{name}.html", text)
            for name, text in (("teaching", "For teachers"), ("installing", "Install"))
            if f"docs/{name}.md" in source.known
        ),
    )
    cards = [
        _card(source, f"{lesson.page}.html", lesson.thumbnail(), lesson.title, lesson.opening)
        for lesson in lessons
    ]
    figure = _opening_figure(source, lessons)
    pitch = PITCH + INVITATION if figure else PITCH
    source.page(
        "index",
        f"# {TITLE}",
        raw(f'<p class="pitch">{pitch}</p><p class="buttons">{"".join(buttons)}</p>'),
        figure,
        "## The lessons",
        _cards(cards),
        "## Do the papers' claims hold?",
        "The course reruns the papers that it teaches. The [scorecard](scorecard.md) sets each "
        "claim beside what we compute, and says which are reproduced, which are not, and which "
        "our data cannot decide. The [gallery](gallery.md) has our versions of their figures, "
        "ready for print. Nothing here is a diagnostic tool.",
        *(contents(caption, pages) for caption, pages in menu.items() if pages),
    )
