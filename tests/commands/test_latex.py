import pytest

from irregularity.commands import latex
from irregularity.figures import catalogue
from irregularity.plots.table import Table


@pytest.mark.parametrize(
    ("text", "source"),
    [
        ("5% of a_b & #1 cost $2", r"5\% of a\_b \& \#1 cost \$2"),
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("a^^5c~<", r"a\textasciicircum{}\textasciicircum{}5c\textasciitilde{}\textless{}"),
        ("[0, 1]*", "{[}0, 1{]}{*}"),
        ("--seed\n\nnext", "-{}-seed  next"),
        ("−1 ± 2", r"\ensuremath{{-}}1 \ensuremath{{\pm}} 2"),
        ("‖χ²λΔ", r"\ensuremath{{\|}}\ensuremath{{\chi}}\textsuperscript{2}"
                  r"\ensuremath{{\lambda}}\ensuremath{{\Delta}}"),
        ("H₈ 10⁻³", r"H\textsubscript{8} 10\textsuperscript{\ensuremath{{-}}}\textsuperscript{3}"),
        ("Rössler, Hénon, x\u0304", r"R\"{o}ssler, H\'{e}non, \={x}"),
        ("\N{MICRO SIGN}V", r"\ensuremath{{\mu}}V"),
        ("中\0", "{[}U+4E2D{]}{[}U+0000{]}"),
    ],
)  # fmt: skip
def test_text_is_escaped_and_unicode_is_converted(text, source):
    assert latex.escape(text) == source


def test_any_character_becomes_ascii_with_balanced_braces():
    for code in range(0x2400):
        source = latex.escape(chr(code)).replace(r"\{", "").replace(r"\}", "")
        assert source.isascii(), code
        assert source.count("{") == source.count("}"), code


def test_each_character_in_the_captions_of_the_tables_has_a_command():
    for key, spec in catalogue.all_figures().items():
        assert not spec.table or "U+" not in latex.escape(spec.title + spec.full_caption), key


def test_a_table_has_its_rules_upper_headings_caption_and_note():
    table = Table(
        ["", "N", "a", "b"], [["x_1", "3", "1\n(2)", "4"]], ["", "", "5%", "5%"], 2, "A&B"
    )
    source = latex.table_source(table, "The #1 table.", "tab:one")
    expected = [
        r"\caption{The \#1 table.}",
        r"\label{tab:one}",
        r"\begin{tabular}{llrr}",
        r"\toprule",
        r"\multicolumn{2}{c}{} & \multicolumn{2}{c}{5\%} \\",
        r"\cmidrule(lr){3-4}",
        r" & N & a & b \\",
        r"\midrule",
        r"x\_1 & 3 & \begin{tabular}[t]{@{}r@{}}1 \\ (2)\end{tabular} & 4 \\",
        r"\bottomrule",
        r"\par\smallskip\parbox{\linewidth}{\footnotesize A\&B}",
    ]
    assert [line for line in source.splitlines() if line in expected] == expected
