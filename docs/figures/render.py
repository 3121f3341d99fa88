"""Draw vector layers to a PNG by their OGR style strings.

Usage: render.py OUT.png PATTERNS [--under SOURCE]... [--window X0 Y0 X1 Y1] [--pixels N] [--oo NAME=VALUE]...
"""
import argparse
import math
import re
from collections import defaultdict
from typing import Any, Iterator, NamedTuple, Optional, Sequence

import numpy as np
from matplotlib.collections import EllipseCollection, LineCollection, PathCollection
from matplotlib.figure import Figure
from matplotlib.path import Path
from osgeo import gdal, ogr
from PIL import Image

gdal.UseExceptions()
Window = Sequence[float]  # x0, y0, x1, y1
THINNEST_POINTS = 0.3


class Look(NamedTuple):
    stroke: str
    width: float  # in CRS units
    fill: str
    round_caps: bool = False


def paths_of(geometry: Any) -> Iterator[Any]:
    """The vertices of each line and ring, with shells and holes running opposite ways."""
    if geometry.GetGeometryName() == "POLYGON":
        for i, ring in enumerate(geometry):
            points = np.array(ring.GetPoints())[:, :2]
            x, y = (points - points[0]).T
            yield points if (np.dot(x[:-1], y[1:]) > np.dot(x[1:], y[:-1])) == (i == 0) else points[::-1]
    elif geometry.GetGeometryCount():
        for part in geometry:
            yield from paths_of(part)
    elif geometry.GetPointCount():
        yield np.array(geometry.GetPoints())[:, :2]


def features_of(layer: Any, window: Window) -> Iterator[tuple[Any, Any]]:
    layer.SetSpatialFilterRect(*window)
    for feature in layer:
        geometry = feature.GetGeometryRef()
        if geometry:
            yield feature, geometry.GetLinearGeometry() if geometry.HasCurveGeometry() else geometry


def extent_of(dataset: Any) -> Window:
    extents = np.array([layer.GetExtent() for layer in layers_of(dataset)
                        if layer.GetFeatureCount(force=0) != 0] or [(0, 1, 0, 1)])
    return extents[:, 0].min(), extents[:, 2].min(), extents[:, 1].max(), extents[:, 3].max()


def layers_of(dataset: Any) -> list[Any]:
    layers = [dataset.GetLayer(i) for i in range(dataset.GetLayerCount())]
    return [layer for layer in layers if layer.GetGeomType() != ogr.wkbNone]


def crs_of(layer: Any) -> Any:
    """None also for the undefined geographic CRS, which a GeoPackage gives a layer that had none."""
    crs = layer.GetSpatialRef()
    return None if not crs or crs.GetName().startswith("Undefined") else crs


class Sheet:
    """A window of the ground, drawn on axes that are `inches` wide."""

    def __init__(self, axes: Any, window: Window, inches: float, aspect: float = 1) -> None:
        self.axes, self.window, self.aspect = axes, window, aspect
        self.points_per_unit = 72 * inches / (window[2] - window[0]) * aspect
        axes.set(xlim=window[0::2], ylim=window[1::2])
        axes.set_axis_off()

    def add(self, look: Look, shapes: list[list[Any]]) -> None:
        width = max(look.width * self.points_per_unit, THINNEST_POINTS)
        if look.fill != "none":
            paths = [Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))
                     for rings in shapes]
            self.axes.add_collection(PathCollection(paths, facecolors=look.fill, edgecolors="none"))
        if look.stroke != "none":
            self.axes.add_collection(LineCollection(
                [line for lines in shapes for line in lines], colors=look.stroke, linewidths=width,
                capstyle="round" if look.round_caps else "butt", joinstyle="round", snap=False))

    def draw_plain(self, layer: Any, stroke: str, points: float, fill: str = "none") -> None:
        shapes = [list(paths_of(geometry)) for _, geometry in features_of(layer, self.window)]
        closed = [s for s in shapes if s and all(len(p) > 3 and (p[0] == p[-1]).all() for p in s)]
        self.add(Look("none", 0, fill), closed)
        self.add(Look(stroke, points / self.points_per_unit, "none", True), shapes)

    def draw_styled(self, layer: Any) -> None:
        crs = crs_of(layer)
        metres = 1 if not crs else 111320 if crs.IsGeographic() else crs.GetLinearUnits()
        unit = {"g": 1, "mm": float(layer.GetMetadataItem("SCALE") or 25000) / 1000 / metres}
        shapes: dict[Look, list[list[Any]]] = defaultdict(list)
        # Markers of all colours stay in their order, or one group of a dot map would lie on top.
        markers: dict[bool, list[tuple[float, float, float, str]]] = defaultdict(list)
        for feature, geometry in features_of(layer, self.window):
            style = re.sub(r"\w+\([^)]*ogr-(brush|pen)-1[^)]*\);?", "", feature.GetStyleString() or "")
            color = re.search(r"#\w+", style)
            size = re.search(r"[ws]:([\d.]+)(mm|g)", style)
            ink, length = color[0] if color else "black", float(size[1]) * unit[size[2]] if size else 0
            if style.startswith("SYMBOL"):
                hollow = bool(re.search("ogr-sym-[2468]", style))
                markers[hollow].append((geometry.GetX(), geometry.GetY(), length, ink))
            else:
                filled = "BRUSH" in style
                stroke = "none" if filled and "PEN" not in style else ink
                look = Look(stroke, float(f"{length:.2g}"), ink if filled else "none", "cap:r" in style)
                shapes[look].append(list(paths_of(geometry)))
        for look, group in shapes.items():
            self.add(look, group)
        for hollow, dots in markers.items():
            x, y, across = np.array([dot[:3] for dot in dots]).T
            inks = [dot[3] for dot in dots]
            self.axes.add_collection(EllipseCollection(
                across * self.aspect, across, 0, units="xy", offsets=np.c_[x, y],
                transOffset=self.axes.transData, facecolors="none" if hollow else inks, edgecolors=inks,
                linewidths=max(0.1 * unit["mm"] * self.points_per_unit, THINNEST_POINTS) * hollow))


def new_sheet(window: Window, pixels: int, aspect: float = 1) -> tuple[Any, Sheet]:
    """A figure whose longer side has that many pixels."""
    height = aspect * (window[3] - window[1]) / (window[2] - window[0])
    inches = pixels / 100 / max(height, 1)
    figure = Figure(figsize=(max(inches, 0.1), max(inches * height, 0.1)), dpi=100)
    return figure, Sheet(figure.add_axes((0, 0, 1, 1)), window, inches, aspect)


def save(figure: Any, path: str) -> None:
    """Writes a PNG with a palette, which is a third of the size."""
    figure.savefig(path)
    Image.open(path).convert("RGB").quantize(64, method=Image.Quantize.FASTOCTREE).save(path, optimize=True)


def render(out: str, patterns: Any, under: Sequence[str], window: Optional[Window], pixels: int) -> None:
    if not window:
        x0, y0, x1, y1 = extent_of(patterns)
        margin = max(x1 - x0, y1 - y0, 1e-9) / 60
        window = x0 - margin, y0 - margin, x1 + margin, y1 + margin
    crs = crs_of(patterns.GetLayer(0))
    latitude = min(abs(window[1] + window[3]) / 2, 80) if crs and crs.IsGeographic() else 0
    figure, sheet = new_sheet(window, pixels, 1 / math.cos(math.radians(latitude)))
    for source in under:
        dataset = gdal.OpenEx(source, gdal.OF_VECTOR)
        for layer in layers_of(dataset):
            sheet.draw_plain(layer, "#a39a88", 0.5, "#f6f3ea")
    for layer in layers_of(patterns):
        sheet.draw_styled(layer)
    save(figure, out)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out")
    parser.add_argument("patterns")
    parser.add_argument("--under", action="append", default=[])
    parser.add_argument("--oo", action="append", default=[])
    parser.add_argument("--window", nargs=4, type=float)
    parser.add_argument("--pixels", type=int, default=1600)
    arguments = parser.parse_args()
    patterns = gdal.OpenEx(arguments.patterns, gdal.OF_VECTOR, open_options=arguments.oo)
    render(arguments.out, patterns, arguments.under, arguments.window, arguments.pixels)


if __name__ == "__main__":
    main()
