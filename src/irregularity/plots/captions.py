"""Building the HTML of captions and messages. Any text that is not marked as `Html` is escaped."""

import html
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from irregularity.runtime.messages import QUOTED_TEXT
from irregularity.series.provenance import combine_credits, summarise_simulations

# Quoted text is the user's, so it is matched first, and any backquotes in it are left alone.
CODE_SPAN = re.compile(rf"{QUOTED_TEXT}|(?<![\w`])(``?)(?P<code>[^`]+)\1(?![\w`])")


class Html(str):
    """A string that is already HTML, and is not escaped again."""


BREAK = Html("<br>")
LIVE_ONLY_TAG = '<span class="irregularity-live-only">'


def escape(text: object) -> Html:
    """Escape text for use in HTML, unless it is already `Html`."""
    return text if isinstance(text, Html) else Html(html.escape(str(text)))


def join(*parts: object) -> Html:
    """Concatenate pieces of text and HTML, escaping the text."""
    return Html("".join(map(escape, parts)))


def message(text: str) -> Html:
    """Escape a message from the library, and show each span in backquotes as code."""
    if isinstance(text, Html):
        return text
    parts: list[str] = []
    end = 0
    for span in CODE_SPAN.finditer(text):
        if span["code"]:
            parts += [text[end : span.start()], Html(f"<code>{escape(span['code'])}</code>")]
            end = span.end()
    return join(*parts, text[end:])


def bold(*parts: object) -> Html:
    """Return the parts in bold type."""
    return Html(f"<b>{join(*parts)}</b>")


def small(*parts: object) -> Html:
    """Return the parts in smaller, paler type."""
    return Html(f'<span style="font-size:0.85em;opacity:0.85">{join(*parts)}</span>')


def live_only(text: str) -> Html:
    """Mark an instruction that works only with a kernel, such as tapping the figure."""
    return Html(f"{LIVE_ONLY_TAG}{escape(text)}</span>")


def without_live_only(caption: str) -> str:
    """Remove the `live_only` instructions, for a saved page or a picture."""
    return re.sub(f"{LIVE_ONLY_TAG}[^<]*</span>", "", caption)


def paragraph(*parts: object) -> Html:
    """Return the parts as a paragraph, or an empty string if there is no text."""
    text = join(*parts)
    return Html(f'<p style="margin:0.2em 0;line-height:1.35">{text}</p>' if text else "")


def note(*parts: object) -> Html:
    """Return the parts as a paragraph in small type, or an empty string if there is no text."""
    return paragraph(small(*parts)) if join(*parts) else Html()


def number(value: Any, places: int = 3) -> str:
    """Format a number with ``places`` decimals. NaN becomes "undefined", and inf becomes "∞"."""
    if math.isnan(value := float(value)):
        return "undefined"
    return f"{value:,.{places}f}".replace("inf", "∞").replace("-", "−")


def table(headings: Sequence[object], rows: Iterable[Sequence[object]]) -> Html:
    """Return a table, which scrolls sideways if it is too wide."""
    cell = "padding:0.15em 0.5em;text-align:right;line-height:1.3"
    head = "".join(f'<th style="{cell};border-bottom:1px solid">{escape(h)}</th>' for h in headings)
    body = "".join(
        "<tr>"
        + "".join(f'<td style="{cell};white-space:nowrap">{escape(value)}</td>' for value in row)
        + "</tr>"
        for row in rows
    )
    return Html(
        '<div style="overflow-x:auto"><table style="border-collapse:collapse;margin:0.3em 0">'
        f"<tr>{head}</tr>{body}</table></div>"
    )


def alert(text: str) -> Html:
    """Return a box with an error message, or an empty string if there is no text."""
    style = "border-left:4px solid #D55E00;padding:0.3em 0.6em;line-height:1.4"
    return Html(f'<div role="alert" style="{style}">{message(text)}</div>' if text else "")


def warning(text: str) -> Html:
    """Return a warning in bold type, or an empty string if there is no text."""
    return paragraph(bold("⚠ ", message(text))) if text else Html()


def merged_attrs(results: Iterable[Any]) -> dict[Any, Any]:
    """Return the attributes of several results together. An earlier result takes precedence."""
    attrs: dict[Any, Any] = {}
    for result in results:
        attrs = getattr(result, "attrs", {}) | attrs
    return attrs


def origin(attrs: Mapping[Any, Any]) -> str:
    """Return a sentence that credits the data, or that says that they are simulated."""
    if "simulated" in attrs:
        return f"Simulated data: {attrs['simulated']}."
    return f"Data: {attrs['credit']}" if "credit" in attrs else ""


def origins(results: Iterable[Any]) -> str:
    """Return what `origin` says about several results, without repeating any of it."""
    all_attrs = [getattr(result, "attrs", {}) for result in results]
    simulations = [str(attrs["simulated"]) for attrs in all_attrs if "simulated" in attrs]
    recorded = [attrs for attrs in all_attrs if "simulated" not in attrs]
    credits = [attrs["credit"] for attrs in recorded if "credit" in attrs]
    parts = []
    if credits:
        parts.append(origin({"credit": combine_credits(credits)}))
    if simulations:
        parts.append(origin({"simulated": summarise_simulations(simulations)}))
    return " ".join(parts)


def provenance(attrs: Mapping[Any, Any]) -> Html:
    """Return the sentence from `origin` as a note in small type."""
    return note(origin(attrs))
