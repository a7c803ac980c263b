"""Every metric of the estimates table, in the order of its rows."""

from collections.abc import Iterable

from yearclass.outputs.base import Column, Metric

_DECLARED = (
    Metric("n", Column("Fish caught", "count")),
    Metric("cpue", Column("Catch rate, CPUE", digits=1)),
    Metric("psd_q", Column("Share of quality length, PSD", digits=0)),
    Metric("psd_p", Column("Share of preferred length, PSD-P", digits=0)),
    Metric("psd_m", Column("Share of memorable length, PSD-M", digits=0)),
    Metric("psd_t", Column("Share of trophy length, PSD-T", digits=0)),
    Metric("wr", Column("Relative weight, Wr", digits=0)),
    Metric("wr_slope", Column("Trend of Wr with length", digits=1)),
    Metric("lw_intercept", Column("Weight-length intercept", digits=3)),
    Metric("lw_slope", Column("Weight-length slope", digits=3)),
    Metric("linf", Column("Asymptotic length, L∞", "length")),
    Metric("k", Column("Growth coefficient, K", digits=3)),
    Metric("t0", Column("t₀ (years)")),
    Metric("age_at_quality", Column("Age at quality length", digits=1)),
    Metric("age_at_preferred", Column("Age at preferred length", digits=1)),
    Metric("l50", Column("Length at which half are mature", "length")),
    Metric("max_age", Column("Maximum age", "count")),
    Metric("z", Column("Instantaneous total mortality, Z")),
    Metric("a", Column("Total annual mortality, A", "percent")),
    Metric("z_legal", Column("Total mortality of legal fish, Z")),
    Metric("m", Column("Instantaneous natural mortality, M")),
    Metric("cm", Column("Conditional natural mortality, cm")),
    Metric("f", Column("Instantaneous fishing mortality, F")),
    Metric("cf", Column("Conditional fishing mortality, cf")),
    Metric("u", Column("Exploitation, u", "percent")),
    Metric("v", Column("Dying naturally each year, v", "percent")),
    Metric("rvi", Column("Recruitment variability index, RVI")),
    Metric("rcd", Column("Recruitment coefficient of determination, RCD")),
    Metric("back_calculated_linf", Column("L∞ from back-calculated lengths", "length")),
    Metric("back_calculated_k", Column("K from back-calculated lengths", digits=3)),
    Metric("back_calculated_t0", Column("t₀ from back-calculated lengths (years)")),
    Metric("rgi", Column("Relative growth index, RGI", digits=0)),
    Metric("share_female", Column("Share of females", "percent")),
)
METRICS = {metric.name: metric.column for metric in _DECLARED}
"""The label, unit and digits of each metric, by its name."""


def in_order(names: Iterable[str]) -> list[str]:
    """Return metrics in the order of the table. One that is not declared is a ValueError."""
    return sorted(names, key=list(METRICS).index)
