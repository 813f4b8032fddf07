import numpy as np
import pytest

import irregularity as ir
from irregularity.binary import apen, block_counts, deficits, digits, max_apen

import lessons


def last_de(results):
    return float(results["deficits"].De[-1])


def test_the_three_strings(lesson):
    assert digits("pi", 10).values.tolist() == [1, 1, 0, 0, 1, 0, 0, 1, 0, 0]
    assert digits("champernowne", 14).values.tolist() == [int(bit) for bit in "11011100101110"]
    lesson.says("the score goes {}, {}, {}, {}, {}", *lesson["sums"]["pi"][:5])
    reach = {name: int(abs(sums).max()) for name, sums in lesson["sums"].items()}
    assert reach["champernowne"] > 3 * max(reach["pi"], reach["random"])


def test_the_deficits_by_hand(lesson):
    entropy, short = apen("1100100100", [0, 1]), lesson["first_ten"].deficit
    lesson.says("6/10, which is {:.3f}", entropy[0])
    lesson.says("score {:.3f}, so these bits fall short by {:.3f}", max_apen(10, 0).value, short[0])
    lesson.says("At order 1 they score {:.3f}", entropy[1])
    lesson.says(
        "scores {:.3f}, so there they fall short by {:.3f}", max_apen(10, 1).value, short[1]
    )
    lesson.says("here De is {:.3f}", lesson["first_ten"].De)
    lesson.says("is {:.3f}, just as we found", short[0])


@pytest.mark.parametrize("n", [100, 1000])
def test_a_coins_deficit_falls_like_one_over_n(n):
    strings = np.random.default_rng(0).integers(2, size=(1000, n))
    assert np.log(2) - apen(strings, 0).values.mean() == pytest.approx(1 / (2 * n), rel=0.15)


def test_the_digits(lesson):
    with lesson.prompt("digits") as prompt:
        short, long = (last_de(prompt.press(1, button)) for button in (1, 2))
        prompt.says("from {:.3g} to {:.3g}", short, long)
        prompt.says("a factor of about {:.0f}", round(short / long, -2))
        late = prompt.results["deficits"].sel(N=slice(1000, None))
        assert abs(np.log(late.De / late.iterated_logarithm)).max() < np.log(5)
        for button, beta in enumerate((0.5, 1.0), 1):
            late = prompt.press(3, button)["deficits"].sel(N=slice(100, None))
            assert (late.De > late.N**-beta).all()
            short, long = long, float(late.De[-1])
        prompt.says("It falls, from {:.3g} to {:.3g}", short, long)
        prompt.says(
            "from {:.2g} to {:.2g}", *(last_de(prompt.press(2, button)) for button in (1, 2))
        )
    written = np.cumsum([width * 2 ** (width - 1) for width in range(1, 33)])
    assert written[15] == pytest.approx(10**6, rel=0.02)
    assert written[30] < 10**11 < written[31]


def test_the_de_bruijn_piece(lesson):
    piece = lesson["piece"]
    lesson.says("Bend {} into a ring", "".join(map(str, piece)))
    assert (block_counts([*piece, *piece[:2]], 3) == 1).all()
    assert ir.binary.running_sum(piece).min() == 0


def test_the_design(lesson):
    with lesson.prompt("design") as prompt:
        plain = prompt.press(1)
        assert plain["running_sum"].min() == 0

        def peaks(button):
            lines = prompt.press(2, button)["deficits"].deficit
            return [lines.sel(m=0, N=slice(n, 2 * n)).max() for n in (500, 4000, 15_000)]

        assert (np.diff(np.log(peaks(1))) < -1).all()
        by_order = prompt.results["deficits"].deficit.isel(N=-1)
        assert by_order[3] > 0.1 > 1000 * by_order[2]
        for peak in peaks(2):
            prompt.says("to about {:.2f} in the middle", peak)


def test_exercise_1(lesson):
    with lesson.exercise("counted_deficit") as exercise:
        entropy, deficit = exercise.solved["own"], exercise.solved["counted_deficit"]
        exercise.says("{:.3f} - {:.3f} = {:.3f}", np.log(2), entropy, deficit)
        exercise.says("rule gives {:.3f}", (6 / 8) ** 2 / 2)
        exercise.accepts("counted_deficit = 0.69 - 0.38")
        exercise.accepts("counted_deficit = 0.32")
        exercise.rejects("counted_deficit = 0.38", "own ApEn")
        exercise.rejects("counted_deficit = 0.28", "handy rule")
        exercise.rejects("counted_deficit = 0.456", "in bits")


def test_exercise_2(lesson):
    with lesson.exercise("prefix_deficits") as exercise:
        solution = lessons.exercises(lesson.cells)["prefix_deficits"][1]
        exercise.accepts(solution.replace("np.mean(bits[:n])", "sum(bits[:n]) / n"))
        for right, wrong, hint in (
            ("np.log(2) - entropy", "entropy", "the entropies"),
            ("np.log(2) - entropy", "entropy - np.log(2)", "sign is wrong"),
            ("-np.sum", "np.sum", "minus sign"),
            ("np.log", "np.log2", "in bits"),
            ("bits[:n]", "bits", "all the bits"),
            ("bits[:n]", "bits[: n + 1]", "one bit too many"),
        ):
            exercise.rejects(solution.replace(right, wrong), hint)
        last = {
            name: exercise.solved["prefix_deficits"](digits(name, 10_000).values, [10_000])[0]
            for name in lesson["names"]
        }
        assert last["champernowne"] > 10 * max(last["pi"], last["random"])
        assert last["pi"] == pytest.approx(float(deficits(digits("pi", 10_000)).deficit[0, -1]))


def test_the_check_of_decimal_de_still_works_in_older_copies(capsys):
    for answer, verdict in [(0.05, "Right"), (0.0003, "in base 2"), (1.61, "Set base too")]:
        ir.course.check_exercise(6, "decimal_de", answer)
        assert verdict in capsys.readouterr().out


def test_exercise_3(lesson):
    with lesson.exercise("unfair") as exercise:
        design = "unfair = ir.binary.normal_number(50_000, 'quadratic', negated={})"
        exercise.accepts(design.format(0.8))
        exercise.accepts(design.format(0.2) + ".values ^ 1")
        exercise.rejects(design.format(0.2), "The 0s lead")
        exercise.rejects("unfair = '0' * 20_000 + '1' * 30_000", "too regular")
        exercise.rejects("unfair = designed", "That has 10,000")


def test_the_check_of_share_of_ones_still_works_in_older_copies(capsys):
    for answer, verdict in [
        (0.03, "Right"),
        (0.5, "π itself"),
        (0.97, "fraction of 0s"),
        (0.47, "were changed"),
    ]:
        ir.course.check_exercise(6, "share_of_ones", answer)
        assert verdict in capsys.readouterr().out
