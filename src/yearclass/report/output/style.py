"""The look of every figure, and turning a Plot into a file."""

import io
import threading
import warnings
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from yearclass.report.output.blocks import Plot

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's colour-blind-safe palette. Series differ in dash too, for grey printing.
BLUE, VERMILION, SKY, BLACK = "#0072B2", "#D55E00", "#56B4E9", "#000000"
PALETTE = (BLUE, VERMILION, "#009E73", "#CC79A7", "#E69F00", SKY, BLACK)
GREY = "#6b6b6b"
DASHES = ("-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)))
MAX_VECTOR_POINTS = 400

_RC: Any = {
    "font.size": 9.5,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Arial"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9.5,
    "axes.titley": 1.0,
    "axes.formatter.useoffset": False,
    "legend.frameon": False,
    "legend.fontsize": 8.5,
    "lines.linewidth": 1.7,
    "text.parse_math": False,  # a lake called $x$ is text
    "text.hinting": "no_hinting",
    "svg.fonttype": "none",
    "svg.hashsalt": "yearclass",
    "pdf.fonttype": 42,
}
_NO_DATES: dict[str, dict[str, Any]] = {"pdf": {"CreationDate": None}}
_MARGIN_INCHES = {"left": 0.72, "right": 0.16, "bottom": 0.55, "top": 0.28}
_DRAWING = threading.Lock()  # matplotlib's settings are global


def series_style(index: int) -> dict[str, Any]:
    """Return the colour and dash of the index-th line of a figure."""
    return {"color": PALETTE[index % len(PALETTE)], "linestyle": DASHES[index % len(DASHES)]}


def band(ax: "Axes", x: ArrayLike, lower: ArrayLike, upper: ArrayLike, color: str = BLUE) -> None:
    """Shade an interval around a line."""
    ax.fill_between(x, lower, upper, color=color, alpha=0.15, linewidth=0)


def dots(ax: "Axes", x: Any, y: Any, color: str = BLUE, label: str | None = None) -> None:
    """Plot individual fish; thousands become one picture, which keeps the file small."""
    many = len(x) > MAX_VECTOR_POINTS
    style: dict[str, Any] = {"markersize": 3, "markeredgewidth": 0, "alpha": 0.3 if many else 0.5}
    ax.plot(x, y, "o", color=color, label=label, rasterized=many, **style)


def steps(ax: "Axes", heights: ArrayLike, edges: ArrayLike, **look: Any) -> None:
    """Draw a histogram, as `Axes.stairs` does but for its search of each step for a curve."""
    from matplotlib.patches import StepPatch

    patch = StepPatch(heights, edges, **look)
    ax.add_artist(patch)
    patch.sticky_edges.y.append(0)
    ax.update_datalim(patch.get_path().vertices)
    ax.autoscale()


def whole_ticks(ax: "Axes") -> None:
    """Put the x ticks on whole numbers, as for ages and years."""
    from matplotlib.ticker import MaxNLocator

    ax.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))


def log_y(ax: "Axes") -> None:
    """Make the y axis logarithmic, with plain numbers (math text is off)."""
    from matplotlib.ticker import FuncFormatter, NullLocator

    ax.set_yscale("log")
    ax.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,g}"))
    ax.yaxis.set_minor_locator(NullLocator())


def render(plot: Plot, file_format: str = "svg", dpi: int | None = None) -> bytes:
    """Draw a plot as svg, pdf or png."""
    import matplotlib
    from matplotlib.figure import Figure

    from yearclass.report.output import canvas

    width, height = plot.size
    with _DRAWING, matplotlib.rc_context(_RC), warnings.catch_warnings():
        # In SVG the browser supplies any letter that the bundled font lacks.
        warnings.filterwarnings("ignore", message="Glyph .* missing from font")
        figure = Figure(figsize=plot.size)
        figure.subplots_adjust(
            left=_MARGIN_INCHES["left"] / width,
            right=1 - _MARGIN_INCHES["right"] / width,
            bottom=_MARGIN_INCHES["bottom"] / height,
            top=1 - _MARGIN_INCHES["top"] / height,
            wspace=0.32,
            hspace=0.42,
        )
        kind = {"axes_class": canvas.PlainAxes}
        plot.draw(*figure.subplots(*plot.panels, squeeze=False, subplot_kw=kind).flat)
        if file_format == "svg":
            return canvas.svg_of(figure, dpi or 170)
        buffer, metadata = io.BytesIO(), _NO_DATES.get(file_format)
        figure.savefig(buffer, format=file_format, dpi=dpi or 300, metadata=metadata)
    return buffer.getvalue()
