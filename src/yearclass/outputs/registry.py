"""Every declared table, gathered from the modules beside this one."""

import pkgutil
from functools import cache
from importlib import import_module

import yearclass.outputs
from yearclass.outputs.base import OutputTable


@cache
def declared_tables() -> tuple[OutputTable, ...]:
    """Return every table. Two commands may each have their own of one name."""
    tables: dict[int, OutputTable] = {}
    for module in pkgutil.iter_modules(yearclass.outputs.__path__, "yearclass.outputs."):
        for member in vars(import_module(module.name)).values():
            if isinstance(member, OutputTable):
                tables[id(member)] = member
    return tuple(tables.values())


def tables_named(name: str) -> list[OutputTable]:
    """Return the declarations of the table that is written under this name."""
    return [table for table in declared_tables() if table.name == name]
