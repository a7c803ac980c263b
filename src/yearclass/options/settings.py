"""Options that give each population its own settings."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator, model_validator

from yearclass.errors import InputError
from yearclass.options.base import Options, as_list, option
from yearclass.options.output import DrawOptions, OutputOptions
from yearclass.options.reading import ReadOptions


def _plain(value: Any) -> Any:
    """Return a value as study.toml can store it; None where it is blank."""
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if hasattr(value, "tolist"):  # NumPy's numbers and arrays
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and value.is_integer():
        return int(value)  # pandas turns whole numbers into floats beside a blank
    if value is None or str(value).strip() in ("", "nan", "<NA>", "NaT"):
        return None
    return value if isinstance(value, str | int | float) else str(value)


def _as_rows(value: Any) -> list[dict[str, Any]]:
    rows = value.to_dict("records") if hasattr(value, "to_dict") else as_list(value)
    if not all(isinstance(row, Mapping) for row in rows):
        raise InputError(
            "each population's settings are a table of their own: in study.toml, under a line "
            "[[population]]; in Python, a dict."
        )
    return [{name: cell for name, cell in _plain(row).items() if cell is not None} for row in rows]


class SettingsOptions(Options):
    """Settings that differ from one population to the next."""

    settings: Path | None = option(
        None,
        "A table with a row for each population. The species and the {--by} columns (in simulate, "
        "a name) say which; every other column is an option, such as current or max age. A blank "
        "cell keeps the run's value.",
        panel="Input",
        metavar="FILE",
        usual=True,
    )
    population: Annotated[tuple[dict[str, Any], ...], BeforeValidator(_as_rows)] = option(
        (),
        "Rows like those of {--settings}, as [[population]] tables of study.toml.",
        panel="Input",
        whole_run=True,
        has_flag=False,
    )

    @model_validator(mode="before")
    @classmethod
    def _take_rows_for_a_file(cls, values: Any) -> Any:
        """Rows given from Python are kept as tables, so that study.toml can repeat the run."""
        given = values.get("settings") if isinstance(values, Mapping) else None
        if given is None or isinstance(given, str | Path):
            return values
        rows = [*_as_rows(values.get("population")), *_as_rows(given)]
        return {name: v for name, v in values.items() if name != "settings"} | {"population": rows}

    @property
    def has_settings(self) -> bool:
        """Whether any population has settings of its own."""
        return bool(self.settings or self.population)

    @classmethod
    def population_options(cls) -> list[str]:
        """Return the names of the options that may differ by population.

        All may, but for files, those of reading, resampling and output, and any that is declared
        with ``whole_run=True``.
        """
        shared = set(cls.file_options())
        for kind in (ReadOptions, DrawOptions, OutputOptions):
            if issubclass(cls, kind):
                shared |= set(kind.model_fields)
        return [n for n in cls.model_fields if n not in shared and not cls.hint(n, "whole_run")]
