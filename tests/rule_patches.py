"""Helpers for checking that every rule of a scorecard can fail.

A case is a list of patches, as arguments for ``monkeypatch.setattr``. A patch replaces what a
section of the scorecard measures, and never its rule or its published value.
"""

import numpy as np
import pytest

from irregularity import signals


def patch_result(owner, name, change):
    """Return a patch that applies `change` to the result of a function."""
    original = getattr(owner, name)
    return owner, name, lambda *args, **kwargs: change(original(*args, **kwargs))


def patch_with(owner, name, replacement):
    return owner, name, replacement


def patch_keywords(owner, name, **fixed):
    """Return a patch that overrides some keyword arguments of a function."""
    original = getattr(owner, name)
    return owner, name, lambda *args, **kwargs: original(*args, **kwargs | fixed)


def white_noise(n, *_, seed=0, **__):
    return signals.noise(n, "white", seed).assign_attrs(title="noise")


def reverse_along(name, dim):
    return lambda result: result.assign(
        {name: result[name].copy(data=np.flip(result[name].values, result[name].get_axis_num(dim)))}
    )


def rules(rows, parents=()):
    """Yield the statements that lead to each row or sub-test with a rule, and that row."""
    for row in rows:
        path = (*parents, row.statement)
        if row.evidence:
            yield from rules(row.evidence, path)
        elif row.tolerance:
            yield path, row


def rules_that_never_fail(section, cases):
    """Return the rules of a section, including its sub-tests, that none of the cases breaks.

    If a verdict is withheld, its rule fails when the result does not lie in the claimed direction.
    """
    seen, failed = set(), set()
    for case in cases:
        with pytest.MonkeyPatch.context() as patch:
            for change in case:
                patch.setattr(*change)
            found = list(rules(section(0)))
        paths = {path for path, _ in found}
        assert len(paths) == len(found) > 0, "Each rule needs a statement of its own."
        seen |= paths
        failed |= {path for path, row in found if row.holds is False or row.agrees is False}
    return seen - failed
