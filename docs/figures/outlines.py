"""Draw the pictures of docs/outlines.md from Natural Earth data.

Usage: outlines.py REAL_DATA_FOLDER, with GDAL_DRIVER_PATH set.
"""
import math
import sys
from pathlib import Path
from typing import Any, Sequence

from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from osgeo import gdal
from render import Window, features_of, paths_of

IMAGES = Path(__file__).resolve().parent.parent / "img"
LAND = ["#e9e2c9", "#d5e3c4", "#f0d9c4", "#dcd6e6", "#f3ecb8"]


def draw(axes: Any, source: str, options: Sequence[str], window: Window) -> None:
    dataset = gdal.OpenEx(source, gdal.OF_VECTOR, open_options=list(options))
    for (_, geometry), color in zip(features_of(dataset.GetLayer(0), window), LAND):
        rings = list(paths_of(geometry))
        axes.add_collection(PolyCollection(rings, facecolors=color, linewidths=0))
        axes.add_collection(LineCollection(rings, colors="#22303c", linewidths=0.6))
    axes.set(xlim=window[0::2], ylim=window[1::2], xticks=[], yticks=[], facecolor="#e6f0f6",
             aspect=1 / math.cos(math.radians((window[1] + window[3]) / 2)))


def britain(data: Path) -> None:
    source, coded = str(data / "coast/britain_ne10m.gpkg"), "/vsimem/britain.fmc"
    gdal.VectorTranslate(coded, source, format="FMC")
    panels: list[tuple[str, str, list[str]]] = [
        ("Original", source, []), ("Bare chain", coded, ["DETAIL=0"]), ("Regenerated", coded, [])]
    figure = Figure(figsize=(9, 8.2), layout="constrained")
    whole, close = figure.subplots(2, 3, height_ratios=[1.8, 1])
    for column, (title, name, options) in enumerate(panels):
        whole[column].set_title(title)
        draw(whole[column], name, options, (-6.6, 49.7, 2.1, 58.9))
        draw(close[column], name, options, (-6.5, 55.2, -3.3, 57))
    figure.savefig(IMAGES / "fmc-britain.png", dpi=100)


def dimensions(data: Path) -> None:
    source = str(data / "poly/ne_50m_countries.gpkg")
    window = (5.6, 49.1, 7.1, 50.4)  # Luxembourg
    figure = Figure(figsize=(10, 3.6), layout="constrained")
    for axes, dimension in zip(figure.subplots(1, 4), [1, 1.1, 1.2, 1.4]):
        axes.set_title(f"DIMENSION={dimension}")
        draw(axes, f"FRACTMAP:outline:{source}", [f"DIMENSION={dimension}", "DETAIL=600m"], window)
    figure.savefig(IMAGES / "outline-dimensions.png", dpi=100)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    britain(Path(sys.argv[1]))
    dimensions(Path(sys.argv[1]))
