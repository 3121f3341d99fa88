"""Draw every preset and symbol: gallery.py, with GDAL_DRIVER_PATH set. Writes docs/img/gallery-*.png."""
import csv
import json
import math
import re
from pathlib import Path
from typing import Sequence

from matplotlib.figure import Figure
from osgeo import gdal

from render import Sheet, layers_of, save

ROOT = Path(__file__).resolve().parents[2]
WIDTH, HEIGHT = 600, 400  # metres: 60 by 40 mm at 1:10,000
INCHES, COLUMNS = 3.0, 4
SWATCH = "/vsimem/swatch.geojson"
COURSES = ["dash", "dash:4 dot dot dot", "ticked dash", "line slant", "line joint:1.8 ring", "wave dot",
           "line joint, line dash, dot", "line pinch shell", "line swell joint", "loose dot clast",
           "bold dash, height:3 wiggle"]
Panel = tuple[str, str, list[str]]  # caption, dataset, open options


def write_swatch() -> None:
    def squared(value: float) -> float:
        return math.copysign(abs(value) ** 0.45, value)

    ring = [[WIDTH / 2 * (1 + 0.95 * squared(math.cos(t))),
             HEIGHT / 2 * (1 + (0.9 + 0.04 * math.sin(5 * t)) * squared(math.sin(t)))]
            for t in (i * math.tau / 90 for i in range(90))]
    gdal.FileFromMemBuffer(SWATCH, json.dumps({
        "type": "FeatureCollection", "crs": {"type": "name", "properties": {"name": "EPSG:32633"}},
        "features": [{"type": "Feature", "properties": {},
                      "geometry": {"type": "Polygon", "coordinates": [ring + ring[:1]]}}]}))


def recipe_on_swatch(name: str) -> str:
    recipe = json.loads((ROOT / "data" / "recipes" / f"{name}.fractmap").read_text())
    path = f"/vsimem/{name}.fractmap"
    gdal.FileFromMemBuffer(path, json.dumps({**recipe, "source": SWATCH, "where": None}))
    return path


def draw(name: str, panels: Sequence[Panel]) -> None:
    rows = math.ceil(len(panels) / COLUMNS)
    figure = Figure(figsize=(COLUMNS * INCHES, rows * INCHES * 0.77), dpi=130)
    outline = gdal.OpenEx(SWATCH)
    for i, (caption, source, options) in enumerate(panels):
        axes = figure.add_axes((i % COLUMNS / COLUMNS, 1 - (i // COLUMNS + 1) / rows, 1 / COLUMNS,
                                HEIGHT / WIDTH / 0.77 / rows))
        axes.set_title(caption, fontsize=9, pad=1)
        sheet = Sheet(axes, (0, 0, WIDTH, HEIGHT), INCHES)
        sheet.draw_plain(outline.GetLayer(0), "#999999", 0.4)
        dataset = gdal.OpenEx(source, gdal.OF_VECTOR, open_options=["SCALE=10000", *options])
        for layer in layers_of(dataset):
            sheet.draw_styled(layer)
    save(figure, str(ROOT / "docs" / "img" / f"gallery-{name}.png"))


def draw_symbols() -> None:
    with open(ROOT / "data" / "symbols.csv") as file:
        names = [row["name"] for row in csv.DictReader(file)]
    columns = 17
    rows = math.ceil(len(names) / columns)
    figure = Figure(figsize=(14, rows), dpi=110)
    for i, name in enumerate(names):
        dataset = gdal.OpenEx(f"FRACTMAP:points:{SWATCH}", gdal.OF_VECTOR, open_options=[
            f"SYMBOLS={name}", "COUNT=1", "SIZE=30m", "LINE_WIDTH=1.5m", "SCALE=10000", "GEOMETRY=shapes"])
        feature = dataset.GetLayer(0).GetNextFeature()
        x0, x1, y0, y1 = feature.GetGeometryRef().GetEnvelope()
        x, y = (x0 + x1) / 2, (y0 + y1) / 2
        axes = figure.add_axes((i % columns / columns, 1 - (i // columns + 1) / rows, 1 / columns,
                                14 / columns / rows))
        axes.set_title(name, fontsize=6.5, pad=1)
        Sheet(axes, (x - 22, y - 22, x + 22, y + 22), 14 / columns).draw_styled(dataset.GetLayer(0))
    save(figure, str(ROOT / "docs" / "img" / "gallery-symbols.png"))


def main() -> None:
    write_swatch()
    presets = re.findall(r"^\[(\w+) (\w+)\]", (ROOT / "data" / "presets.ini").read_text(), re.MULTILINE)
    for pattern in ("marsh", "crossbed", "courses", "points", "pack", "fill"):
        source = f"FRACTMAP:{pattern}:{SWATCH}"
        names = [name for kind, name in presets if kind == pattern]
        panels: list[Panel] = [(f"PRESET={name}", source, [f"PRESET={name}"]) for name in names]
        if pattern not in ("pack", "fill"):
            panels.insert(0, ("no options", source, []))
        if pattern == "crossbed":
            panels += [(f"{name}.fractmap", recipe_on_swatch(name), [])
                       for name in ("sandstone", "limestone")]
            panels += [(" ".join(options), source, options)
                       for options in (["METHOD=troughs"], ["ANGLE=25", "LAMINAE=8,3,3"])]
            panels += [(f"MARKS={text}", source, ["METHOD=troughs", f"MARKS={text}"])
                       for text in ("dot", "line joint oval")]
        if pattern == "pack":
            options = ["MAX_SIZE=7mm", "GAP=0.2mm"]
            panels.append((" ".join(options), source, ["PRESET=conglomerate", *options]))
        if pattern == "courses":
            panels += [(f"COURSES={text}", source, [f"COURSES={text}"]) for text in COURSES]
        draw(pattern, panels)
    draw_symbols()


if __name__ == "__main__":
    main()
