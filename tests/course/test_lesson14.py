import re

import numpy as np
import pytest

import irregularity as ir

import lessons

STEPS = ["is_match", "count_pairs", "plain_sampen", "my_sampen", "quick_sampen"]
EUCLIDEAN = "def is_match(a, b, r): return np.sqrt(np.sum((a - b) ** 2)) <= r\n"
STRICT = "def is_match(a, b, r): return np.all(np.abs(a - b) < r)\n"
ONE_TOO_MANY = """
def count_pairs(values, m, r):
    def count(k):
        runs = [values[i : i + k] for i in range(len(values) - k + 1)]
        return sum(is_match(a, b, r) for i, a in enumerate(runs) for b in runs[:i])
    return count(m), count(m + 1)
"""
ONE_LINE_LOOPS = """
def quick_sampen(values, m, r):
    n, close = len(values) - m, (np.abs(values[:, None] - values) <= r).tolist()
    def count(k):
        return sum(all(close[i + d][j + d] for d in range(k)) for i in range(n) for j in range(i))
    return np.log(np.divide(count(m), count(m + 1)))
"""
ROW_BY_ROW = """
def quick_sampen(values, m, r):
    templates = np.lib.stride_tricks.sliding_window_view(values, m + 1)
    B = A = 0
    for i, template in enumerate(templates):
        close = np.abs(templates[:i] - template) <= r
        B += np.sum(np.all(close[:, :m], axis=1))
        A += np.sum(np.all(close, axis=1))
    return np.log(np.divide(B, A))
"""


def solution(lesson, name, old="", new=""):
    """Return the code of a solution, with ``old`` replaced by ``new`` to introduce a mistake."""
    code = lessons.exercises(lesson.cells)[name][1]
    assert old in code
    return code.replace(old, new)


def test_the_tables(lesson):
    assert lesson.shown_by("argwhere") == [[0, 3], [0, 6], [0, 9], [1, 4], [3, 9], [5, 7]]
    for values, counts in (([1, 2, 5, 1, 2, 9], (1, 0)), ([1, 2, 3, 4, 5, 6], (0, 0))):
        with pytest.warns(ir.ReliabilityWarning):
            result = ir.sweep(values, "sampen", r=0.5)
        assert (result.sampen_matches.item(), result.sampen_extended.item()) == counts
    lesson.says("{:.0f} MB for 1,000 samples, but {:.0f} GB", 8 * 1000**2 / 1e6, 8 * 1e10 / 1e9)


def test_the_last_template_would_add_two_pairs(lesson):
    close = lesson["close"]
    streaks = np.argwhere(np.triu(close[:-1, :-1] & close[1:, 1:], 1)).tolist()
    extra = [streak for streak in streaks if streak not in lesson.shown_by("argwhere")]
    assert extra == [[1, 10], [4, 10]]


def test_the_recurrence_plot(lesson):
    with lesson.prompt("pairs") as prompt:
        prompt.press(1)
        assert "counts in B" in prompt.caption
        assert "differ by 6" in prompt.caption
        prompt.press(2, 1)
        assert "self" in prompt.caption
        prompt.press(2, 2)
        assert "counted only once" in prompt.caption


def test_strict_matching_differs_only_with_ties(lesson):
    with lesson.prompt("ties") as prompt:
        usual, strict, *rounded = map(float, re.findall(r"\d\.\d+", prompt.printed))
        assert usual == strict
        prompt.says("gives {:.2f}, against {:.2f}", *rounded[::-1])


def test_the_test_can_fail(lesson):
    def report(function):
        return lessons.run_cell(f"put_to_the_test({function})", dict(lesson.variables))[1]

    assert report("ir.sampen") == "12 of 12 cases agree.\n"
    assert report("ir.apen").endswith("\n0 of 12 cases agree.\n")
    strict = report("lambda *args: ir.sampen(*args, strict=True)")
    assert strict.count("whole numbers") == 6
    assert "decimals" not in strict


def test_exercise_1(lesson):
    start = "def is_match(a, b, r): return "
    with lesson.exercise("is_match") as exercise:
        exercise.says("be {:.2f} apart", np.hypot(1, 1))
        exercise.accepts(start + "all(abs(p - q) <= r for p, q in zip(a, b))")
        exercise.accepts(start + "np.abs(a - b).max(initial=0) <= r")
        exercise.rejects(STRICT, "exactly r")
        exercise.rejects(EUCLIDEAN, "Euclidean")
        exercise.rejects(start + "np.any(np.abs(a - b) <= r)", "not enough")
        exercise.rejects(start + "np.all(a - b <= r)", "negative")
        exercise.rejects(start + "np.abs(a - b).sum() <= r", "add up")
        exercise.rejects(start + "np.abs(a - b).mean() <= r", "small mean")
        exercise.rejects(start + "np.abs(a - b).max() <= r", "no largest difference")
        exercise.rejects(start + "max(abs(a - b)) <= r", "no largest difference")
        exercise.rejects(start + "np.abs(a - b).max()", "not the distance")
        exercise.rejects(start + "np.abs(a - b) <= r", "one True or False")
        exercise.rejects(start + "True", "[2, 5] and [2, 2] with r = 1, your function returns True")
        exercise.rejects("def is_match(a, b, r): np.all(a == b)", "needs a return")


def test_exercise_2(lesson):
    def with_mistake(old="", new=""):
        return solution(lesson, "count_pairs", old, new)

    with lesson.exercise("count_pairs", after=STEPS[:1]) as exercise:
        assert exercise.solved["count_pairs"](lesson["x"], 2, 1) == (6, 3)
        exercise.accepts(with_mistake("range(i + 1, n)", "range(i)"))
        exercise.rejects(with_mistake("i + 1, n", "i, n"), "with itself")
        exercise.rejects(with_mistake("i + 1, n", "n"), "Self-matches")
        exercise.rejects(with_mistake("range(i + 1, n)", "set(range(n)) - {i}"), "counted twice")
        exercise.rejects(with_mistake("- m", "- m - 1"), "too few")
        exercise.rejects(with_mistake("- m", "- m + 1"), "run off the end")
        exercise.rejects(ONE_TOO_MANY, "B has one template too many")
        exercise.rejects(with_mistake("return B, A", "return A, B"), "wrong order")
        exercise.rejects(STRICT + with_mistake(), "exactly r")
        exercise.rejects(EUCLIDEAN + with_mistake(), "Euclidean")
        exercise.rejects("is_match = ...\n" + with_mistake(), "still blank")
        exercise.rejects("def count_pairs(values, m, r): return 6, 3", "30 whole numbers")


def test_exercise_3(lesson):
    def with_mistake(new):
        return solution(lesson, "plain_sampen", "np.log(B / A)", new)

    with lesson.exercise("plain_sampen", after=STEPS[:2]) as exercise:
        exercise.accepts(with_mistake("round(-np.log(A / B), 2)"))
        exercise.rejects(with_mistake("np.log(A / B)"), "sign is wrong")
        exercise.rejects(with_mistake("np.log2(B / A)"), "bits")
        exercise.rejects(with_mistake("np.log10(B / A)"), "base 10")
        exercise.rejects(with_mistake("A / B"), "fraction that survive")
        exercise.rejects(ONE_TOO_MANY + with_mistake("np.log(B / A)"), "one template too many")
        scaled = solution(lesson, "plain_sampen", "= count_pairs(values, m, r", "= f(values, m, r")
        exercise.rejects("f = lambda v, m, r: count_pairs(v, m, r * v.std())\n" + scaled, "units")


def test_exercise_4(lesson):
    def with_mistake(old, new):
        return solution(lesson, "my_sampen", old, new)

    with lesson.exercise("my_sampen", after=STEPS[:3]) as exercise:
        assert lessons.run_cell("put_to_the_test(my_sampen)", exercise.solved)[1][:8] == "12 of 12"
        exercise.accepts("my_sampen = lambda *args: np.log(np.divide(*count_pairs(*args)))")
        exercise.rejects("my_sampen = plain_sampen", "before you divide")
        exercise.rejects(with_mistake("np.inf", "0"), "is infinite")
        exercise.rejects(with_mistake("np.nan", "np.inf"), "Test B first")


def test_exercise_5(lesson):
    def with_mistake(old, new):
        return solution(lesson, "quick_sampen", old, new)

    with lesson.exercise("quick_sampen") as exercise:
        exercise.accepts(
            with_mistake("np.triu(np.ones((n, n), dtype=bool), 1)", "~np.eye(n, dtype=bool)")
        )
        exercise.rejects(with_mistake("bool), 1)", "bool))"), "with itself")
        exercise.rejects(with_mistake("<= r", "< r"), "exactly r")
        exercise.rejects(with_mistake("range(m)", "range(min(m, 2))"), "with m = 3")
        (explorer,) = exercise.shown
        lines = explorer.results["along_time"]
        np.testing.assert_allclose(lines.quick_sampen, lines.sampen, atol=1e-12)


def test_exercise_5_needs_vectorised_code(lesson):
    loops = "".join(solution(lesson, name) for name in STEPS[:4])
    with lesson.exercise("quick_sampen", after=STEPS[:4]) as exercise:
        for code in (
            "quick_sampen = my_sampen",
            "def quick_sampen(values, m, r): return my_sampen(values, m, r)",
            "quick_sampen = np.vectorize(my_sampen, excluded={0})",
            loops.replace("my_sampen", "quick_sampen"),
            ONE_LINE_LOOPS,
        ):
            exercise.rejects(code, "one by one")
        exercise.rejects("quick_sampen = ir.sampen", "library")
        exercise.rejects("def quick_sampen(*args): return float(ir.sampen(*args))", "library")
        exercise.accepts(ROW_BY_ROW)


@pytest.mark.parametrize("name", ["plain_sampen", "my_sampen"])
def test_the_library_is_not_an_answer(name):
    assert not ir.course.is_solved(14, name, ir.sampen)


def test_the_miss_rate(lesson):
    def halves(results, name):
        line = results["along_time"][name].squeeze(drop=True)
        return float(line.sel(time=slice(0, 199)).mean()), float(line[line.time > 299].mean())

    with lesson.prompt("miss_rate") as prompt:
        assert halves(prompt.results, "miss_rate") == (1, pytest.approx(0.75, abs=0.05))
        prompt.says("about {:.2f}.", 3 / 4)
        lesson.says("ends at sample {}", prompt.opening["at"])
        wave, shuffled = halves(prompt.results, "sampen")
        assert wave < 0.01
        prompt.says("about {:.1f}, or ln 4", shuffled)
        assert all(halves(prompt.press(2, button), "miss_rate")[0] == 1 for button in (1, 2))
        assert halves(prompt.press(2, 3), "miss_rate") == (0, pytest.approx(0.75, abs=0.05))
        prompt.says("near {:.2f}", 3 / 4)


def test_exercise_6(lesson):
    def sweep_code(measures, settings="m=[1, 2], r_sd=[0.2, 0.5]"):
        return f"side_by_side = ir.sweep(noise, {measures}, {settings})"

    with lesson.exercise("side_by_side", after=["quick_sampen"]) as exercise:
        exercise.accepts(sweep_code("[quick_sampen, 'sampen']", "m=[2, 1], r_sd=[0.5, 0.2]"))
        exercise.rejects(sweep_code("'sampen'"), "your own function")
        exercise.rejects(sweep_code("quick_sampen"), "library's")
        exercise.rejects(sweep_code("['sampen', miss_rate]"), "miss_rate differs")
        exercise.rejects(sweep_code("['sampen', quick_sampen]", "m=[1, 2], r=[0.2, 0.5]"), "r_sd=")
