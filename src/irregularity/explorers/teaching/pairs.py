"""The explorers that count the matching pairs of sample entropy in a short series."""

from __future__ import annotations

from irregularity.experiments.by_hand import matching_pairs
from irregularity.explorers.registry import register_explorer
from irregularity.explorers.teaching.pairs_figures import MatchMatrixFigure, SlidingTemplateFigure
from irregularity.series.intake import SeriesLike
from irregularity.widgets import controls
from irregularity.widgets.calls import Call, Ref
from irregularity.widgets.controls import Values
from irregularity.widgets.scene import Scene

EXAMPLE = (2, 5, 8, 3, 5, 7, 1, 6, 2, 2, 4, 8)  # the series that the lessons count by hand
MAX_SAMPLES = 30  # more leave no room for the labels
TITLES = {"pairs": "Matching pairs and SampEn"}


def _last_template(x: SeriesLike, m: int, r: float) -> int:
    """Check that the series can be drawn, and return the index of its last template."""
    sizes = matching_pairs(x, m, r).sizes
    if sizes["template"] < 2 or sizes["sample"] > MAX_SAMPLES:
        raise ValueError(
            f"With `m={m}`, `x` must have {m + 2} to {MAX_SAMPLES} samples for its pairs of "
            f"templates to be drawn, but it has {sizes['sample']}. Pass such a series."
        )
    return sizes["template"] - 1


@register_explorer("template", data=lambda _: list(EXAMPLE))
def sliding_template(x: SeriesLike, m: int = 2, r: float = 1.0) -> Scene:
    """Count the pairs B and A of sample entropy (SampEn) as a template slides along a series.

    The left panel compares one template with all later ones. The right panel shows the running
    totals of the pairs that match for m samples (B) and for m + 1 samples (A).

    Parameters
    ----------
    x : array_like
        A series of m + 2 to 30 numbers. About a dozen are easiest to follow.
    m : int, default 2
        Embedding dimension (template length).
    r : float, default 1.0
        Tolerance, in the units of `x`.

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``play``: a button that slides the template to the end of the series.
        - ``template``: the index of the template's first sample.

        Its result is:

        - ``pairs``: the matching pairs, the running totals and SampEn.

    See Also
    --------
    experiments.by_hand.matching_pairs : Compute the result.
    match_matrix : Show all the pairs at once.
    template_matching : Work through approximate entropy instead.
    """
    template = controls.int_slider(
        "template", 0, 0, _last_template(x, m, r), hint="The index of the template's first sample"
    )
    return Scene(
        SlidingTemplateFigure(),
        {"play": controls.play_button("template", template), "template": template},
        lambda _: {"pairs": Call(matching_pairs, Ref("x"), m=m, r=r)},
        {"x": x},
        lambda values: {"template": values.template},
        question="How many matches still match at the next sample?",
        titles=TITLES,
    )


@register_explorer("j", data=lambda _: list(EXAMPLE))
def match_matrix(x: SeriesLike, m: int = 2, r: float = 1.0) -> Scene:
    """Show which pairs of templates match, as a matrix that is linked to its series.

    The left panel has a cell for each pair of templates, and is also known as a recurrence plot.
    The right panel shows the two templates of one cell in the series. Tap a cell to select it.

    Parameters
    ----------
    x : array_like
        A series of m + 2 to 30 numbers. About a dozen are easiest to follow.
    m : int, default 2
        Embedding dimension (template length).
    r : float, default 1.0
        Tolerance, in the units of `x`.

    Returns
    -------
    Explorer
        An interactive figure with these controls:

        - ``i``: the row, which is the index of one template's first sample.
        - ``j``: the column, which is the index of the other's.

        Its result is:

        - ``pairs``: the matching pairs, their totals and the sample entropy.

    See Also
    --------
    experiments.by_hand.matching_pairs : Compute the result.
    sliding_template : Count the pairs one row at a time.
    """
    last = _last_template(x, m, r)
    control_specs = {
        "i": controls.int_slider("row i", 0, 0, last, hint="The first template of the pair"),
        "j": controls.int_slider(
            "column j", min(m + 1, last), 0, last, hint="The second template of the pair"
        ),
    }
    figure = MatchMatrixFigure()

    def select_cell(_values: Values, column: float, row: float) -> dict[str, int]:
        return {"i": round(row), "j": round(column)}

    return Scene(
        figure,
        control_specs,
        lambda _: {"pairs": Call(matching_pairs, Ref("x"), m=m, r=r)},
        {"x": x},
        lambda values: {"i": values.i, "j": values.j},
        {figure.matrix.on_tap: select_cell},
        question="Which pairs of templates match?",
        titles=TITLES,
    )
