import math

import numpy as np
import pytest

import irregularity as ir

import lessons

paper = ir.experiments.pincus1991


def test_apen_climbs_with_the_length(lesson):
    values = [float(ir.apen(lesson["long"][:n])) for n in (300, 1000, 2000, 3000)]
    assert values == sorted(values)
    lesson.says("an ApEn of {:.1f}, and another's has {:.1f}", values[0], values[-1])
    lesson.says("from {:.1f} at 300 samples to {:.1f} at 3,000", values[0], values[-1])


def test_bias_and_spread_in_white_noise(lesson):
    probability = math.erf(0.2 / 2)  # the difference of two samples has an SD of √2
    lesson.says("{:.1%} of the time", probability)
    lesson.says("ln(1/{:.3f}) = {:.2f}", probability, -math.log(probability))
    limit = paper.theorem2(lambda y: np.exp(-y * y / 2) / math.sqrt(2 * math.pi), 0.2, (-8, 8))
    lesson.says("a little higher, about {:.1f}", limit)
    apen, sampen = (measure(lesson["runs"], dim=1).values for measure in (ir.apen, ir.sampen))
    lesson.says("SD is only {:.2f}, yet its mean of {:.2f}", apen.std(), apen.mean())
    lesson.says("its SD of {:.2f} is four times", sampen.std())
    assert apen.mean() < limit / 2
    assert round(sampen.std() / apen.std()) == 4
    assert sampen.mean() == pytest.approx(-math.log(probability), abs=2 * sampen.std() / 200**0.5)
    lesson.says("uncertain by about {:.1f}", sampen.std())


def test_the_matches_run_out(lesson):
    survivors = lesson["counts"].sampen_extended
    lesson.says("just {} pairs survive", survivors.sel(m=2))
    lesson.says("The {} surviving pairs", survivors.sel(m=2))
    assert 2 * survivors.sel(m=2) < 298 / 2
    assert lesson["counts"].apen.sel(m=4) < 0.05


def test_the_spread(lesson):
    with lesson.prompt("spread") as prompt:
        spreads = prompt.results["spread"], prompt.press(1)["spread"]
        apen = [spread.sel(measure="apen", N=1000) for spread in spreads]
        sampen = [spread.sel(measure="sampen", N=1000) for spread in spreads]
        prompt.says("bias goes from {:.2f} to {:.2f}", *(result.bias for result in apen))
        prompt.says("SD from {:.2f} to {:.2f}", *(result.sd for result in sampen))
        prompt.says("falls from {:.2f} to {:.2f}", *(result.long_run for result in sampen))
        too_short = prompt.press(2)["spread"].sel(N=100)
        apen, sampen = (too_short.sel(measure=name) for name in ("apen", "sampen"))
        prompt.says("an SD of only {:.2f}. But its mean is {:.2f}", apen.sd, apen["mean"])
        assert apen.sd < sampen.sd
        assert apen.long_run > 2
        assert sampen.undefined > 0.5


def test_the_ranking(lesson):
    with lesson.prompt("ranking") as prompt:
        blocks = []
        for results in (prompt.results, prompt.press(1), prompt.press(2)):
            maps = results["ranking"].difference
            reversed_ = (maps < 0).sel(m=slice(1, None)).sum(("m", "r"))
            blocks.append(reversed_.sel(measure="apen"))
            assert reversed_.sel(measure="sampen") == 0
            for column in maps.sel(m=0):
                assert column.r[column < 0].values.tolist() == [0.5, 0.7, 1.0]
        prompt.says("from {} cells to {}", *blocks)


def test_the_tiny_flip_flop(lesson):
    rng = np.random.default_rng(0)
    pair = rng.choice([0, 10], 2000), rng.choice(4, 2000)
    entropies = [ir.apen(series, m=1, r=[0.5, 5]).values for series in pair]
    assert np.allclose(entropies, np.log([[2, 2], [4, 1]]), atol=0.02)


def test_the_combs(lesson):
    with lesson.prompt("combs") as prompt:
        stops = {f"{r:.2g}": r for r in prompt.stops("r")}
        assert prompt.opening["r"] == stops["0.044"]
        assert "B is the more irregular" in prompt.caption
        pair = prompt.press(1)["pair"]
        prompt.says(
            "A is the more irregular, with {:.2f} against {:.2f}",
            *pair.limit.sel(r=stops["0.18"]).values,
        )
        fractions = np.exp(-pair.limit.sel(r=stops["0.18"]).values)
        assert fractions[0] == pytest.approx(0.25)
        assert fractions[1] > 0.5
        prompt.press(2)
        assert "A is the more irregular" in prompt.caption
        exact, estimated = (values[0] - values[1] for values in (pair.limit, pair.apen))
        swaps = exact.r[:-1][np.diff(np.sign(exact)) != 0]
        assert len(swaps) == 4
        prompt.says("until about r = {:.3f}", swaps[-2])
        assert abs(exact - estimated).max() < 0.1


def test_exercise_1(lesson):
    with lesson.exercise("fair_pair") as exercise:
        exercise.says("They are {:.2f} and {:.2f}", *exercise.solved["fair_pair"])
        assert 0.9 < ir.apen(lesson["long"]) - ir.apen(lesson["short"]) < 1
        for right in (
            "[1.06, 1.14]",
            "1.14, 1.06",
            "[1.1, 1.1]",
            "[ir.apen(short), ir.apen(long[-300:])]",
            "np.array([ir.apen(long[1234:1534]), ir.apen(short)])",
            "[ir.apen(short), ir.apen(long.values.reshape(10, 300), dim=1).mean()]",
        ):
            exercise.accepts(f"fair_pair = {right}")
        exercise.rejects("fair_pair = [ir.apen(long), ir.apen(short)]", "all of long")
        exercise.rejects("fair_pair = [ir.sampen(long), ir.sampen(short)]", "SampEn")
        exercise.rejects("fair_pair = [ir.apen(long[:100]), ir.apen(short[:100])]", "all of short")
        exercise.rejects("fair_pair = [ir.apen(long[:500]), ir.apen(short)]", "Cut long")
        exercise.rejects("fair_pair = [ir.apen(short), np.nan]", "Cut long")


def test_exercise_2(lesson):
    with lesson.exercise("summarise_errors") as exercise:
        solution = lessons.exercises(lesson.cells)["summarise_errors"][1]
        exercise.accepts(solution.replace("std()", "std(ddof=1)"))
        for right, wrong, hint in (
            ("values.mean() - true_value", "true_value - values.mean()", "wrong sign"),
            ("values.mean() - true_value", "abs(values.mean() - true_value)", "Keep the sign"),
            ("std()", "var()", "variance"),
            ("np.sqrt(len(values))", "len(values)", "square root"),
            ("len(values)", "len(run)", "their length"),
        ):
            exercise.rejects(solution.replace(right, wrong), hint)
        errors = exercise.solved["summarise_errors"](ir.apen, lesson["runs"], 2.3)
        exercise.says("it is {2:.3f}, but the bias is still {0:.1f}", *errors)


def test_the_check_of_pilot_error_still_works_in_older_copies(lesson, capsys):
    estimates = ir.sampen(lesson["runs"], dim=1).values
    for answer, verdict in [
        (0.024, "Right"),
        (0.02, "Right"),
        (0.096, "single values"),
        (0.006, "not by 16"),
        (0.009, "first 16"),
    ]:
        ir.course.check_exercise(4, "pilot_error", answer, estimates=estimates)
        assert verdict in capsys.readouterr().out


def test_the_check_of_peak_r_still_works_in_older_copies(lesson, capsys):
    for answer, verdict in [
        (0.33, "Right"),
        (0.3, "Right"),
        (0.2, "wider"),
        (0.6, "narrower"),
    ]:
        ir.course.check_exercise(4, "peak_r", answer, runs=lesson["runs"])
        assert verdict in capsys.readouterr().out


def test_exercise_3(lesson):
    with lesson.exercise("share_lost", warns=True) as exercise:
        brief = exercise.solved["brief"]
        exercise.says("It is {:.2f}", exercise.solved["share_lost"])
        exercise.says("the rest is {:.2f}", brief[np.isfinite(brief)].mean())
        exercise.accepts("share_lost = 0.24")
        exercise.accepts("share_lost = 24")
        values = "ir.sampen(runs[:, :50], dim=1)"
        exercise.rejects(f"share_lost = np.isfinite({values}).mean()", "Give the rest")
        exercise.rejects(f"share_lost = np.isinf({values}).sum()", "number of runs")
        exercise.rejects(f"share_lost = np.isnan({values}).mean()", "inf as well")
