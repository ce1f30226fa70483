"""Reads the keys of a question from the signature of its typed function."""

import inspect
from collections.abc import Callable
from typing import Any, get_args

from rrx.keys import Key


def spell_out(function: Callable[..., Any]) -> dict[str, Any]:
    """Lists each of the function's `**keys` in its signature and its docstring, as `help` shows.

    Returns:
        The default of each key.
    """
    signature = inspect.signature(function)
    graph, *named, shared = signature.parameters.values()
    hints = get_args(shared.annotation)[0].__annotations__
    named += [
        inspect.Parameter(name, shared.KEYWORD_ONLY, annotation=hint)
        for name, hint in reversed(hints.items())  # the keys of the question first
    ]
    parameters, lines, defaults = [graph], ["graph: As from `rrx.read_graph` or `rrx.load`."], {}
    for parameter in named:
        key: Key
        hint, key = get_args(parameter.annotation)
        default = key.default if parameter.name in hints else parameter.default
        parameters.append(parameter.replace(annotation=hint, default=default))
        lines.append(f"{parameter.name}: {key.meaning}")
        defaults[parameter.name] = key.default
    function.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
    function.__annotations__ = {each.name: each.annotation for each in parameters}
    function.__annotations__["return"] = signature.return_annotation
    function.__doc__ = "\n    ".join([f"{inspect.getdoc(function)}\n\nArgs:", *lines])
    return defaults
