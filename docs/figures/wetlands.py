"""Draw the README's map: wetlands.py REAL_DATA_FOLDER, with GDAL_DRIVER_PATH set."""
import json
import sys
from pathlib import Path

from osgeo import gdal

from render import layers_of, new_sheet, save

WINDOW = (1623050, 1927350, 1625250, 1928750)  # the Anacostia at Kenilworth
WATER = "WETLAND_TY IN ('Riverine', 'Lake', 'Freshwater Pond')"


def main(data: Path) -> None:
    wetlands, roads, streams = (str(data / name) for name in (
        "poly/DC_Wetlands.shp", "lines/dc_roads.gpkg", "lines/dc_streams.gpkg"))
    wooded = "WETLAND_TY LIKE '%Forested%'"
    gdal.FileFromMemBuffer("/vsimem/dc.fractmap", json.dumps({
        "source": wetlands, "avoid": [roads, streams], "avoid_distance": "0.7mm", "scale": 5000, "layers": [
            {"name": "marsh", "pattern": "marsh", "where": "WETLAND_TY LIKE '%Emergent%'"},
            {"name": "swamp", "preset": "forest", "where": wooded, "spacing": "3.2mm"}]}))
    figure, sheet = new_sheet(WINDOW, 1700)
    for path, where, stroke, points, fill in (
            (wetlands, wooded, "none", 0, "#e6f1dc"), (wetlands, "WETLAND_TY LIKE '%Emergent%'", "none", 0, "#eef6f6"),
            (streams, None, "#5b9bd0", 0.9, "none"), (wetlands, WATER, "#5b9bd0", 0.5, "#cfe4f4"),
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
