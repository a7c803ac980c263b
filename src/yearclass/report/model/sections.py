"""The report's sections on the population model."""

import pandas as pd

from yearclass.assessment.one_population import PopulationResult
from yearclass.outputs.base import Column
from yearclass.outputs.model import MODEL, MODEL_YEAR_CLASSES, NEXT_STUDY, PARAMETERS
from yearclass.report.model.figures import fit_plot, parts_plot
from yearclass.report.output.blocks import Block, Section, Table
from yearclass.report.output.display import Display, span

_COLUMNS = {
    "label": Column("", "text"),
    "value": Column("Estimate", "figure"),
    "interval": Column("95% interval", "figure"),
    **MODEL.pick("prior_share"),
}


def model_sections(result: PopulationResult, display: Display) -> list[Section]:
    """Return what further studies would be worth, and how the model fits; none without a fit."""
    tables, fit = result.state.ledger.tables, result.diagnostics
    if MODEL.name not in tables:
        return []
    blocks: list[Block] = []
    if fit:
        blocks += [
            fit_plot(fit, display),
            parts_plot(fit, tables[MODEL_YEAR_CLASSES.name], display),
        ]
    blocks.append(_parameter_table(tables[MODEL.name], display))
    sections = [Section("The population model", blocks)]
    if NEXT_STUDY.name in tables:
        note = (
            "Each row is the doubt to expect after that study alone. Tags are on legal fish, "
            "a third with a high reward. The further survey repeats the last, a year later."
        )
        table = Table("", tables[NEXT_STUDY.name], NEXT_STUDY.columns, note)
        sections.insert(0, Section("What to measure next", [table]))
    return sections


def _parameter_table(parameters: pd.DataFrame, display: Display) -> Table:
    rows = []
    for name, estimate, lower, upper, prior_share, gear in parameters.to_numpy().tolist():
        column = PARAMETERS[name]
        label = display.label(f"{column.label}, {gear}" if gear else column.label, column.kind)
        interval = span(display.cell(lower, column), display.cell(upper, column))
        rows.append((label, display.cell(estimate, column), interval, prior_share))
    note = "The last column is the share of what is known that was assumed rather than measured."
    return Table("Parameters", pd.DataFrame(rows, columns=list(_COLUMNS)), _COLUMNS, note)
