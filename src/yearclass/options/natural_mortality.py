"""What `--cm` takes: a number, an estimator's name, or the mean or lowest of the estimators."""

from typing import Annotated, Any

from pydantic import BeforeValidator

from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.base import expand_ranges

ESTIMATORS = {
    "hoenig": "Hoenig 1983",
    "quinn_deriso": "Quinn and Deriso 1999",
    "jensen": "Jensen 1996",
    "peterson_wroblewski": "Peterson and Wroblewski 1984",
    "pauly": "Pauly 1980",
    "chen_watanabe": "Chen and Watanabe 1989",
    "lorenzen": "Lorenzen 1996",
    "then_age": "Then et al. 2015, from age",
    "then_growth": "Then et al. 2015, from growth",
    "hamel_cope": "Hamel and Cope 2022",
}
"""The source of each estimator of M, by its name. The first six are FAMS's."""

_WORDS = ("mean", "lowest", *ESTIMATORS)


def _choices_of_cm(value: Any) -> list[float | str]:
    """Check here, since pydantic's own message for a union names only one of its members."""
    return list(dict.fromkeys(_choice_of_cm(item) for item in expand_ranges(value)))


def _choice_of_cm(item: Any) -> float | str:
    word = "_".join(str(item).lower().replace("-", " ").split())
    if word in _WORDS:
        return word
    try:
        if 0 < float(item) < 1:
            return float(item)
    except (TypeError, ValueError):
        pass
    raise InputError(
        Note.problem(
            "not_a_cm",
            "'{given}' is not a cm. Give a share above 0 and below 1, or {words:or}.",
            given=str(item),
            words=_WORDS,
        )
    )


ChoicesOfCm = Annotated[tuple[float | str, ...], BeforeValidator(_choices_of_cm)]
