"""Reading a prompt's questions from a notebook without running it, for answer pages and slides."""

import ast
import re
from collections.abc import Sequence
from typing import Any

MARKDOWN_SYNTAX = re.compile(r"[\\`*_\[\]<>$&|~#]")


def question_calls(source: str) -> list[ast.Call]:
    """Return the calls of `Explorer.add_question` in a cell's code, in the order that they run."""
    try:
        nodes = list(ast.walk(ast.parse(source)))
    except SyntaxError:  # the cell may use IPython's own syntax
        return []
    calls = [
        node
        for node in nodes
        if isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "add_question"
    ]
    # Chained calls all start at the same place.
    return sorted(calls, key=lambda call: (call.end_lineno, call.end_col_offset))


def _literal(node: ast.expr | None) -> str:
    """Return the value of a literal as text, or else the expression's code."""
    if isinstance(node, ast.Constant):
        return str(node.value)
    return ast.unparse(node) if node else ""


def _describe_setting(setting: ast.expr) -> str:
    if not isinstance(setting, ast.Dict):
        return ast.unparse(setting)
    pairs = zip(setting.keys, setting.values, strict=True)
    return ", ".join(f"{_literal(name)} = {_literal(value)}" for name, value in pairs)


def _describe(call: ast.Call) -> str:
    keywords = (keyword.value for keyword in call.keywords if keyword.arg == "text")
    text, *settings = call.args or [next(keywords, ast.Constant(""))]
    to_try = "; then ".join(filter(None, map(_describe_setting, settings)))
    return _literal(text) + (f" (Try {to_try}.)" if to_try else "")


def questions(cells: Sequence[Any], start: int) -> list[str]:
    """Return, as plain text, the questions that the prompt at ``cells[start]`` adds to explorers.

    Each is followed by the settings that try it. The prompt's cells end at its answer, or in a
    copy that has no answers, at the next prompt.
    """
    found = []
    for cell in cells[start + 1 :]:
        if {"answer", "prompt"} & set(cell["metadata"].get("tags", [])):
            break
        if cell["cell_type"] == "code":
            found += [_describe(call) for call in question_calls("".join(cell["source"]))]
    return found


def with_questions(cells: Sequence[Any], start: int) -> str:
    """Return the Markdown of the cell ``cells[start]``, and if it is a prompt, of its questions."""
    cell = cells[start]
    texts = questions(cells, start) if "prompt" in cell["metadata"].get("tags", []) else []
    escaped = (MARKDOWN_SYNTAX.sub(r"\\\g<0>", " ".join(text.split())) for text in texts)
    numbered = "\n".join(f"{number}. {text}" for number, text in enumerate(escaped, 1))
    return "\n\n".join(filter(None, ["".join(cell["source"]), numbered]))
