"""Radii and increments of scales, otoliths and spines."""

import numpy as np

from yearclass.arrays import Floats
from yearclass.errors import InputError
from yearclass.notes import Note
from yearclass.options.reading import ReadOptions
from yearclass.survey.log import KEPT, Journal
from yearclass.survey.survey_table import SurveyTable
from yearclass.survey.values.measures import clean_numbers
from yearclass.survey.vocabulary import meaning_of

_LEAST_EDGE = 0.9  # of the last annulus; a smaller "edge" is only the growth past it


def read_radii(part: SurveyTable, options: ReadOptions, journal: Journal) -> None:
    """Set the radius at each annulus and at capture. Growth past the last annulus is no year."""
    role = next((role for role in ("radii", "increments") if role in part.roles), None)
    if role is None:
        return
    headers = part.roles[role]
    edge_header = part.header("edge")
    if len(headers) > 1 and headers[-1].casefold().endswith("edge"):
        *headers, edge_header = headers
    radii = _measurements(part, headers, role in options.columns, journal)
    edge = np.full(len(part), np.nan)
    if edge_header:
        edge = clean_numbers(part, edge_header, "", journal).values
    steps = np.diff(radii, axis=1)
    if role == "increments":
        radii = np.cumsum(radii, axis=1)
    elif (steps < 0).sum() > max(np.isfinite(steps).sum() / 2, 2) and role not in options.columns:
        raise InputError(
            Note.problem(
                "radii_fall",
                "{file}: '{first}' to '{last}' mostly fall, so they are not radii. If "
                "they are increments, give {--column:increments={first}..{last}}.",
                file=part.name,
                first=headers[0],
                last=headers[-1],
            )
        )
    is_known = ~np.isnan(radii)
    rings = np.where(is_known.any(axis=1), radii.shape[1] - np.argmax(is_known[:, ::-1], axis=1), 0)
    last = radii[np.arange(len(part)), rings - 1]
    if (edge < _LEAST_EDGE * last).sum() > (edge >= _LEAST_EDGE * last).sum():
        edge = np.nan_to_num(last) + edge
        journal.notes.append(
            Note.remark(
                "edge_is_increment",
                "{file}: '{edge_header}' is growth past the last annulus.",
                file=part.name,
                edge_header=edge_header,
            )
        )
    if "age" not in part.roles:
        reaches_edge = (role == "increments") & np.isclose(last, edge)
        part.values["age"] = np.where(rings > 0, rings - reaches_edge, np.nan)
        journal.notes.append(
            Note.remark(
                "age_from_annuli",
                "{file} has no age column, so age is the number of annuli.",
                file=part.name,
            )
        )
    age = np.floor(part.values["age"])
    ends_at_edge = (rings == age + 1) | (
        (rings == age) & (role == "increments") & (not edge_header)
    )
    edge = np.where(np.isnan(edge) & ends_at_edge, last, edge)
    if np.isnan(edge).all():
        journal.notes.append(
            Note.remark(
                "no_edge",
                "{file} has no radius at capture. Name its column with {--column:edge=NAME}.",
                file=part.name,
            )
        )
    is_off = (rings > 0) & ((rings > age + 1) | ((rings < age) & (rings < radii.shape[1])))
    journal.suspect(part.table, part.header("age"), is_off, "not the number of annuli", KEPT)
    radii[np.arange(1, radii.shape[1] + 1) > age[:, None]] = np.nan
    used = np.flatnonzero(~np.isnan(radii).all(axis=0)).max(initial=0) + 1
    part.radii, part.values["edge"] = radii[:, :used], edge


def _measurements(
    part: SurveyTable, headers: list[str], in_order: bool, journal: Journal
) -> Floats:
    """Put each column at its annulus, so that a skipped header leaves a gap."""
    meanings = [meaning_of(header) for header in headers]
    numbers = [meaning.number if meaning else -1 for meaning in meanings]
    if in_order or len(set(numbers)) < len(numbers) or max(numbers) < 1 or min(numbers) < 0:
        numbers = list(range(1, len(headers) + 1))
    values = np.full((len(part), max(numbers)), np.nan)
    for number, header in zip(numbers, headers, strict=True):
        if number:
            values[:, number - 1] = clean_numbers(part, header, "", journal).values
    return values
