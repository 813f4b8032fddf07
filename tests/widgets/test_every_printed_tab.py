"""Every tab of every explorer is fit to print."""

import re

import pytest

import irregularity as ir
from irregularity.explorers import Explorer, registry
from irregularity.plots.printing import files
from irregularity.plots.printing.figure import draw_page

from print_checks import WIDTHS, all_text, text_faults

LIVE_WORDS = re.compile(r"\b(tap|click|drag|hover|slider|tabs?|select|button)\b", re.IGNORECASE)


def faults(explorer):
    """List what is wrong with each tab, as `Explorer.save` draws it at each width."""
    snapshot, _ = explorer._current_view()
    explorer.close()
    found = []
    for tab in range(len(snapshot.figure.tabs)):
        page = snapshot.page(tab)
        found += [(tab, "a question", title) for title in page.titles().values() if "?" in title]
        for name, width in WIDTHS.items():
            with files.styled(files.JOURNAL_STYLE):
                figure = draw_page(page, (width, None))
            live_words = LIVE_WORDS.findall(all_text(figure))
            found += [(tab, name, fault) for fault in (*text_faults(figure), *live_words)]
    return found


@pytest.mark.parametrize("name", registry.explorers())
def test_its_text_fits_and_gives_no_instruction(name):
    assert faults(Explorer(registry.explorers()[name].example(simulated=True))) == []


@pytest.mark.parametrize("count", [2, 4])
def test_long_group_names_fit(count):
    groups = [
        "Healthy volunteers before the exercise programme",
        "Patients with congestive heart failure (NYHA class III)",
        "postoperative_atrial_fibrillation_second_visit",
        "Matched controls",
    ]
    records = {
        f"{group}/{seed}": ir.signals.mix(200, 0.2 * (index + 1), seed=seed)
        for index, group in enumerate(groups[:count])
        for seed in range(4)
    }
    assert faults(ir.explorers.between_groups(records)) == []
