"""Draw the README's map: wetlands.py REAL_DATA_FOLDER, with GDAL_DRIVER_PATH set."""
import json
import sys
from pathlib import Path

from osgeo import gdal

from render import layers_of, new_sheet, save

WINDOW = (1624980, 1928210, 1626780, 1929330)  # Kenilworth Marsh on the Anacostia
MARSH = "ATTRIBUTE LIKE '%EM%' AND WETLAND_TY NOT LIKE '%Forested%'"
WOODED = "WETLAND_TY LIKE '%Forested%'"


def main(data: Path) -> None:
    wetlands, roads, streams = (str(data / name) for name in (
        "poly/DC_Wetlands.shp", "lines/dc_roads.gpkg", "lines/dc_streams.gpkg"))
    gdal.FileFromMemBuffer("/vsimem/dc.fractmap", json.dumps({
        "source": wetlands, "avoid": [roads, streams], "avoid_distance": "0.7mm", "scale": 6000, "layers": [
            {"name": "marsh", "pattern": "marsh", "where": MARSH},
            {"name": "swamp", "preset": "forest", "where": WOODED, "spacing": "3.2mm"}]}))
    figure, sheet = new_sheet(WINDOW, 1700)
    for path, where, stroke, points, fill in (
            (wetlands, f"NOT ({WOODED} OR {MARSH})", "#5b9bd0", 0.5, "#cfe4f4"),
            (wetlands, WOODED, "none", 0, "#e6f1dc"), (wetlands, MARSH, "none", 0, "#eef6f6"),
            (roads, None, "#b3a58f", 1.5, "none")):
        dataset = gdal.OpenEx(path)
        dataset.GetLayer(0).SetAttributeFilter(where)
        sheet.draw_plain(dataset.GetLayer(0), stroke, points, fill)
    patterns = gdal.OpenEx("/vsimem/dc.fractmap")
    for layer in layers_of(patterns):
        sheet.draw_styled(layer)
    save(figure, str(Path(__file__).resolve().parents[1] / "img" / "wetlands.png"))


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
