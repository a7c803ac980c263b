"""Every declared table, gathered from the modules beside this one."""

import pkgutil
from functools import cache
from importlib import import_module

import yearclass.outputs
from yearclass.outputs.base import OutputTable


@cache
def tables_by_topic() -> dict[str, tuple[OutputTable, ...]]:
    """Return the tables of each module that has any, by the module's docstring."""
    topics = {}
    for found in pkgutil.iter_modules(yearclass.outputs.__path__, "yearclass.outputs."):
        module = import_module(found.name)
        tables = tuple(m for m in vars(module).values() if isinstance(m, OutputTable))
        if tables:
            topics[module.__doc__ or found.name] = tables
    return topics


@cache
def declared_tables() -> tuple[OutputTable, ...]:
    """Return every table. Two commands may each have their own of one name."""
    tables = {id(table): table for topic in tables_by_topic().values() for table in topic}
    return tuple(tables.values())


def tables_named(name: str) -> list[OutputTable]:
    """Return the declarations of the table that is written under this name."""
    return [table for table in declared_tables() if table.name == name]
