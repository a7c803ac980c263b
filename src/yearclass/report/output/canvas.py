"""Matplotlib's axes and SVG writer, less the work that a figure drawn once does not need.

The pictures are the same, in about half the time. In exchange, an axis has ticks on one side,
all alike and with level labels, and no minor ticks or grid.
"""

import io
from functools import cache, lru_cache, partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis, Tick, XAxis, YAxis
from matplotlib.backend_bases import RendererBase
from matplotlib.backends.backend_mixed import MixedModeRenderer
from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.offsetbox import OffsetBox
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Bbox

_POINTS_PER_INCH = 72
_NO_METADATA = dict.fromkeys(["Date", "Creator", "Format", "Type"])
_ROUNDING = 1e-10  # of an axis's length, within which a tick at its end still counts as on it


class _StampedAxis(Axis):
    """An axis that stamps one tick at each place.

    Matplotlib's own builds five artists for every tick, and lays them all out three times.
    """

    minorTicks: Any = ()

    def get_major_ticks(self, numticks: int | None = None) -> list[Tick]:
        return super().get_major_ticks(1)

    def set_clip_path(self, path: Any, transform: Any = None) -> None:
        """Only a grid is clipped."""

    def grid(self, *args: Any, **kwargs: Any) -> None:
        """There is none."""

    def draw(self, renderer: RendererBase) -> None:
        if not self.get_visible():
            return
        places, labels = self._ticks_in_view()
        taken = [self.axes.bbox, *self._stamp(renderer, places, labels)]
        self._place_label(Bbox.union(taken), renderer.points_to_pixels(1))
        self.label.draw(renderer)
        # The power of ten that very large or small numbers share.
        self.offsetText.set_text(self.get_major_formatter().get_offset())
        self.offsetText.draw(renderer)

    def _ticks_in_view(self) -> tuple[list[float], list[str]]:
        places = np.asarray(self.get_majorticklocs(), dtype=float)
        labels = self.get_major_formatter().format_ticks(list(places))
        low, high, *scaled = self.get_transform().transform([*self.get_view_interval(), *places])
        shares = (np.array(scaled) - low) / (high - low)
        shown = np.flatnonzero((shares >= -_ROUNDING) & (shares <= 1 + _ROUNDING))
        return [places[i] for i in shown], [labels[i] for i in shown]

    def _stamp(self, renderer: RendererBase, places: list[float], labels: list[str]) -> list[Bbox]:
        """Draw the ticks, and return the room that they take."""
        if not places:
            return []
        (tick,) = self.get_major_ticks()
        text, taken = tick.label1, []
        outermost = max(labels, key=partial(self._reach, text.get_fontproperties()))
        for place, label in zip(places, labels, strict=True):
            tick.update_position(place)
            text.set_text(label)
            text.draw(renderer)
            if label and label == outermost and text.get_visible():
                taken.append(text.get_window_extent(renderer))
        edge = [0.0] * len(places)
        tick.tick1line.set_data((places, edge) if isinstance(self, XAxis) else (edge, places))
        tick.tick1line.draw(renderer)
        length: Any = renderer.points_to_pixels(tick.get_tick_padding())
        return [*taken, self.axes.bbox.padded(length)]

    def _reach(self, font: FontProperties, label: str) -> float:
        """Return a number that is largest for the label that stands out furthest."""
        raise NotImplementedError

    def _place_label(self, taken: Bbox, point: Any) -> None:
        raise NotImplementedError


class _XAxis(_StampedAxis, XAxis):
    def _reach(self, font: FontProperties, label: str) -> float:
        return len(label.splitlines())

    def _place_label(self, taken: Bbox, point: Any) -> None:
        self.label.set_y(taken.y0 - self.labelpad * point)
        self.offsetText.set_y(taken.y0 - self.OFFSETTEXTPAD * point)


class _YAxis(_StampedAxis, YAxis):
    def _reach(self, font: FontProperties, label: str) -> float:
        return max(_measure(line, font.copy(), False)[0] for line in label.split("\n"))

    def _place_label(self, taken: Bbox, point: Any) -> None:
        self.label.set_x(taken.x0 - self.labelpad * point)
        self.offsetText.set_y(self.axes.bbox.y1 + self.OFFSETTEXTPAD * point)


class PlainAxes(Axes):
    """Axes with ticks on the left and at the bottom."""

    def _init_axis(self) -> None:  # the hook of matplotlib's guide to custom projections
        self.xaxis, self.yaxis = _XAxis(self, clear=False), _YAxis(self, clear=False)
        for side in ("bottom", "top"):
            self.spines[side].register_axis(self.xaxis)
        for side in ("left", "right"):
            self.spines[side].register_axis(self.yaxis)

    def draw(self, renderer: RendererBase) -> None:
        # A legend is boxes within boxes, and each level measures all those inside it again.
        legend = self.get_legend()
        for box in legend.findobj(OffsetBox) if legend else ():
            box.get_bbox = cache(box.get_bbox)  # type: ignore[method-assign]
        super().draw(renderer)


class _SvgWriter(RendererSVG):
    """Measures a text once for all figures, which repeat their numbers and labels."""

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: Any) -> Any:
        return _measure(s, prop.copy(), ismath)


_measure = lru_cache(maxsize=4096)(text_to_path.get_text_width_height_descent)


def svg_of(figure: Figure, dpi: int) -> bytes:
    """Return a figure as SVG; `dpi` is for its rasterized parts."""
    figure.set_dpi(_POINTS_PER_INCH)
    width, height = figure.get_size_inches()
    text = io.StringIO()
    size = width * _POINTS_PER_INCH, height * _POINTS_PER_INCH
    writer = _SvgWriter(*size, text, image_dpi=dpi, metadata=_NO_METADATA)
    renderer: Any = writer
    if any(part.get_rasterized() for ax in figure.axes for part in ax.get_children()):
        renderer = MixedModeRenderer(figure, width, height, dpi, writer)  # slows every call
    figure.draw(renderer)
    writer.finalize()
    return text.getvalue().encode()
