"""Library calls stored as data, so that the code that an explorer shows is the code that ran."""

import functools
import inspect
import sys
from collections import deque
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from typing import Any

import numpy as np

from irregularity.runtime import progress

LINE_LENGTH = 88


@dataclass(frozen=True)
class Ref:
    """A reference to an input or to an earlier call's result, or to a variable or slice of it."""

    name: str
    part: str | slice | None = None

    def __repr__(self) -> str:
        if isinstance(self.part, slice):
            return f"{self.name}[{self.part.start}:{self.part.stop}]"
        return self.name + (f"[{self.part!r}]" if self.part else "")


@functools.cache
def _public_name(function: Callable[..., Any]) -> str:
    """Find the shortest public path from ``ir`` to a function."""
    name, namespaces = function.__name__, deque([("ir", sys.modules["irregularity"])])
    while namespaces:
        path, namespace = namespaces.popleft()
        if name in namespace.__all__ and getattr(namespace, name) is function:
            return f"{path}.{name}"
        # The function exists, so its namespace is among those that are already loaded.
        for key in namespace.__all__:
            if inspect.ismodule(member := vars(namespace).get(key)):
                namespaces.append((f"{path}.{key}", member))
    raise LookupError(f"{name} is not public, so its call cannot be shown.")


def _to_builtin(value: Any) -> Any:
    """Convert NumPy values to built-in ones, whose repr is valid code."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, list | tuple):
        return type(value)(map(_to_builtin, value))
    return value


class Call:
    """A call of a public function. Each argument is a literal or a `Ref`."""

    def __init__(self, function: Callable[..., Any], *args: Any, **kwargs: Any) -> None:
        self._function = function
        self._result: Any = None
        self.cost = 1.0
        self._args = [_to_builtin(argument) for argument in args]
        self._kwargs = {name: _to_builtin(value) for name, value in kwargs.items()}

    def with_result(self, result: Any) -> "Call":
        """Attach a result that is already known, so that `run` returns it without calling."""
        self._result = result
        return self

    def with_cost(self, cost: float) -> "Call":
        """Set this call's cost relative to the scene's other calls, for the progress bar."""
        self.cost = cost
        return self

    @property
    def dependencies(self) -> list[str]:
        """The names of the inputs and results that the arguments refer to."""
        return [
            argument.name
            for argument in (*self._args, *self._kwargs.values())
            if isinstance(argument, Ref)
        ]

    def run(self, variables: Mapping[str, Any]) -> Any:
        """Make the call, looking up each `Ref` in ``variables``."""
        if self._result is not None:
            return self._result

        def resolve(argument: Any) -> Any:
            if isinstance(argument, list):
                return [resolve(element) for element in argument]
            if not isinstance(argument, Ref):
                return argument
            variable = variables[argument.name]
            return variable[argument.part] if argument.part else variable

        return self._function(
            *map(resolve, self._args),
            **{key: resolve(argument) for key, argument in self._kwargs.items()},
        )

    def assignment(self, name: str) -> str:
        """Return the statement ``name = function(...)``, wrapped if it is long."""
        arguments = [
            *map(repr, self._args),
            *(f"{key}={value!r}" for key, value in self._kwargs.items()),
        ]
        start = f"{name} = {_public_name(self._function)}("
        if len(line := f"{start}{', '.join(arguments)})") <= LINE_LENGTH:
            return line
        lines = [start, "   "]
        for argument in arguments:
            if lines[-1].strip() and len(lines[-1]) + len(argument) + 2 > LINE_LENGTH:
                lines.append("   ")
            lines[-1] += f" {argument},"
        return "\n".join([*lines, ")"])


class Runner:
    """Runs named calls in order, and reuses a result while its call and inputs stay the same."""

    def __init__(self, inputs: Mapping[str, Any], advice: str = "") -> None:
        self._inputs = inputs
        self._advice = advice
        self._cache: dict[str, tuple[object, Any]] = {}

    def changed(self, calls: Mapping[str, Call]) -> dict[str, object]:
        """Return the names of the calls that have to run, each with the cache key of its result."""
        keys: dict[str, object] = {}
        for name, call in calls.items():
            keys[name] = (
                call.assignment(name),
                [keys.get(dependency) for dependency in call.dependencies],
            )
        cached_keys = {name: key for name, (key, _) in self._cache.items()}
        return {name: key for name, key in keys.items() if cached_keys.get(name) != key}

    def run(self, calls: Mapping[str, Call]) -> dict[str, Any]:
        """Return the result of each call, running only those that have changed."""
        results: dict[str, Any] = {}
        changed = self.changed(calls)
        with (
            progress.estimating(lambda: self._advice) if self._advice else nullcontext(),
            progress.steps([calls[name].cost for name in changed]) as advance,
        ):
            for name, call in calls.items():
                if name in changed:
                    self._cache[name] = changed[name], call.run({**self._inputs, **results})
                    advance()
                results[name] = self._cache[name][1]
        return results


def script(
    calls: Mapping[str, Call], input_names: Mapping[str, str | None], preamble: str = ""
) -> str:
    """Return the calls as a Python program.

    ``preamble`` is code that creates their inputs. ``input_names`` maps each input to the name of
    the user's variable that holds it, or to None if there is none.
    """
    lines = [preamble or "import irregularity as ir\n"]
    for name, user_name in input_names.items():
        if user_name is None:
            description = (
                "the plotted series" if name in ("x", "other") else "the value that you passed"
            )
            lines.append(f"# First set {name} to {description}.")
        elif user_name != name:
            lines.append(f"{name} = {user_name}")
    return "\n".join([*lines, *(call.assignment(name) for name, call in calls.items())])
