"""Tests of the six hand-ins: their briefs, rubrics and model answers."""

import re

import pytest

from irregularity import cli

import lessons
from support import ROOT, needs_data


def page_of(week):
    return (ROOT / f"docs/hand-ins/week{week}.md").read_text("utf-8")


@pytest.mark.parametrize(
    "week", [1, 2, 3, 4, pytest.param(5, marks=needs_data), pytest.param(6, marks=needs_data)]
)
def test_a_model_answer_prints_what_its_page_shows(week, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code, shown = re.findall(r"^```(?:python|text)\n(.*?)^```", page_of(week), re.S | re.M)
    assert lessons.run_cell(code, {}, may_warn=True)[1] == shown


def test_students_get_only_the_briefs(tmp_path):
    assert cli.main(["handouts", "--output", str(tmp_path)]) == 0
    for week in range(1, 7):
        brief = (tmp_path / f"students/hand-ins/week{week}.md").read_text("utf-8")
        answer = (tmp_path / f"answers/hand-ins/week{week}.md").read_text("utf-8")
        assert brief.startswith(f"# Week {week}: ")
        assert answer == page_of(week)
        assert re.findall(r"^## (.*)", answer, re.M) == ["Rubric", "Model answer"]
        assert sum(map(int, re.findall(r"^\| [^|]+ \| (\d+) \|", answer, re.M))) == 10
    for page in tmp_path.glob("students/**/*.md"):
        assert not re.search("^## (Rubric|Model answer)", page.read_text("utf-8"), re.M)
