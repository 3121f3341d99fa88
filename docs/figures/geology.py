"""Draw the sheet of all geological presets, and the folded section: geology.py, with GDAL_DRIVER_PATH set."""
import re
import textwrap
from pathlib import Path

from matplotlib.figure import Figure
from osgeo import gdal

from render import Look, Sheet, extent_of, layers_of, new_sheet, paths_of, save

ROOT = Path(__file__).resolve().parents[2]
COLUMNS, INCHES = 9, 1.6
WIDTH, HEIGHT = 30, 20  # of a swatch, in mm
PRESETS = re.findall(r"^\[\w+ (\w+)\]\ntitle = (.*)\ntags = .*\nbackground = (.*)",
                     (ROOT / "data" / "geology.ini").read_text(), re.MULTILINE)


def draw_sheet() -> None:
    source = "/vsimem/swatch.csv"
    ring = f"0 0,{WIDTH} 0,{WIDTH} {HEIGHT},0 {HEIGHT},0 0"
    gdal.FileFromMemBuffer(source, f'WKT,id\n"POLYGON(({ring}))",1\n')
    outline = gdal.OpenEx(source)
    rows, row_inches = -(-len(PRESETS) // COLUMNS), INCHES * 0.86
    figure = Figure(figsize=(COLUMNS * INCHES, rows * row_inches), dpi=165)
    for i, (name, title, _) in enumerate(PRESETS):
        axes = figure.add_axes(((i % COLUMNS + 0.03) / COLUMNS, 1 - (i // COLUMNS + 0.98) / rows,
                                0.94 / COLUMNS, 0.94 * INCHES * HEIGHT / WIDTH / row_inches / rows))
        axes.set_title(textwrap.fill(f"{name[4:]} {title}", 35), fontsize=5.8, pad=2, loc="left")
        sheet = Sheet(axes, (0, 0, WIDTH, HEIGHT), 0.94 * INCHES)
        dataset = gdal.OpenEx(f"FRACTMAP:fill:{source}", open_options=["SCALE=1000", f"PRESET={name}"])
        sheet.draw_styled(dataset.GetLayer(0))
        sheet.draw_plain(outline.GetLayer(0), "black", 0.8)
    save(figure, str(ROOT / "docs" / "img" / "gallery-geology.png"))


def draw_section(out: str, pixels: int) -> None:
    """Each unit is tinted with the background colour of the preset that it got."""
    section = gdal.OpenEx(str(ROOT / "data" / "recipes" / "section.fractmap"))
    units = gdal.OpenEx(str(ROOT / "data" / "scene" / "section.csv"))
    tints = {name: background for name, _, background in PRESETS}
    tint_of = {mark["rock"]: tints[mark["preset"]] for mark in section.GetLayer("rocks")}
    x0, y0, x1, y1 = extent_of(units)
    figure, sheet = new_sheet((x0 - 15, y0 - 15, x1 + 15, y1 + 15), pixels)
    for unit in units.GetLayer(0):
        sheet.add(Look("none", 0, tint_of[unit["rock"]]), [list(paths_of(unit.GetGeometryRef()))])
    for layer in layers_of(section):
        sheet.draw_styled(layer)
    save(figure, out)


if __name__ == "__main__":
    draw_sheet()
    draw_section(str(ROOT / "docs" / "img" / "folded_section.png"), 2000)
