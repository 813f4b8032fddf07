"""Writing a table as LaTeX source in ASCII, which pdflatex compiles in any font encoding."""

import re
import unicodedata
from collections.abc import Iterable, Iterator

from irregularity.plots.table import Table

TEXT_SYMBOLS = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    # Without braces, the command that ends a row would take these for its options.
    **{character: f"{{{character}}}" for character in "[]*"},
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\textasciigrave{}",
    '"': r"\texttt{\char34}", "–": r"\textendash{}", "—": r"\textemdash{}", "…": r"\ldots{}",
    "“": r"\textquotedblleft{}", "”": r"\textquotedblright{}", "°": r"\textdegree{}",
    "\N{LEFT SINGLE QUOTATION MARK}": r"\textquoteleft{}", "†": r"\dag{}", "‡": r"\ddag{}",
    "\N{RIGHT SINGLE QUOTATION MARK}": r"\textquoteright{}", "§": r"\S{}", "•": r"\textbullet{}",
    "ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}",
    "\N{NO-BREAK SPACE}": "~", "\N{THIN SPACE}": r"\,", "\N{NARROW NO-BREAK SPACE}": r"\,",
    "\N{FRACTION SLASH}": "/",
}  # fmt: skip
MATH_SYMBOLS = {
    "−": "-", "±": r"\pm", "×": r"\times", "÷": r"\div", "·": r"\cdot", "‖": r"\|",
    "≤": r"\leq", "≥": r"\geq", "≠": r"\neq", "≈": r"\approx", "≡": r"\equiv", "∝": r"\propto",
    "≪": r"\ll", "≫": r"\gg", "∞": r"\infty", "√": r"\surd", "∑": r"\Sigma", "∈": r"\in",
    "→": r"\rightarrow", "←": r"\leftarrow", "↔": r"\leftrightarrow", "↑": r"\uparrow",
    "↓": r"\downarrow", "⌊": r"\lfloor", "⌋": r"\rfloor", "⌈": r"\lceil", "⌉": r"\rceil",
    "⟨": r"\langle", "⟩": r"\rangle", "\N{PRIME}": "'", "\N{DIVIDES}": r"\mid", "∥": r"\|",
}  # fmt: skip
# LaTeX has no commands for the Greek letters that look like Latin ones.
GREEK_LETTERS = (
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "iota", "kappa",
    "lambda", "mu", "nu", "xi", "pi", "rho", "sigma", "tau", "upsilon", "phi", "chi", "psi",
    "omega", "Gamma", "Delta", "Theta", "Lambda", "Xi", "Pi", "Sigma", "Upsilon", "Phi", "Psi",
    "Omega",
)  # fmt: skip
ACCENTS = {
    "\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u",
    "\u0307": ".", "\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0327": "c",
}  # fmt: skip
SCRIPTS = {"<sub>": r"\textsubscript", "<super>": r"\textsuperscript"}
PACKAGES_COMMENT = r"% This table needs \usepackage{booktabs} and \usepackage{graphicx}."


def _greek_letter(name: str) -> str:
    case = "small" if name.islower() else "capital"
    return unicodedata.lookup(f"greek {case} letter {name.lower().replace('lambda', 'lamda')}")


_MATH = MATH_SYMBOLS | {_greek_letter(name): f"\\{name}" for name in GREEK_LETTERS}
_COMMANDS = TEXT_SYMBOLS | {symbol: rf"\ensuremath{{{{{code}}}}}" for symbol, code in _MATH.items()}


def _convert(character: str) -> str:
    if character in _COMMANDS:
        return _COMMANDS[character]
    if character.isspace():
        return " "
    if character.isascii() and character.isprintable():
        return character
    if (plain := unicodedata.normalize("NFKD", character)) != character:
        script = SCRIPTS.get(unicodedata.decomposition(character).split(" ")[0])
        return f"{script}{{{_convert_all(plain)}}}" if script else _convert_all(plain)
    return f"{{[}}U+{ord(character):04X}{{]}}"


def _convert_all(text: str) -> str:
    parts: list[str] = []
    for character in text:
        if character in ACCENTS and parts:
            parts[-1] = f"\\{ACCENTS[character]}{{{parts[-1]}}}"
        else:
            parts.append(_convert(character))
    return "".join(parts)


def escape(text: str) -> str:
    """Return LaTeX that prints plain text. A character that it lacks is printed as [U+4E2D]."""
    return re.sub("-(?=-)", "-{}", _convert_all(text))  # two hyphens would become a dash


def _cell(text: str, alignment: str, baseline: str) -> str:
    """Return a cell, whose top ("t") or bottom ("b") line is level with the rest of its row."""
    if "\n" not in text:
        return escape(text)
    lines = r" \\ ".join(map(escape, text.split("\n")))
    return rf"\begin{{tabular}}[{baseline}]{{@{{}}{alignment}@{{}}}}{lines}\end{{tabular}}"


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _upper_headings(table: Table) -> Iterator[str]:
    spans = table.spans(range(len(table.headings)))
    yield _row(
        rf"\multicolumn{{{len(columns)}}}{{c}}{{{_cell(group, 'c', 'b')}}}"
        for group, columns in spans
    )
    yield " ".join(
        rf"\cmidrule(lr){{{columns[0] + 1}-{columns[-1] + 1}}}" for group, columns in spans if group
    )


def _tabular(table: Table) -> Iterator[str]:
    alignments = ("l" * table.stub_count).ljust(len(table.headings), "r")

    def aligned(cells: Iterable[str], baseline: str) -> str:
        pairs = zip(cells, alignments, strict=True)
        return _row(_cell(text, alignment, baseline) for text, alignment in pairs)

    yield from (rf"\begin{{tabular}}{{{alignments}}}", r"\toprule")
    if any(table.groups):
        yield from _upper_headings(table)
    yield from (aligned(table.headings, "b"), r"\midrule")
    yield from (aligned(row, "t") for row in table.rows)
    yield from (r"\bottomrule", r"\end{tabular}%")


def table_source(table: Table, caption: str, label: str) -> str:
    """Return a floating table with its caption and note. It shrinks if the page is too narrow."""
    lines = [
        PACKAGES_COMMENT,
        r"\begin{table}",
        r"\centering",
        rf"\caption{{{escape(caption)}}}",
        rf"\label{{{label}}}",
        r"\medskip",
        r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
        *_tabular(table),
        "}",
    ]
    if table.note:
        lines.append(rf"\par\smallskip\parbox{{\linewidth}}{{\footnotesize {escape(table.note)}}}")
    return "\n".join([*lines, r"\end{table}", ""])
