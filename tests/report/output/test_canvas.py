"""The quick axes draw what matplotlib's own do."""

import io
import re

import numpy as np
import pytest
from matplotlib.axes import Axes
from matplotlib.image import imread

from yearclass.report.output import canvas, style
from yearclass.report.output.blocks import Plot


def curve(ax):
    ax.plot([0, 0.5, 1], [-3, 1200, 800], label="A lake")
    ax.set(xlabel="Length", ylabel="Fish", title="2024", xlim=(0, 1))
    ax.legend()


def logarithmic(ax):
    curve(ax)
    ax.set_ylim(0.5, 3000)
    style.log_y(ax)


def named_rows(ax):
    ax.barh([0, 1, 2], [1e7, 3e7, 2e7])
    ax.set_yticks(range(3), ["Mill", "Two\nlines", ""], size=7)
    ax.tick_params(axis="y", length=0)
    ax.set(ylim=(2.5, -0.5), xlabel="Eggs", ylabel="Lake")


def bare(ax):
    ax.plot([1e-9, 3e-9])
    ax.tick_params(labelbottom=False)
    ax.set(xlabel="Rate", ylabel="Density", yticks=[])


def tiny_numbers(ax):
    ax.plot([1e-9, 3e-9])


@pytest.mark.parametrize("draw", [curve, logarithmic, named_rows, bare, tiny_numbers])
def test_every_pixel_is_as_with_ordinary_axes(draw, monkeypatch):
    plot = Plot("any", "", draw)
    quick = imread(io.BytesIO(style.render(plot, "png", 72)))
    monkeypatch.setattr(canvas, "PlainAxes", Axes)
    np.testing.assert_array_equal(quick, imread(io.BytesIO(style.render(plot, "png", 72))))


def test_each_text_stands_where_matplotlib_would_put_it(monkeypatch):
    def saved(figure, dpi):
        figure.savefig(buffer := io.BytesIO(), format="svg", dpi=dpi)
        return buffer.getvalue()

    plot = Plot("any", "", curve)
    quick = re.findall(rb"<text.*</text>", style.render(plot))
    monkeypatch.setattr(canvas, "PlainAxes", Axes)
    monkeypatch.setattr(canvas, "svg_of", saved)
    assert len(quick) > 10
    assert quick == re.findall(rb"<text.*</text>", style.render(plot))
