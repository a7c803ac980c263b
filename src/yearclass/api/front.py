"""What makes a function that takes ``**options`` feel like Python."""

import inspect
import textwrap
from collections.abc import Callable
from functools import partial, wraps
from typing import ParamSpec, TypeVar

from yearclass.errors import YearclassError
from yearclass.notes import Voice, listed
from yearclass.options.base import Options
from yearclass.options.keywords import name_keyword

Arguments = ParamSpec("Arguments")
Returned = TypeVar("Returned")
_DOCSTRING_WIDTH = 92


def with_keywords(
    kind: type[Options],
) -> Callable[[Callable[Arguments, Returned]], Callable[Arguments, Returned]]:
    """Show a function's options in its signature and docstring, and name them so in its errors.

    An error's own text names flags, as programs that read it expect; a note adds the keywords.
    """

    def decorate(function: Callable[Arguments, Returned]) -> Callable[Arguments, Returned]:
        @wraps(function)
        def call(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Returned:
            try:
                return function(*args, **kwargs)
            except YearclassError as error:
                _add_keywords(error, kind)
                raise

        call.__signature__ = _signature(function, kind)  # type: ignore[attr-defined]
        call.__doc__ = f"{inspect.getdoc(function)}\n\n{_described(kind)}"
        return call

    return decorate


def _add_keywords(error: YearclassError, kind: type[Options]) -> None:
    pairs = [f"{flag} is {name_keyword(flag, '', kind)}" for flag in error.note.options]
    if pairs and not hasattr(error, "__notes__"):
        error.add_note(f"In Python, {listed(pairs)}.")


def _signature(function: Callable[..., object], kind: type[Options]) -> inspect.Signature:
    signature = inspect.signature(function)
    parameters = [p for p in signature.parameters.values() if p.kind is not p.VAR_KEYWORD]
    for name in kind.names_in_order():
        field = kind.model_fields[name]
        default = None if field.is_required() else field.default  # a study may give it
        parameters.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default))
    return signature.replace(parameters=parameters)


def _described(kind: type[Options]) -> str:
    voice = Voice(name_option=partial(name_keyword, kind=kind))
    lines = ["Other Parameters", "----------------"]
    for name in kind.names_in_order():
        text = f"{name} : {voice.say(kind.description_of(name))}"
        if kind.choices_of(name):
            text += f" One of: {', '.join(kind.choices_of(name))}."
        lines += textwrap.wrap(text, _DOCSTRING_WIDTH, subsequent_indent="    ")
    return "\n".join(lines)
