"""What each population used, of the options that differ among them."""

from collections.abc import Mapping, Sequence

import pandas as pd

from yearclass.options.base import as_list
from yearclass.options.settings import SettingsOptions
from yearclass.outputs.district import SETTINGS

DEFAULT = "default"


def settings_tables(
    shared: SettingsOptions, each: Sequence[tuple[str, str, SettingsOptions]]
) -> dict[str, pd.DataFrame]:
    """Return the table of settings, given each population's species, group and options."""
    if not shared.has_settings:
        return {}
    names = [
        name
        for name in shared.population_options()
        if any(getattr(own, name) != getattr(shared, name) for *_, own in each)
    ]
    rows = [
        (species, group, name, as_typed(getattr(own, name)) or DEFAULT)
        for species, group, own in each
        for name in names
    ]
    table = pd.DataFrame(rows, columns=["species", "group", *SETTINGS.columns])
    return {SETTINGS.name: table} if rows else {}


def as_typed(value: object) -> str:
    """Return an option's value as a cell of a settings file would give it."""
    if isinstance(value, Mapping):
        return ", ".join(f"{key}={item}" for key, item in value.items())
    return ", ".join(
        f"{item:.12g}" if isinstance(item, float) else str(item) for item in as_list(value)
    )
