"""Reading a lesson's code: the names that it defines and uses, and which parts only draw."""

import ast
import re
from collections.abc import Iterable
from dataclasses import dataclass

from IPython.core.inputtransformer2 import TransformerManager

from irregularity.course.checking import has_placeholder

FIGURE_FUNCTION = re.compile(r"(ir|irregularity)\.(plot|explore|explorers\.\w+)")
Statements = list[ast.stmt]


def parse(source: str) -> Statements:
    """Return the statements of a cell, with IPython's magic commands translated."""
    return ast.parse(TransformerManager().transform_cell(source)).body


def _nodes(statements: Statements) -> Iterable[ast.AST]:
    return (node for statement in statements for node in ast.walk(statement))


def mentioned(statements: Statements) -> set[str]:
    """Return every name that the statements define or use."""
    names = {node.id for node in _nodes(statements) if isinstance(node, ast.Name)}
    return names | defined(statements)


def defined(nodes: Iterable[ast.AST]) -> set[str]:
    """Return the global names that the statements assign, define or import."""
    names = set()
    for node in nodes:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.add(node.name)
        elif isinstance(node, ast.alias):
            names.add(node.asname or node.name.partition(".")[0])
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.add(node.id)
        elif not isinstance(node, ast.comprehension):
            names |= defined(ast.iter_child_nodes(node))
    return names


def _is_figure(node: ast.AST) -> bool:
    return isinstance(node, ast.Call) and bool(FIGURE_FUNCTION.fullmatch(ast.unparse(node.func)))


def only_draws(statements: Statements, used_later: set[str]) -> bool:
    """Return whether a cell makes figures, and defines nothing else that an answer could use."""
    nodes = list(_nodes(statements))
    assignments = [node for node in nodes if isinstance(node, ast.Assign)]
    figures = defined(node for node in assignments if _is_figure(node.value))
    others = defined(node for node in assignments if not _is_figure(node.value))
    return any(map(_is_figure, nodes)) and defined(statements) <= figures - others - used_later


def split_off_figure(source: str) -> list[str]:
    """Split a cell that computes something and then draws it into those two parts."""
    try:
        *before, last = ast.parse(source).body
    except (SyntaxError, ValueError):  # a magic command, or no statement
        return [source]
    ends_with_figure = isinstance(last, ast.Expr) and only_draws([last], set())
    if not ends_with_figure or not before or before[-1].end_lineno == last.lineno:
        return [source]
    lines = source.split("\n")
    end = before[-1].end_lineno
    return ["\n".join(lines[:end]), "\n".join(lines[end:]).lstrip("\n")]


@dataclass
class Exercise:
    """An exercise: the names that the student defines, the code they are given, and the rest."""

    answers: set[str]
    given: Statements
    check: Statements
    solution: Statements

    @classmethod
    def from_code(cls, starter: str, check: str, solution: str) -> "Exercise":
        """Work out which of the starter's statements are for the student to complete."""
        starting, checking, solving = parse(starter), parse(check), parse(solution)
        unchanged = {ast.dump(statement) for statement in starting}
        new = [
            statement
            for statement in solving
            if ast.dump(statement) not in unchanged
            and not isinstance(statement, ast.Import | ast.ImportFrom)
        ]
        answers = defined(filter(has_placeholder, starting)) | defined(new) & mentioned(checking)
        given = [
            statement
            for statement in starting
            if not has_placeholder(statement) and not mentioned([statement]) & answers
        ]
        return cls(answers, given, checking, solving)

    @property
    def is_function(self) -> bool:
        """Whether the student writes a function."""
        functions = (node for node in self.solution if isinstance(node, ast.FunctionDef))
        return bool(defined(functions) & self.answers)

    @property
    def data(self) -> set[str]:
        """The names on which the right answer depends."""
        return mentioned(self.check + self.given) - self.answers


def data_behind(names: set[str], cells: list[Statements]) -> set[str]:
    """Return those names that the cells define, and all from which the cells compute them."""
    needed = set(names)
    for statements in reversed(cells):
        if defined(statements) & needed:
            needed |= mentioned(statements)
    return needed & set().union(*map(defined, cells))
