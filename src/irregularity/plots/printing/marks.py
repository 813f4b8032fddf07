"""Drawing each kind of mark with matplotlib, in sizes and colours that follow ``rcParams``."""

from collections.abc import Callable, Mapping
from typing import Any, cast

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import ListedColormap, Normalize, to_rgba
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.patches import Patch
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, offset_copy

from irregularity.plots import theme
from irregularity.plots.description import ColourScale, Columns, Mark
from irregularity.plots.printing import text

MAX_VECTOR_POINTS = 3000  # a mark with more is rasterised, which keeps a vector file small
# These sizes in pixels are drawn at the line width, marker size and legend font size of rcParams.
STANDARD_LINE_WIDTH = 2
STANDARD_MARKER_SIZE = 7
STANDARD_FONT_SIZE = 12
DASHES = {"solid": "-", "dashed": "--", "dotted": ":", "dashdot": "-."}
HATCHES = {"/": "/////", "\\": "\\\\\\\\\\", "x": "xxxxx", ".": "....."}
Z_ORDERS = {"underlay": 1.6, "glyph": 2.0, "guide": 2.6}  # grid lines are at 1.5, and axes at 2.5
# Each marker's symbol, and the factor that makes it look as large as a circle.
MARKERS = {
    "circle": ("o", 1.0),
    "square": ("s", 0.9),
    "triangle": ("^", 1.05),
    "inverted_triangle": ("v", 1.05),
    "diamond": ("D", 0.75),
    "cross": ("+", 1.1),
    "x": ("x", 0.85),
    "dash": ("_", 1.0),
}
SUPPORTED_STYLES = {
    "alpha", "angle", "background_fill_color", "color", "fill_alpha", "fill_color", "hatch_color",
    "hatch_pattern", "hatch_scale", "level", "line_alpha", "line_color", "line_dash", "line_join",
    "line_width", "marker", "name", "scale", "size", "text_align", "text_baseline", "text_color",
    "text_font_size", "text_font_style", "text_line_height", "x_offset", "y_offset",
}  # fmt: skip


def colour_map(skipped: int = 0) -> dict[str, Any]:
    """Map the library's colours to those of ``rcParams``, leaving out the first ``skipped``.

    matplotlib's default cycle is not safe for colour blindness, so ours replaces it.
    """
    cycle = mpl.rcParams["axes.prop_cycle"]
    colours = list(theme.COLOURS)
    if cycle != mpl.rcParamsDefault["axes.prop_cycle"]:
        colours = cycle.by_key().get("color", colours)
    mapping = {
        ours: colours[(index + skipped) % len(colours)] for index, ours in enumerate(theme.COLOURS)
    }
    mapping[theme.INK] = mapping[theme.BLUE] if skipped else mpl.rcParams["text.color"]
    return mapping


def mappable(scale: ColourScale) -> ScalarMappable:
    """Return matplotlib's form of a colour scale. The usual palette follows ``image.cmap``."""
    colours = None if scale.palette is theme.SEQUENTIAL else ListedColormap(list(scale.palette))
    return ScalarMappable(Normalize(scale.low, scale.high), colours)


class Style:
    """The style of a mark, translated from bokeh's names and pixels."""

    def __init__(self, style: Mapping[str, Any], colours: Mapping[str, Any]) -> None:
        if unknown := set(style) - SUPPORTED_STYLES:
            raise NotImplementedError(f"The styles {sorted(unknown)} cannot be printed.")
        self.values = style
        self._colours = colours
        self.z_order = Z_ORDERS[style.get("level", "glyph")]
        pixels = style.get("line_width", 1)
        self.line_width = mpl.rcParams["lines.linewidth"] * pixels / STANDARD_LINE_WIDTH

    def colour(self, part: str) -> Any:
        """Return the colour of the "line", "fill", "hatch" or "text", with its opacity."""
        colour = self.values.get(f"{part}_color", self.values.get("color", theme.BLUE))
        if colour is None:
            return "none"
        alpha = self.values.get(f"{part}_alpha", self.values.get("alpha", 1.0))
        return to_rgba(self._colours.get(colour, colour), alpha)

    def stroke(self) -> dict[str, Any]:
        """Return the keywords for a line."""
        dash = DASHES[self.values.get("line_dash", "solid")]
        return {"color": self.colour("line"), "linewidth": self.line_width, "linestyle": dash}


def _line(ax: Axes, columns: Columns, style: Style) -> Artist:
    x, y = columns["x"], columns["y"]
    return ax.plot(x, y, marker="", zorder=style.z_order, **style.stroke())[0]


def _scatter(ax: Axes, columns: Columns, style: Style) -> Artist:
    symbol, factor = MARKERS[style.values.get("marker", "circle")]
    rotation = Affine2D().rotate(style.values.get("angle", 0.0))
    pixels = factor * style.values.get("size", 4)
    return ax.plot(
        columns["x"],
        columns["y"],
        linestyle="none",
        marker=MarkerStyle(symbol, transform=rotation) if "angle" in style.values else symbol,
        markersize=mpl.rcParams["lines.markersize"] * pixels / STANDARD_MARKER_SIZE,
        color=style.colour("line"),
        markerfacecolor=style.colour("fill"),
        markeredgecolor=style.colour("line"),
        markeredgewidth=style.line_width,
        zorder=style.z_order,
        rasterized=len(columns["x"]) > MAX_VECTOR_POINTS,
    )[0]


def _strokes(ax: Axes, ends: tuple[Any, ...], style: Style, transform: Any) -> Artist:
    """Draw a straight line from each (x0, y0) to (x1, y1)."""
    segments = np.stack(np.broadcast_arrays(*ends), axis=-1).reshape(-1, 2, 2)
    lines = LineCollection(
        list(segments), transform=transform, zorder=style.z_order, **style.stroke()
    )
    lines.set_rasterized(len(segments) > MAX_VECTOR_POINTS)
    ax.add_collection(lines, autolim=False)
    return Line2D([], [], marker="", **style.stroke())


def _segment(ax: Axes, columns: Columns, style: Style) -> Artist:
    ends = tuple(columns[name] for name in ("x0", "y0", "x1", "y1"))
    return _strokes(ax, ends, style, ax.transData)


def _vspan(ax: Axes, columns: Columns, style: Style) -> Artist:
    return _strokes(ax, (columns["x"], 0, columns["x"], 1), style, ax.get_xaxis_transform())


def _hspan(ax: Axes, columns: Columns, style: Style) -> Artist:
    return _strokes(ax, (0, columns["y"], 1, columns["y"]), style, ax.get_yaxis_transform())


def _rectangles(ax: Axes, sides: tuple[Any, ...], style: Style, transform: Any) -> Artist:
    left, right, bottom, top = np.broadcast_arrays(*sides)
    corners = np.stack([left, bottom, right, bottom, right, top, left, top], axis=-1)
    fill = {"facecolor": style.colour("fill")}
    looks = [fill | {"edgecolor": style.colour("line"), "linewidth": style.line_width}]
    if pattern := style.values.get("hatch_pattern"):
        # Older matplotlib hatches in the edge's colour, so the hatching is a layer of its own.
        hatching = {"hatch": HATCHES[pattern], "edgecolor": style.colour("hatch"), "linewidth": 0}
        looks.append({"facecolor": "none"} | hatching)
    for look in looks:
        rectangles = PolyCollection(
            list(corners.reshape(-1, 4, 2)), transform=transform, zorder=style.z_order, **look
        )
        rectangles.set_rasterized(len(left) > MAX_VECTOR_POINTS)
        ax.add_collection(rectangles, autolim=False)
    return Patch(**looks[-1] | fill)


def _quad(ax: Axes, columns: Columns, style: Style) -> Artist:
    sides = tuple(columns[name] for name in ("left", "right", "bottom", "top"))
    return _rectangles(ax, sides, style, ax.transData)


def _vstrip(ax: Axes, columns: Columns, style: Style) -> Artist:
    return _rectangles(ax, (columns["x0"], columns["x1"], 0, 1), style, ax.get_xaxis_transform())


def _varea(ax: Axes, columns: Columns, style: Style) -> Artist:
    look = {"facecolor": style.colour("fill"), "linewidth": 0}
    band = ax.fill_between(columns["x"], columns["y1"], columns["y2"], zorder=style.z_order, **look)
    band.set_rasterized(len(columns["x"]) > MAX_VECTOR_POINTS)
    return Patch(**look)


def _image(ax: Axes, columns: Columns, style: Style) -> Artist:
    left, bottom, width, height = (float(columns[name][0]) for name in ("x", "y", "dw", "dh"))
    scale = style.values["scale"]
    return ax.imshow(
        columns["image"][0],
        cmap=mappable(scale).get_cmap(),
        vmin=scale.low,
        vmax=scale.high,
        extent=(left, left + width, bottom, bottom + height),
        origin="lower",
        aspect="auto",
        interpolation="nearest",
        zorder=style.z_order,
    )


GLYPHS: dict[str, Callable[[Axes, Columns, Style], Artist]] = {
    "line": _line,
    "scatter": _scatter,
    "segment": _segment,
    "vspan": _vspan,
    "hspan": _hspan,
    "quad": _quad,
    "vstrip": _vstrip,
    "varea": _varea,
    "image": _image,
}


def draw(ax: Axes, mark: Mark, colours: Mapping[str, Any]) -> Artist:
    """Draw any mark but text, and return an artist that can stand for it in a legend."""
    return GLYPHS[mark.glyph](ax, mark.columns, Style(mark.style, colours))


def draw_text(ax: Axes, mark: Mark, colours: Mapping[str, Any]) -> list[Text]:
    """Draw the labels of a text mark whose positions are within the axes' limits."""
    style = mark.style
    legend_size = text.font_of_size(mpl.rcParams["legend.fontsize"]).get_size_in_points()
    points_per_pixel = legend_size / STANDARD_FONT_SIZE
    look = {
        "color": Style(style, colours).colour("text"),
        "fontsize": points_per_pixel * min(int(style["text_font_size"].removesuffix("px")), 14),
        "fontweight": "bold" if style.get("text_font_style") == "bold" else "normal",
        "horizontalalignment": style["text_align"],
        "verticalalignment": style["text_baseline"].replace("middle", "center"),
        "rotation": np.degrees(style.get("angle", 0.0)),
        "transform": offset_copy(
            ax.transData,
            cast(Figure, ax.figure),
            x=points_per_pixel * style.get("x_offset", 0),
            y=-points_per_pixel * style.get("y_offset", 0),  # bokeh's offset is downward
            units="points",
        ),
    }
    if background := style.get("background_fill_color"):
        look["bbox"] = {"facecolor": background, "edgecolor": "none", "pad": 0.5}
    (left, right), (bottom, top) = sorted(ax.get_xlim()), sorted(ax.get_ylim())
    return [
        ax.text(x, y, str(label), **look, **text.PLAIN)
        for x, y, label in zip(*(mark.columns[name] for name in ("x", "y", "text")), strict=True)
        if left <= x <= right and bottom <= y <= top
    ]
