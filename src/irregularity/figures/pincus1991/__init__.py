"""The figures of Pincus 1991, with their captions."""

from irregularity.explorers.pincus1991 import scenes
from irregularity.figures.pincus1991 import layouts, tables
from irregularity.figures.specs import Omission, PaperFigure, ResultLayout


def _system_caption(subject: str, visited: str, r: float) -> str:
    return (
        f"{subject} (a) The bifurcation diagram, which shows {visited} at each value of the "
        "control parameter R. Darker values occur more often. (b) Approximate entropy (ApEn) of "
        f"1,000 samples, with template length m = 2 and tolerance r = {r}. (c) The first 50 "
        "samples of the orbit at the R that the dashed lines mark. (d) Each of its 1,000 samples "
        "against the one before."
    )


def _scaling_caption(subject: str) -> str:
    return (
        f"{subject} The tolerance r is in standard deviations (SD) of the series. (a) The "
        "correlation sum C, which is the fraction of the pairs of templates of length m that match "
        "within r, without self-matches. (b) Its local slope, whose limit at small r is the "
        "correlation dimension. (c) Approximate entropy (ApEn), which is dotted where a template "
        "has fewer than 10 matches on average. The legend of (a) applies to every panel."
    )


def _theorem_caption(number: int, process: str, tolerance: str) -> str:
    return (
        f"(a) The first 70 samples of {process}. (b) Its approximate entropy (ApEn) against the "
        f"series length N, with template length m = 1 and {tolerance}. The line and the band are "
        "the mean and standard deviation (SD) of four simulated series, and the dashed line is "
        f"the limit from Theorem {number}."
    )


FIGURES = (
    PaperFigure(
        "dimension",
        "Counterexample",
        "A random process of correlation dimension 0",
        caption=_scaling_caption(
            "Scaling of 3,000 samples of MIX(0.3), a sine wave in which each sample is replaced by "
            "noise with probability 0.3."
        ),
        explorer=scenes.correlation_dimension,
        layout=layouts.scaling,
    ),
    PaperFigure(
        "plateau",
        "",
        "The correlation dimension of the Henon map",
        caption=_scaling_caption("Scaling of 30,000 samples of the Henon map at R = 1."),
        explorer=scenes.correlation_dimension,
        controls={"process": "henon", "N": 30000},
        layout=layouts.scaling,
    ),
    PaperFigure(
        "rossler",
        "Eq. 11",
        "The Rossler system",
        caption=_system_caption(
            "The y variable of the Rossler system, sampled every 0.5 time units, with added noise "
            "of standard deviation 0.1. The equations are corrected, because they diverge as "
            "printed.",
            "the heights of the peaks of y",
            0.5,
        ),
        explorer=scenes.dynamical_systems,
        controls={"system": "rossler"},
        layout=layouts.system,
    ),
    PaperFigure(
        "logistic",
        "Eq. 12",
        "The logistic map",
        caption=_system_caption("The logistic map, without noise.", "the values of x", 0.025),
        explorer=scenes.dynamical_systems,
        layout=layouts.system,
    ),
    PaperFigure(
        "henon",
        "Eq. 13",
        "The Henon map",
        caption=_system_caption("The Henon map, without noise.", "the values of x", 0.05),
        explorer=scenes.dynamical_systems,
        controls={"system": "henon"},
        layout=layouts.system,
    ),
    PaperFigure(
        "table1",
        "Table 1",
        "ApEn of three deterministic models",
        caption=(
            "Approximate entropy, ApEn(2, r, N) in nats, of the Rossler system and the logistic "
            "and Henon maps, for each control parameter R, at two tolerances r and three series "
            "lengths N. The table also has the standard deviation (SD) of the added noise, and the "
            "mean and SD of the series. Each cell has the paper's value above ours, which is the "
            "mean over 100 random initial conditions. Their SD is in brackets, in units of the "
            "last digit."
        ),
        differences=(
            "The paper has one value in each cell, and does not state its initial conditions. Its "
            "Rossler equations diverge as printed, so we use corrected ones."
        ),
        explorer=scenes.table1,
        table=tables.table1,
    ),
    PaperFigure(
        "figure1",
        "Fig. 1",
        "ApEn of MIX(p) against p",
        caption=(
            "Approximate entropy, ApEn(2, r, N), of the MIX(p) process against p, for four "
            "combinations of the tolerance r and the series length N. MIX(p) is a sine wave in "
            "which each sample is replaced by noise with probability p. One series is simulated "
            "at each of 100 values of p, and every ninth value has a marker."
        ),
        differences=(
            "The settings are the paper's, but the random series are our own, so the small "
            "fluctuations differ."
        ),
        explorer=scenes.mix_process,
        layout=layouts.mix_entropies,
    ),
    PaperFigure(
        "theorem1",
        "Theorem 1",
        "The limit of ApEn for a stationary process",
        caption=_theorem_caption(
            1,
            "a Gaussian first-order autoregressive process, AR(1), with coefficient φ = 0.6",
            "tolerance r = 0.18",
        ),
        explorer=scenes.limit_theorems,
        layout=layouts.convergence,
    ),
    PaperFigure(
        "theorem2",
        "Theorem 2",
        "The limit of ApEn for independent samples",
        caption=_theorem_caption(
            2, "MIX(1), whose samples are independent and uniform", "tolerance r = 0.18"
        ),
        explorer=scenes.limit_theorems,
        controls={"process": "mix"},
        layout=layouts.convergence,
    ),
    PaperFigure(
        "theorem3",
        "Theorem 3",
        "The limit of ApEn for a Markov chain",
        caption=_theorem_caption(
            3,
            "the paper's Markov chain, which moves from state 1 to 2 to 3, and then returns to 1 "
            "with probability 2/3 or stays at 3",
            "a tolerance r at which only equal states match",
        ),
        explorer=scenes.limit_theorems,
        controls={"process": "chain"},
        layout=layouts.convergence,
    ),
    PaperFigure(
        "bias",
        "",
        "The bias and standard deviation of ApEn and SampEn",
        caption=(
            "Approximate entropy (ApEn) and sample entropy (SampEn) of 300 series of white noise "
            "at each length N, with template length m = 2 and a tolerance of 0.2 standard "
            "deviations (SD). (a) The mean of the finite values, with the value for one long run "
            "of 50,000 samples. (b) Their SD, with the bound that Pincus and Singer (1996) claim "
            "for ApEn. (c) The mean minus the value for the long run. (d) The percentage of the "
            "series whose SampEn is infinite or undefined."
        ),
        explorer=scenes.bias_and_spread,
        controls={"replicates": 300},
        layout=layouts.bias_and_spread,
    ),
    PaperFigure(
        "consistency",
        "",
        "Relative consistency",
        caption=(
            "The entropy of MIX(0.9) minus that of MIX(0.1), over the template length m and the "
            "tolerance r in standard deviations (SD), for (a) approximate entropy (ApEn) and (b) "
            "sample entropy (SampEn). MIX(p) is a sine wave in which each sample is replaced by "
            "noise with probability p. Each cell compares the means of five series of 300 samples. "
            "Dashes mark negative differences, and a cell is hatched if SampEn is not finite for "
            "some series."
        ),
        explorer=scenes.relative_consistency,
        layout=layouts.consistency,
    ),
    PaperFigure(
        "flip_flop",
        "",
        "A flip-flop pair",
        caption=(
            "Two processes, A and B, whose order by approximate entropy (ApEn) depends on the "
            "tolerance r. Each draws its values independently and uniformly from a set of "
            "intervals. (a) to (c) Those intervals at three magnifications. (d) ApEn of A minus "
            "that of B, from Theorem 2 and from one simulation with template length m = 0. Pincus "
            "and Singer (1996) describe such a pair, and the construction is our own."
        ),
        explorer=scenes.flip_flop,
        layout=layouts.flip_flop,
    ),
)
OMISSIONS: tuple[Omission, ...] = ()
RESULT_LAYOUTS = (
    ResultLayout(
        {"published": ("row", "r_choice", "N"), "moment_published": ("row", "moment")},
        "Table 1 of Pincus (1991), as printed and recomputed",
        tables.chart,
    ),
    ResultLayout(
        {"apen": ("setting", "p"), "mean": ("p",), "sd": ("p",)},
        "Fig. 1 of Pincus (1991)",
        layouts.mix_entropies,
    ),
    ResultLayout(
        {"apen": ("R",), "visited": ("R", "point")},
        "ApEn against the control parameter",
        layouts.bifurcation,
    ),
    ResultLayout(
        dict.fromkeys(("correlation_sum", "slope", "apen", "enough"), ("m", "r")),
        "Scaling with the tolerance",
        layouts.scaling,
    ),
    ResultLayout(
        {"limit": (), "mean": ("N",), "sd": ("N",), "example": ("time",)},
        "Convergence of ApEn",
        layouts.convergence,
    ),
    ResultLayout(
        {"bias": ("measure", "N"), "undefined": ("measure", "N"), "long_run": ("measure",)},
        "Bias and standard deviation of ApEn and SampEn",
        layouts.bias_and_spread,
    ),
    ResultLayout(
        {"mean": ("measure", "process", "m", "r"), "difference": ("measure", "m", "r")},
        "Difference in entropy between two processes",
        layouts.consistency,
    ),
    ResultLayout(
        {"limit": ("process", "r"), "left": ("process", "tooth")},
        "A flip-flop pair",
        layouts.flip_flop,
    ),
)
