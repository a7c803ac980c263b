"""Notes, cautions and findings: what yearclass has to say, kept apart from how it is said.

    Note.caution(
        "maturity_assumed",
        "SPR assumes that fish mature at {length}. Give {--maturity-length} if you know better.",
        length=Millimetres(305),
    )

Code picks a note by its `code` or `severity`, never by its words. Each front words it with its own
`Voice`, so the command names a flag, Python a keyword and the app a control. In a template,

- ``{name}`` or ``{name:,.0f}`` is a value. The user's text always goes in as a value;
- ``{--max-age}`` is an option, and ``{--growth:gompertz}`` an option with a setting.
"""

import string
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, Protocol, Self, runtime_checkable

from yearclass.units import GRAMS_PER, MM_PER


class Severity(IntEnum):
    """How much a note matters to someone about to act on the results."""

    METHOD = 0  # how a thing was done
    REMARK = 1  # good to know
    FINDING = 2  # a result, in words
    CAUTION = 3  # must be known before acting
    ALARM = 4  # a caution that goes before the others
    PROBLEM = 5  # why there is no result


@dataclass(frozen=True)
class Millimetres:
    """A length in a note, shown in the reader's unit."""

    value: float


@dataclass(frozen=True)
class Grams:
    """A weight in a note, shown in the reader's unit."""

    value: float


@runtime_checkable
class _HasLengths(Protocol):
    """A value that describes itself, given a way to write lengths: a regulation."""

    def describe(self, length: Callable[[float], str]) -> str: ...


def name_flag(flag: str, setting: str) -> str:
    """Return an option as it is typed on the command line."""
    if any(sign in setting for sign in " &|<>^,;()"):
        setting = f'"{setting}"'  # the only quotes that cmd.exe knows
    return f"{flag} {setting}".rstrip()


@dataclass(frozen=True)
class Voice:
    """How a front words notes.

    Attributes
    ----------
    us_units : inches and pounds, in place of mm and g.
    name_option : given an option's flag and its setting (which may be empty), returns its name.
    """

    us_units: bool = False
    name_option: Callable[[str, str], str] = name_flag

    def say(self, text: str) -> str:
        """Return a note in this voice. Plain text comes back as it is."""
        if not isinstance(text, Note):
            return text
        return self.fill(text.template, text.values)

    def fill(self, template: str, values: Mapping[str, Any]) -> str:
        """Return a template with its values and options written out."""
        pieces = []
        for words, field, spec, _ in string.Formatter().parse(template):
            pieces.append(words)
            if field and field.startswith("--"):
                pieces.append(self.name_option(field, self.fill(spec or "", values)))
            elif field:
                pieces.append(self._write(values[field], spec or ""))
        return "".join(pieces)

    def length(self, mm: float) -> str:
        """Return a length with its unit, as "356 mm" or "14 in"."""
        if self.us_units:
            return f"{mm / MM_PER['in']:,.1f}".removesuffix(".0") + " in"
        return f"{mm:,.0f} mm"

    def weight(self, grams: float) -> str:
        """Return a weight with its unit, as "680 g" or "1.50 lb"."""
        return f"{grams / GRAMS_PER['lb']:,.2f} lb" if self.us_units else f"{grams:,.0f} g"

    def _write(self, value: Any, spec: str) -> str:
        if isinstance(value, Note):
            return self.say(value)
        if isinstance(value, Millimetres):
            return self.length(value.value)
        if isinstance(value, Grams):
            return self.weight(value.value)
        if isinstance(value, list | tuple):  # the spec is the last joining word, as in {names:or}
            return listed([self._write(item, "") for item in value], spec or "and")
        if not isinstance(value, str | int | float) and isinstance(value, _HasLengths):
            return value.describe(self.length)
        return format(value, spec)


class Note(str):
    """One thing to say. As a string it is the command's wording, in mm and g.

    Joining it to other text loses its parts: put it in another note as a value instead.

    Attributes
    ----------
    code : names the kind of note, and stays the same when its words change.
    values : numbers, text, `Millimetres`, `Grams`, regulations, other notes, or lists of those.
    """

    code: str
    severity: Severity
    template: str
    values: Mapping[str, Any]

    def __new__(
        cls, code: str, severity: Severity, template: str, values: Mapping[str, Any]
    ) -> Self:
        note = super().__new__(cls, Voice().fill(template, values))
        note.code, note.severity, note.template, note.values = code, severity, template, values
        return note

    def __reduce__(self) -> tuple[Any, ...]:
        # With its words, since wording anew the notes of a thousand populations takes seconds.
        return str.__new__, (type(self), str(self)), vars(self)

    @classmethod
    def method(cls, code: str, template: str, /, **values: Any) -> Self:
        """Return a sentence of the methods paragraph."""
        return cls(code, Severity.METHOD, template, values)

    @classmethod
    def remark(cls, code: str, template: str, /, **values: Any) -> Self:
        """Return something good to know."""
        return cls(code, Severity.REMARK, template, values)

    @classmethod
    def finding(cls, code: str, template: str, /, **values: Any) -> Self:
        """Return a result in words."""
        return cls(code, Severity.FINDING, template, values)

    @classmethod
    def caution(cls, code: str, template: str, /, **values: Any) -> Self:
        """Return what a reader must know before acting."""
        return cls(code, Severity.CAUTION, template, values)

    @classmethod
    def alarm(cls, code: str, template: str, /, **values: Any) -> Self:
        """Return a caution that goes before the others."""
        return cls(code, Severity.ALARM, template, values)

    @classmethod
    def problem(cls, code: str, template: str, /, **values: Any) -> Self:
        """Return why there is no result: the message of an error."""
        return cls(code, Severity.PROBLEM, template, values)

    @property
    def options(self) -> tuple[str, ...]:
        """The flags of the options that would mend it, the likeliest first."""
        flags: list[str] = []

        def collect(flag: str, setting: str) -> str:
            flags.append(flag)
            return ""

        Voice(name_option=collect).say(self)
        return tuple(dict.fromkeys(flags))


def gravest_first(notes: Iterable[Note]) -> list[Note]:
    """Return each note once, by severity and otherwise in the order given."""
    return sorted(dict.fromkeys(notes), key=lambda note: -note.severity)


def listed(items: Sequence[str], word: str = "and") -> str:
    """Join items as a sentence does."""
    return f"{', '.join(items[:-1])} {word} {items[-1]}" if len(items) > 1 else "".join(items)
