"""The attributes that record a result's provenance: its format version and its data source."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

FORMAT_VERSION = 1  # of saved results; see docs/conventions.md
PROVENANCE = ("title", "credit", "simulated")  # the input's attributes that results keep
MAX_SIMULATIONS_NAMED = 3
SEEDED = re.compile(r"(?P<model>.*), seed (?P<seed>\d+)", re.DOTALL)
# The space after a full stop, unless that ends a short word, which may be an abbreviation.
SENTENCE_END = re.compile(r"(?<=\S{6}\.) (?=[A-Z])")


def credit_attrs(attrs: Mapping[Any, Any]) -> dict[str, Any]:
    """Return the attributes of a series that are copied to its results."""
    return {name: attrs[name] for name in PROVENANCE if name in attrs}


def result_attrs(source: Mapping[Any, Any], **parameters: Any) -> dict[str, Any]:
    """Return a result's attributes: the format version, its parameters and the input's credit."""
    return {"irregularity_format": FORMAT_VERSION} | parameters | credit_attrs(source)


def combine_credits(credits: Iterable[object]) -> str:
    """Join the credits of several sources, without repeating a sentence that they share."""
    sentences = [sentence for credit in credits for sentence in SENTENCE_END.split(str(credit))]
    # The last occurrence is kept, so that a host's credit follows those of all its databases.
    *earlier, last = [*dict.fromkeys(reversed(sentences))][::-1] or [""]
    return "".join(text + (" " if text.endswith(".") else "; ") for text in earlier) + last


def _with_seeds(model: str, seeds: list[int]) -> str:
    if len(seeds) < 2:
        return f"{model}, seed {seeds[0]}" if seeds else model
    if max(seeds) - min(seeds) == len(seeds) - 1:
        return f"{model}, seeds {min(seeds)} to {max(seeds)}"
    return f"{model}, {len(seeds)} seeds"


def summarise_simulations(descriptions: Iterable[str]) -> str:
    """Combine the attributes ``simulated`` of many series into one that stays short."""
    seeds_by_model: dict[str, list[int]] = {}
    for description in dict.fromkeys(descriptions):
        match = SEEDED.fullmatch(description)
        seeds = seeds_by_model.setdefault(match["model"] if match else description, [])
        if match:
            seeds.append(int(match["seed"]))
    parts = [_with_seeds(model, seeds) for model, seeds in seeds_by_model.items()]
    if len(parts) > MAX_SIMULATIONS_NAMED:
        named = parts[: MAX_SIMULATIONS_NAMED - 1]
        parts = [*named, f"and {len(parts) - len(named)} other models"]
    return "; ".join(parts)
