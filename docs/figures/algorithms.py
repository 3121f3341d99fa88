"""Draw the pictures of docs/algorithms.md from the sample scene. GDAL_DRIVER_PATH must be set."""
import json
import shlex
from pathlib import Path
from typing import Any, Iterator

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from osgeo import gdal

from render import Sheet, save
from terrain import hillshade

ROOT = Path(__file__).resolve().parents[2]
DEM = ROOT / "data" / "scene" / "dem.tif"
WINDOW = (500900, 5001250, 501500, 5001700)
AREA, ROAD = "/vsimem/area.geojson", "/vsimem/road.geojson"
INCHES = 12

REGULAR = "ZONE_GAP=10mm LENGTH=5mm"
TREES = "SYMBOLS=tree SIZE=2.6mm SPACING=4.4mm GEOMETRY=shapes COLOR=#2e6b30"
BEDS = "'COURSES=line joint, line dash, line dot' SPACING=2.2mm"
STONES = f"SIZE=0.7mm DEM=FFC,METHOD=eroded,FACTOR=8:{shlex.quote(str(DEM))}"

# For each pattern, the captions and options of its panels.
STEPS = {
    "marsh": [("zones in columns", f"{REGULAR} LENGTH_SIGMA=0 OFFSET_SIGMA=0"),
              ("lines displaced", f"{REGULAR} LENGTH_SIGMA=0"), ("lengths varied", REGULAR)],
    "points": [("a grid", f"{TREES} JITTER=0"), ("displaced, with conflicts solved", TREES),
               ("clear of a road", f"{TREES} AVOID={ROAD} AVOID_DISTANCE=1mm")],
    "crossbed": [("three series across the polygon", "METHOD=whole"),
                 ("regular troughs", "METHOD=troughs SPACING_SIGMA=0 CENTER_SIGMA=0"),
                 ("with wandering centres", "METHOD=troughs SPACING_SIGMA=0.35mm CENTER_SIGMA=0.4mm")],
    "courses": [("a strict cycle", f"{BEDS} JITTER=0"), ("varied", f"{BEDS} JITTER=1"),
                ("turned", f"{BEDS} JITTER=1 ANGLE=20")],
    "pack": [(f"{count} motifs", f"COUNT={count} N=6 GEOMETRY=shapes") for count in (5, 50, 1000)],
    "scree": [("plain stones", "SIZE=0.7mm"), ("thinned and shrunk by the light", f"{STONES} GULLIES=NO"),
              ("with strings in the gullies", STONES)],
    "fill": [("parts drawn over each other", "PRESET=wooded_swamp MARK_DISTANCE=none"),
             ("the lines avoid the trees", "PRESET=wooded_swamp MARK_DISTANCE=0.5mm"),
             ("both avoid a road",
              f"PRESET=wooded_swamp MARK_DISTANCE=0.5mm AVOID={ROAD} AVOID_DISTANCE=1mm")],
    "outline": [(f"DETAIL={metres}m", f"DIMENSION=1.25 MAX_OFFSET=25m DETAIL={metres}m LINE_WIDTH=0.2mm")
                for metres in (120, 30, 3)],
}


def write_sources() -> None:
    ring = [(40, 90), (250, 25), (520, 60), (570, 260), (450, 420), (230, 380), (60, 400), (40, 90)]
    road = [(x, 210 + 70 * np.sin(x / 110)) for x in range(0, 601, 15)]
    for path, kind, points in ((AREA, "Polygon", ring), (ROAD, "LineString", road)):
        placed = (np.array(points) + WINDOW[:2]).tolist()
        geometry = {"type": kind, "coordinates": [placed] if kind == "Polygon" else placed}
        gdal.FileFromMemBuffer(path, json.dumps({
            "type": "FeatureCollection", "crs": {"type": "name", "properties": {"name": "EPSG:32633"}},
            "features": [{"type": "Feature", "properties": {}, "geometry": geometry}]}))


def panels(name: str, captions: list[str]) -> Iterator[Any]:
    """Axes side by side. The picture is saved once the caller has drawn on all of them."""
    width = 1 / len(captions)
    height = INCHES * width * 0.75
    figure = Figure(figsize=(INCHES, height + 0.35), dpi=110)
    for index, caption in enumerate(captions):
        share = height / (height + 0.35)
        figure.text((index + 0.5) * width, 0.03, caption, ha="center", size=12)
        yield figure.add_axes((index * width, 1 - share, width, share))
    save(figure, str(ROOT / "docs" / "img" / f"how-{name}.png"))


def sheet_on(axes: Any, with_road: bool) -> Sheet:
    sheet = Sheet(axes, WINDOW, INCHES / 3)
    area, road = gdal.OpenEx(AREA), gdal.OpenEx(ROAD)
    sheet.draw_plain(area.GetLayer(0), "#c9c2b2", 0.7, "#f8f6ee")
    if with_road:
        sheet.draw_plain(road.GetLayer(0), "#a0522d", 2)
    return sheet


def draw_marks(sheet: Sheet, pattern: str, options: str) -> None:
    marks = gdal.OpenEx(f"FRACTMAP:{pattern}:{AREA}", gdal.OF_VECTOR,
                        open_options=["SCALE=10000", *shlex.split(options)])
    sheet.draw_styled(marks.GetLayer(0))


def draw_windows() -> None:
    x, y = WINDOW[:2]
    windows = {"#c0392b": (x + 20, y + 130, x + 330, y + 430), "#1f6fb0": (x + 230, y + 15, x + 585, y + 300)}
    shown: list[list[str]] = [[], ["#c0392b"], ["#c0392b", "#1f6fb0"]]
    for index, axes in enumerate(panels("windows", ["the whole polygon", "one window, read alone",
                                                    "a second window agrees with it"])):
        sheet = sheet_on(axes, False)
        if not shown[index]:
            draw_marks(sheet, "points", TREES)
        for order, color in enumerate(shown[index]):
            x0, y0, x1, y1 = sheet.window = windows[color]
            draw_marks(sheet, "points", f"{TREES} COLOR={color}")
            # A broad pen under a narrow one shows that two marks coincide.
            axes.collections[-1].set_linewidth(2.2 if order + 1 < len(shown[index]) else 0.8)
            axes.add_patch(Rectangle((x0, y0), x1 - x0, y1 - y0, fill=False, color=color, linestyle="--"))


def draw_terrain() -> None:
    steps = {"the source's cells": "", "PART=smooth": "PART=smooth,FACTOR=16", "eroded, FACTOR=4": "FACTOR=4",
             "eroded, FACTOR=16": "FACTOR=16"}
    for axes, options in zip(panels("terrain", list(steps)), steps.values()):
        dem = gdal.Open(f"FFC,METHOD=eroded,ROUGHNESS=2,{options}:{DEM}" if options else str(DEM))
        factor = dem.RasterXSize // 100
        heights = dem.ReadAsArray(30 * factor, 4 * factor, 20 * factor, 15 * factor)
        axes.imshow(hillshade(heights, 30 / factor), cmap="gray", vmin=0.1, vmax=1, interpolation="nearest")
        axes.set_axis_off()


def main() -> None:
    write_sources()
    for pattern, steps in STEPS.items():
        for axes, (_, options) in zip(panels(pattern, [caption for caption, _ in steps]), steps):
            draw_marks(sheet_on(axes, ROAD in options), pattern, options)
    draw_windows()
    draw_terrain()


if __name__ == "__main__":
    main()
