"""Cautions and errors, worded for a call of an estimator."""

import sys
import warnings
from types import FrameType

from yearclass.errors import YearclassWarning
from yearclass.notes import Note, Voice
from yearclass.options.keywords import name_keyword

# The estimators' own names for what are options of an assessment.
_ARGUMENTS = {
    "--catch-curve": "method",
    "--catch-curve-ages": "ages",
    "--fix": "fixed",
    "--growth": "curve",
}


def in_python(note: Note) -> Note:
    """Return the note with arguments named in place of flags."""
    text = Voice(name_option=_name_argument).say(note)
    return Note(note.code, note.severity, "{text}", {"text": text})


def warn(note: Note) -> None:
    """Give a caution as a YearclassWarning that points at the user's own line."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame and frame.f_globals.get("__name__", "").startswith("yearclass."):
        level, frame = level + 1, frame.f_back
    warnings.warn(YearclassWarning(in_python(note)), stacklevel=level)


def _name_argument(flag: str, setting: str) -> str:
    if flag not in _ARGUMENTS:
        return name_keyword(flag, setting)
    name = _ARGUMENTS[flag]
    key, equals, value = setting.partition("=")
    if equals:
        return f'{name}={{"{key}": {value}}}'
    return f'{name}="{setting}"' if setting else f"`{name}`"
