"""Finds what a run writes without its being declared."""

from yearclass.outputs.registry import tables_named


def undeclared(tables):
    faults = []
    for name, frame in tables.items():
        declared = tables_named(name)
        if not declared:
            faults.append(f"the table {name}")
            continue
        for column in set(frame.columns) - {"species", "group"}:
            names = {column, column.removesuffix("_lower").removesuffix("_upper")}
            if not any(table.column(one) for table in declared for one in names):
                faults.append(f"{name}.{column}")
    return sorted(faults)
