"""Which tests are slow, which run first, and which share a worker. No result depends on these."""

from xdist.scheduler import LoadFileScheduling

BROWSER = ("tests/browser/",)
# These measure the same cohorts of day-long records, which a process remembers.
COHORTS = (
    "tests/course/test_lesson11.py",
    "tests/experiments/test_jones2008.py",
    "tests/experiments/test_quoted_verdicts.py",
    "tests/explorers/test_every_explorer.py",
    "tests/widgets/test_html_export.py",
    "tests/test_released.py",
)
STAGES = (
    # One worker compiles the kernels, while the others take what needs few of them.
    ("tests/commands/test_warming.py",),
    ("tests/io/", "tests/datasets/"),
    ("tests/kernels/test_jit.py", "tests/test_layers.py", "tests/test_run.py"),
    # Long files come before short ones, so that the workers finish together.
    BROWSER,
    COHORTS,
    ("tests/course/", "tests/test_docs.py", "tests/figures/", "tests/plots/test_plot_in_print.py"),
    (
        "tests/commands/",
        "tests/engine/",
        "tests/experiments/",
        "tests/explorers/",
        "tests/widgets/",
    ),
)
# `pytest -m "not slow"` leaves these out, and should then take about a minute.
SLOW = (
    *BROWSER,
    *COHORTS,
    "tests/app/",
    "tests/binary/test_maximal.py",
    "tests/commands/",
    "tests/course/",
    "tests/datasets/",
    "tests/engine/test_lazy.py",
    "tests/experiments/",
    "tests/explorers/",
    "tests/figures/",
    "tests/io/tables/test_blocks.py",
    "tests/io/test_annotation_stream.py",
    "tests/io/test_missing.py",
    "tests/kernels/",
    "tests/measures/test_reference_values.py",
    "tests/measures/test_units.py",
    "tests/plots/test_automatic.py",
    "tests/plots/test_plot_in_print.py",
    "tests/plots/test_plot_pages.py",
    "tests/plots/test_printing.py",
    "tests/runtime/test_threads.py",
    "tests/study/test_parallel.py",
    "tests/test_docs.py",
    "tests/test_layers.py",
    "tests/widgets/",
)


def markers_of(item):
    paths = {"browser": BROWSER, "slow": SLOW}
    return [marker for marker in paths if item.nodeid.startswith(paths[marker])]


def stage(item):
    places = (place for place, paths in enumerate(STAGES) if item.nodeid.startswith(paths))
    return next(places, len(STAGES))


class ByFileOrGroup(LoadFileScheduling):
    """Keep files that share costly work together, unless that would leave workers idle."""

    def _split_scope(self, nodeid):
        for group in (BROWSER, COHORTS):
            if self.numnodes <= 2 and nodeid.startswith(group):
                return group[0]
        return super()._split_scope(nodeid)
