import numpy as np
import pytest

import irregularity as ir

from lessons import exercises

paper = ir.experiments.pincus1991


def test_apen_rises_with_p(lesson):
    assert np.allclose(lesson["mixes"].mean(), 0, atol=0.05)
    assert np.allclose(lesson["mixes"].std(), 1, atol=0.03)
    with lesson.prompt("dial") as prompt:
        values = [prompt.set(p=p)["entropy"] for p in (0.0, 0.2)]
        values += [prompt.press(1, button)["entropy"] for button in (1, 2)]
        prompt.says("from {:.0f} to {:.2f}, while", abs(values[0]), values[1])
        prompt.says("only from {:.2f} to {:.2f}", *values[2:])
        curves = prompt.results["figure1"].apen
        _, orange, green, pink = curves.sel(p=slice(0.9, 1)).mean("p").values
        assert orange < green < pink
        lesson.says("We measured {:.2f}", ir.apen(lesson["mixes"]["MIX(1)"], r=0.18))


def test_theorem_2_by_hand(lesson):
    rolls = np.random.default_rng(0).integers(1, 7, 20_000)
    assert np.allclose(ir.apen(rolls, m=[1, 2], r=0.5), np.log(6), atol=0.02)
    edge = np.sqrt(3)
    width = 2 * edge
    lesson.says("from {:.2f} to {:.2f}", -edge, edge)
    lesson.says("ln({:.2f}/{:.2f}) = {:.2f}", width, 2 * 0.18, np.log(width / 0.36))
    limit = paper.theorem2(lambda _: 1 / width, r=0.18, support=(-edge, edge))
    assert 0 < limit - np.log(width / 0.36) < 0.05


def test_theorem_3_by_hand(lesson):
    matrix, stationary = np.array(lesson["matrix"]), np.array([2, 2, 3]) / 7
    assert np.allclose(stationary @ matrix, stationary)
    row = matrix[2][matrix[2] > 0]
    lesson.says("3/7 × {:.3f} = {:.3f}", -row @ np.log(row), paper.theorem3(matrix))
    simulated = float(ir.apen(lesson["chain"], m=2, r=0.5))
    assert simulated == pytest.approx(paper.theorem3(matrix), abs=0.01)


def test_the_limits(lesson):
    with lesson.prompt("limits") as prompt:
        limits = [prompt.results["runs"].limit]
        limits += [prompt.press(1, button)["runs"].limit for button in (1, 2)]
        prompt.says("It falls, from {:.2f} to {:.2f}", *limits[:2])
        prompt.says("it is {:.2f} again", limits[2])
        wide, narrow = (prompt.press(2, button)["runs"] for button in (1, 2))
        prompt.says("It rises from {:.2f} to {:.2f}", wide.limit, narrow.limit)
        assert float(narrow.limit - wide.limit) == pytest.approx(np.log(2), abs=0.01)


def test_the_dimensions_by_doubling(lesson):
    def dimensions(x):
        sums = ir.correlation_sum(x, m=[1, 2, 3], r_sd=[0.05, 0.1]).values
        return np.log2(sums[:, 1] / sums[:, 0])

    assert np.allclose(dimensions(lesson["noise"]), [1, 2, 3], atol=0.1)
    assert np.allclose(dimensions(lesson["henon"])[1:], 1.25, atol=0.1)


def test_the_dimension(lesson):
    with lesson.prompt("dimension") as prompt:
        for results in (prompt.results, prompt.press(1)):
            assert abs(results["curves"].slope.isel(r=0)).max() < 0.1
        clean = prompt.press(2)["curves"]
        level = clean.apen.sel(m=2, r=slice(0.005, 0.5))
        prompt.says("near {:.2f}, from r = {:.1f} SD", level.median(), level.r[-1])
        assert abs(level - level.median()).max() < 0.03
        scarce = clean.r[~clean.enough.sel(m=2)]
        prompt.says("about {:.3f} SD", np.ceil(scarce.max() * 200) / 200)


def test_exercise_1(lesson):
    with lesson.exercise("three_values") as exercise:
        exercise.says("It is {:.2f}", exercise.solved["three_values"])
        draws = "np.random.default_rng(0).integers(0, 3, 20_000)"
        exercise.accepts(f"three_values = ir.apen({draws}, m=1, r=1)")
        exercise.accepts("three_values = 0.27")
        exercise.rejects("three_values = 1.10", "exactly r")
        exercise.rejects("three_values = np.log(9 / 7)", "logarithms first")
        exercise.rejects("three_values = 2 / 3 * np.log2(1.5)", "bits")
        exercise.rejects("three_values = -0.27", "sign")
        exercise.rejects("three_values = 2 * np.log(1.5)", "the sum")


def test_exercise_2(lesson):
    with lesson.exercise("apen_limit") as exercise:
        curves = exercise.own_result["curves"]
        limit, simulated = curves["your limit"], curves["simulated ApEn"]
        assert simulated.values == pytest.approx(limit.values, abs=0.03)
        assert (limit.groupby(np.floor(limit.index)).nunique() == 1).all()
        exercise.says("of the die, {:.2f} nats", limit[0.5])
        assert limit[5] == pytest.approx(0) != limit[4.75]
        solution = exercises(lesson.cells)["apen_limit"][1]
        for old, new, hint in (
            ("<= r", "< r", "exactly r"),
            ("np.abs(", "(", "negative"),
            ("probabilities[is_close].sum()", "is_close.mean()", "equally likely"),
            ("probability * ", "", "only added"),
            ("probability * ", "q * ", "not by q"),
            ("1 / q", "q", "sign"),
            ("np.log(", "np.log2(", "bits"),
        ):
            exercise.rejects(solution.replace(old, new), hint)


def test_exercise_3(lesson):
    with lesson.exercise("busiest") as exercise:
        exercise.says("ln 3 = {:.2f}", paper.theorem3(exercise.solved["busiest"]))
        exercise.accepts("busiest = np.full((3, 3), 0.33)")
        exercise.accepts("busiest = [[0.33, 0.33, 0.34]] * 3")
        exercise.rejects("busiest = np.ones((3, 3))", "add up to 1")
        exercise.rejects("busiest = [[0, 1, 0], [0, 0, 1], [1, 0, 0]]", "no surprise")
        exercise.rejects("busiest = (1 - np.eye(3)) / 2", "rules out")
        exercise.rejects("busiest = [[0.5, 0.25, 0.25]] * 3", "favourite")


@pytest.mark.parametrize(
    ("name", "answer", "verdict"),
    [
        ("smallest_gap", 0.19, "Right"),
        ("smallest_gap", 0, "twice"),
        ("smallest_gap", -0.71, "negative"),
        ("smallest_gap", 0.707, "largest"),
        ("smallest_gap", 0.18, "the tolerance"),
    ],
)
def test_older_copies_can_still_check_their_exercises(name, answer, verdict, capsys):
    ir.course.check_exercise(3, name, answer)
    assert verdict in capsys.readouterr().out
