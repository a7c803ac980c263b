"""Open a file or DataFrame as grids of cells."""

from collections.abc import Sequence
from pathlib import Path
from typing import TypeAlias

import numpy as np
import pandas as pd

from yearclass.errors import InputError
from yearclass.survey.cells import Cells, Grid, cell_text
from yearclass.survey.files.text_file import read_text
from yearclass.survey.files.workbook import is_workbook, read_workbook
from yearclass.survey.limits import check_limit, check_shape

Source: TypeAlias = str | Path | pd.DataFrame


def file_bytes(path: Path) -> bytes:
    """Return a file's contents, or say why they cannot be had."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Name the files in it.")
        if not path.is_file():
            raise InputError(f"There is no file {path}. Check its name and folder.")
        check_limit(path.name, "bytes", path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            f"{path} could not be opened ({error.strerror}). Close it in other programs."
        ) from None


def open_grids(
    source: Source,
    name: str,
    sheets: Sequence[str] = (),
    encoding: str | None = None,
    rows: int | None = None,
) -> list[Grid]:
    """Return a grid for each sheet. `name` is what messages call the source."""
    if isinstance(source, pd.DataFrame):
        return [_frame_grid(source, name)]
    data = file_bytes(Path(source))
    if is_workbook(data):
        return read_workbook(name, data, sheets, rows)
    return [read_text(name, data, encoding, rows)]


def _frame_grid(frame: pd.DataFrame, name: str) -> Grid:
    check_shape(name, *frame.shape)
    if any(level is not None and level not in frame.columns for level in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    columns = []
    for label, values in frame.items():
        header = " ".join(map(cell_text, label if isinstance(label, tuple) else (label,)))
        cells = Cells.of(values)
        codes = np.concatenate([[len(cells.texts)], cells.codes]).astype(np.int32)
        columns.append(Cells(codes, [*cells.texts, header.strip()]))
    return Grid(name, columns, header_known=True)
