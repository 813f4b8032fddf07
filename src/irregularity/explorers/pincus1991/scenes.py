"""Explorers of Pincus (1991), which introduced approximate entropy."""

from __future__ import annotations

from fractions import Fraction

from irregularity import signals
from irregularity.experiments import pincus1991 as paper
from irregularity.experiments.pincus1991 import choosing, systems
from irregularity.explorers.pincus1991.choosing_figures import (
    ConsistencyFigure,
    ConvergenceFigure,
    FlipFlopFigure,
    SpreadFigure,
)
from irregularity.explorers.pincus1991.mixing_figures import MixFigure, ScalingFigure
from irregularity.explorers.pincus1991.systems_figures import SystemFigure
from irregularity.explorers.pincus1991.table_figures import TableFigure
from irregularity.explorers.registry import register_explorer
from irregularity.measures.apen import apen
from irregularity.widgets import controls
from irregularity.widgets.calls import Call, Ref
from irregularity.widgets.controls import Values
from irregularity.widgets.scene import Scene

PAPER = "pincus1991"
SYSTEMS = {
    "logistic": "logistic map",
    "henon": "Henon map",
    "rossler": "Rossler, corrected",
    "printed": "Rossler, as printed",
}
INITIAL_R = {"logistic": 3.8, "henon": 1.0, "rossler": 0.9}
TOLERANCES = (0.005, 0.01, 0.025, 0.05, 0.1, 0.18, 0.25, 0.5, 1.0, 2.0)
NOISE_LEVELS = (0, 0.001, 0.003, 0.01, 0.02, 0.05, 0.1, 0.3)
P_HINT = "The probability that a sample is noise"


@register_explorer("N", paper=PAPER)
def table1(seed: int = 0) -> Scene:
    """Compare Table 1 of Pincus (1991) with ApEn recomputed from many initial conditions.

    The table lists the mean, standard deviation and approximate entropy (ApEn) of the Rossler
    system and of the logistic and Henon maps. The first tab plots the printed values against
    the recomputed ones for one series length, and the second tab lists the whole table.

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``N``: the series length whose columns are plotted.
        - ``starts``: the number of random initial conditions from which each row is recomputed.
        - ``seed``: the seed, which starts at the argument `seed`.

        Its result is:

        - ``table``: the printed values, the mean and standard deviation of the recomputed ones, and
          whether the two agree.

    See Also
    --------
    experiments.pincus1991.table1 : Compute the result.
    dynamical_systems : Explore the same systems at other parameter values.
    """
    control_specs = {
        "N": controls.selection_slider(
            "N", 1000, systems.LENGTHS, "The series length whose columns are plotted"
        ),
        "starts": controls.selection_slider(
            "starts", 100, (10, 30, 100, 300), "The number of initial conditions"
        ),
        "seed": controls.seed_slider(seed),
    }
    return Scene(
        TableFigure(),
        control_specs,
        lambda values: {"table": Call(paper.table1, seed=values.seed, starts=values.starts)},
        view=lambda values: {"length": values.N},
        question="Do we get the numbers that the paper prints?",
        titles={"table": "Table 1, and ours"},
        preview={"starts": 10},
    )


@register_explorer("logistic_R", paper=PAPER)
def dynamical_systems(seed: int = 0) -> Scene:
    """Show how ApEn changes as the logistic, Henon and Rossler systems become chaotic.

    These are the systems of Eqs. 11 to 13 of Pincus (1991). The figure shows the bifurcation
    diagram above approximate entropy (ApEn) as a function of the control parameter R, with one
    simulated series (an orbit) and its phase portrait. A bifurcation diagram shows the values that
    a system visits at each value of its control parameter R. Each system has separate controls,
    which start at values from Table 1.

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``system``: the system. The Rossler equations are offered both corrected and as the paper
          prints them, in which form they diverge.
        - ``logistic_R``, ``henon_R``, ``rossler_R``: the control parameter.
        - ``logistic_r``, ``henon_r``, ``rossler_r``: the tolerance, in the units of the series.
        - ``logistic_noise``, ``henon_noise``, ``rossler_noise``: the standard deviation of the
          noise.
        - ``N``: the series length.
        - ``m``: the embedding dimension (template length).

        Its results are:

        - ``series``: the orbit at the selected R.
        - ``entropy``: the ApEn of that orbit.
        - ``family``: ApEn as a function of R.
        - ``diagram``: the bifurcation diagram.

    See Also
    --------
    experiments.pincus1991.bifurcation : Compute ApEn as a function of R.
    experiments.pincus1991.bifurcation_diagram : Compute the diagram.
    signals.logistic, signals.henon, signals.rossler : Generate the orbits.
    """
    control_specs = {"system": controls.dropdown("system", "logistic", SYSTEMS)}
    for name, (low, high) in systems.PARAMETER_RANGES.items():
        sliders = {
            f"{name}_R": controls.float_slider(
                "R", INITIAL_R[name], low, high, 0.005, "Control parameter"
            ),
            f"{name}_r": controls.selection_slider(
                "r", systems.TABLE_TOLERANCES[name][0], TOLERANCES, "Tolerance"
            ),
            f"{name}_noise": controls.selection_slider(
                "noise SD", systems.NOISE[name], NOISE_LEVELS
            ),
        }
        systems_using = [name, "printed"] if name == "rossler" else [name]
        for key, slider in sliders.items():
            control_specs[key] = slider.only_when("system", *systems_using)
    control_specs["N"] = controls.selection_slider(
        "N", 1000, (100, 300, 1000, 3000), "The number of samples"
    )
    control_specs["m"] = controls.m_slider()

    def plan(values: Values) -> dict[str, Call]:
        name = values.system.replace("printed", "rossler")
        parameter, r, noise = (getattr(values, f"{name}_{part}") for part in ("R", "r", "noise"))
        variant = {"as_printed": True} if values.system == "printed" else {}
        return {
            "series": Call(
                getattr(signals, name), values.N, parameter, noise=noise, seed=seed, **variant
            ),
            "entropy": Call(apen, Ref("series"), m=values.m, r=r),
            "diagram": Call(paper.bifurcation_diagram, name, noise=noise, seed=seed),
            "family": Call(paper.bifurcation, name, values.N, values.m, r, noise=noise, seed=seed),
        }

    def select_parameter(values: Values, x: float, _y: float) -> dict[str, float]:
        return {values.system.replace("printed", "rossler") + "_R": round(x, 3)}

    figure = SystemFigure()
    event_handlers = {
        figure.entropy.on_tap: select_parameter,
        figure.diagram.on_tap: select_parameter,
    }
    return Scene(
        figure,
        control_specs,
        plan,
        event_handlers=event_handlers,
        question="Does ApEn rise as a system turns chaotic?",
        primary_controls=[
            "system",
            *(name for name in control_specs if name.endswith(("_R", "_noise"))),
        ],
        titles={
            "series": "The orbit",
            "entropy": "Its ApEn",
            "family": "ApEn against R",
            "diagram": "The bifurcation diagram",
        },
    )


@register_explorer("p", paper=PAPER)
def mix_process(seed: int = 0) -> Scene:
    """Show ApEn rising as the MIX(p) process turns from a sine wave into noise.

    MIX(p) replaces each sample of a sine wave by noise with probability p. Its mean and standard
    deviation do not depend on p, but its approximate entropy (ApEn) does. The figure shows one
    realisation beside Fig. 1 of Pincus (1991), which plots ApEn against p.

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``p``: the probability that a sample is replaced by noise.
        - ``seed``: the seed, which starts at the argument `seed`.

        Its results are:

        - ``signal``: a realisation of 3,000 samples at the selected p.
        - ``entropy``: its ApEn, with m = 2 and r = 0.18.
        - ``figure1``: the curves of Fig. 1.

    See Also
    --------
    experiments.pincus1991.figure1 : Compute the curves.
    signals.mix : Generate the process.
    """
    control_specs = {
        "p": controls.float_slider("p", 0.2, 0, 1, 0.01, P_HINT),
        "seed": controls.seed_slider(seed),
    }

    def plan(values: Values) -> dict[str, Call]:
        return {
            "signal": Call(signals.mix, 3000, values.p, seed=values.seed),
            "entropy": Call(apen, Ref("signal"), m=2, r=0.18),
            "figure1": Call(paper.figure1, seed=values.seed),
        }

    return Scene(
        MixFigure(),
        control_specs,
        plan,
        view=lambda values: {"p": values.p},
        question="Can ApEn see a change that the mean and SD miss?",
        titles={"signal": "The signal", "entropy": "Its ApEn", "figure1": "The curves of Fig. 1"},
    )


@register_explorer("p", paper=PAPER)
def correlation_dimension(seed: int = 0) -> Scene:
    """Show that a low correlation dimension does not prove that a series is deterministic.

    The correlation sum is the fraction of the pairs of templates that match. The correlation
    dimension is its slope against the tolerance on logarithmic axes, as the tolerance tends to 0.
    The figure plots the correlation sum, its local slope and approximate entropy (ApEn) against the
    tolerance. MIX(p) is a sine wave in which each sample is replaced by noise with probability p.
    It is random but has dimension 0, which is the counterexample of Pincus (1991). For the Henon
    map, the slope has a plateau, which noise destroys.

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``process``: MIX(p), the Henon map or white noise.
        - ``p``: the probability that a sample of MIX(p) is noise.
        - ``noise``: the standard deviation of the noise in the Henon series.
        - ``N``: the series length.

        Its results are:

        - ``series``: the simulated series.
        - ``curves``: the correlation sum, its slope and ApEn, over m and r.

    See Also
    --------
    experiments.pincus1991.scaling : Compute the curves.
    correlation_sum : Compute the correlation sum of any series.
    """
    processes = {"mix": "MIX(p)", "henon": "Henon map", "noise": "white noise"}
    control_specs = {
        "process": controls.dropdown("process", "mix", processes),
        "p": controls.float_slider("p", 0.3, 0, 1, 0.05, P_HINT).only_when("process", "mix"),
        "noise": controls.selection_slider("noise SD", 0, NOISE_LEVELS).only_when(
            "process", "henon"
        ),
        "N": controls.selection_slider(
            "N", 3000, (1000, 3000, 10_000, 30_000), "The number of samples"
        ),
    }

    def plan(values: Values) -> dict[str, Call]:
        series = {
            "mix": Call(signals.mix, values.N, values.p, seed=seed),
            "henon": Call(signals.henon, values.N, 1.0, noise=values.noise, seed=seed),
            "noise": Call(signals.noise, values.N, seed=seed),
        }
        return {"series": series[values.process], "curves": Call(paper.scaling, Ref("series"))}

    return Scene(
        ScalingFigure(),
        control_specs,
        plan,
        question="Does a low dimension prove that a series is not random?",
        titles={"series": "The series", "curves": "The curves against r"},
    )


def _parse_matrix(text: str) -> list[list[float]]:
    rows = [row.replace(",", " ").split() for row in text.replace(";", "\n").splitlines()]
    try:
        return [[float(Fraction(cell)) for cell in row] for row in rows if row]
    except (ValueError, ZeroDivisionError, OverflowError) as error:
        raise ValueError(
            f"The matrix cannot be read ({error}). Write numbers such as 0.5 or 2/3, with a "
            "semicolon after each row."
        ) from None


@register_explorer("phi", paper=PAPER)
def limit_theorems(seed: int = 0) -> Scene:
    """Show ApEn converging to the limits in Theorems 1 to 3 of Pincus (1991).

    The figure shows a sample of a process, and its approximate entropy (ApEn) with m = 1 as the
    series grows, beside the theoretical limit.

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``process``: a Gaussian first-order autoregressive, or AR(1), process (Theorem 1),
          independent samples (Theorem 2) or a Markov chain (Theorem 3).
        - ``r``: the tolerance, for the first two processes.
        - ``phi``: the lag-1 autocorrelation of the AR(1) process.
        - ``matrix``: the chain's transition matrix, as text with a semicolon between rows.

        Its result is:

        - ``runs``: the mean and standard deviation of ApEn at each length, and the limit.

    See Also
    --------
    experiments.pincus1991.convergence : Compute the result.
    """
    processes = {"ar1": "1: Gaussian AR(1)", "mix": "2: MIX(1)", "chain": "3: Markov chain"}
    control_specs = {
        "process": controls.dropdown("theorem", "ar1", processes),
        "r": controls.selection_slider("r", 0.18, TOLERANCES[2:], "Tolerance"),
        "phi": controls.float_slider(
            "φ", 0.6, -0.95, 0.95, 0.05, "The correlation between successive samples"
        ),
        "matrix": controls.text_area(
            "matrix",
            "0 1 0;  0 0 1;  2/3 0 1/3",
            "Transition probabilities, with one row for each state",
        ),
    }
    controls_of = {"ar1": ("r", "phi"), "mix": ("r",), "chain": ("matrix",)}
    for name in ("r", "phi", "matrix"):
        control_specs[name] = control_specs[name].only_when(
            "process", *(process for process in controls_of if name in controls_of[process])
        )

    def plan(values: Values) -> dict[str, Call]:
        keywords = {name: getattr(values, name) for name in controls_of[values.process]}
        if "matrix" in keywords:
            keywords["matrix"] = _parse_matrix(values.matrix)
        return {
            "runs": Call(paper.convergence, values.process, **keywords, replicates=4, seed=seed)
        }

    return Scene(
        ConvergenceFigure(),
        control_specs,
        plan,
        question="Where does ApEn settle as the series grows?",
        titles={"runs": "ApEn and its limit"},
    )


@register_explorer("r_sd", paper=PAPER)
def bias_and_spread(seed: int = 0) -> Scene:
    """Compare the bias and standard deviation of ApEn and SampEn by Monte Carlo simulation.

    The figure plots the bias and the standard deviation against the series length, and shows how
    often sample entropy (SampEn) is not finite. The bias is measured from the value for one very
    long series. The figure also marks 0.06, which Pincus and Singer (1996) claim as an upper bound
    on the standard deviation of approximate entropy (ApEn). Pincus (1991) has no such figure.

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``process``: the simulated process. MIX(p) is a sine wave in which each sample is replaced
          by noise with probability p.
        - ``m``: the embedding dimension (template length).
        - ``r_sd``: the tolerance, as a fraction of the standard deviation.
        - ``replicates``: the number of simulated series of each length.

        Its result is:

        - ``spread``: the mean, standard deviation and bias of both measures at each length.

    See Also
    --------
    experiments.pincus1991.estimator_spread : Compute the result.
    """
    control_specs = {
        "process": controls.dropdown("process", "white noise", list(choosing.PROCESSES)),
        "m": controls.m_slider(),
        "r_sd": controls.float_slider("r (SD)", 0.2, 0.05, 1, 0.05, "Tolerance"),
        "replicates": controls.selection_slider("runs", 30, (30, 100, 300, 1000)),
    }
    return Scene(
        SpreadFigure(),
        control_specs,
        lambda values: {"spread": Call(paper.estimator_spread, **vars(values), seed=seed)},
        question="How far off is the entropy of a short series?",
        primary_controls=("process", "r_sd", "replicates"),
        titles={"spread": "Mean, SD and bias"},
        preview={"replicates": 30},
    )


@register_explorer("n", paper=PAPER)
def relative_consistency(seed: int = 0) -> Scene:
    """Map which of two processes has the higher ApEn and SampEn over m and r.

    A measure is relatively consistent if it ranks two processes in the same order at every
    embedding dimension m and tolerance r. Pincus (1991) has no such figure.

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``first``, ``second``: the two processes. MIX(p) is a sine wave in which each sample is
          replaced by noise with probability p.
        - ``n``: the series length.

        Its result is:

        - ``ranking``: the second process's entropy minus the first's, over the measure, m and
          r.

    See Also
    --------
    experiments.pincus1991.relative_consistency : Compute the result.
    flip_flop : Show two processes whose order keeps reversing.
    """
    control_specs = {
        "first": controls.dropdown("first", "MIX(0.1)", list(choosing.PROCESSES)),
        "second": controls.dropdown("second", "MIX(0.9)", list(choosing.PROCESSES)),
        "n": controls.selection_slider(
            "N", 300, (100, 200, 300, 500, 1000, 3000, 10_000), "The number of samples"
        ),
    }
    return Scene(
        ConsistencyFigure(),
        control_specs,
        lambda values: {"ranking": Call(paper.relative_consistency, **vars(values), seed=seed)},
        question="Do two processes keep their order at every m and r?",
        titles={"ranking": "Both maps"},
    )


@register_explorer("r", paper=PAPER)
def flip_flop(seed: int = 0) -> Scene:
    """Show two processes whose order by ApEn keeps reversing as the tolerance falls.

    The upper panel shows where each process takes its values, magnified to the scale of the
    tolerance. The lower panel shows the difference in their approximate entropy (ApEn), both
    simulated and computed exactly from their probability densities, by Theorem 2 of Pincus (1991).
    The pair is this library's construction.

    Parameters
    ----------
    %(seed)s

    Returns
    -------
    Explorer
        An interactive figure with one control:

        - ``r``: the tolerance.

        Its result is:

        - ``pair``: the two densities, and their exact and simulated ApEn at each tolerance.

    See Also
    --------
    experiments.pincus1991.flip_flop : Compute the result.
    relative_consistency : Compare the order of more ordinary processes.
    """
    r_values = choosing.COMB_TOLERANCES.tolist()
    return Scene(
        FlipFlopFigure(),
        {"r": controls.selection_slider("r", r_values[-8], r_values, "Tolerance", digits=2)},
        lambda _: {"pair": Call(paper.flip_flop, seed=seed)},
        view=vars,
        question="Can the tolerance decide which is the more irregular?",
        titles={"pair": "Densities and ApEn"},
    )
