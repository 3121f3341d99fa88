"""Draw the scree and the dot map: varying.py REAL_DATA_FOLDER."""
import sys
from pathlib import Path
from typing import Optional, Sequence

from osgeo import gdal

from render import Window, layers_of, new_sheet, save

ROOT = Path(__file__).resolve().parents[2]
Ground = tuple[str, str, Optional[str], str, float, str]  # file, layer, filter, stroke, its points, fill


def draw(name: str, window: Window, ground: Sequence[Ground], patterns: str, options: Sequence[str]) -> None:
    figure, sheet = new_sheet(window, 1600)
    for path, layer, where, stroke, points, fill in ground:
        dataset = gdal.OpenEx(path)
        dataset.GetLayer(layer).SetAttributeFilter(where)
        sheet.draw_plain(dataset.GetLayer(layer), stroke, points, fill)
    dataset = gdal.OpenEx(patterns, gdal.OF_VECTOR, open_options=list(options))
    for marks in layers_of(dataset):
        sheet.draw_styled(marks)
    save(figure, str(ROOT / "docs" / "img" / f"{name}.png"))


def main(data: Path) -> None:
    andorra, census = str(data / "poly/andorra_landcover.gpkg"), str(data / "poly/dc_census_2010.gpkg")
    dem = f"DEM=FFC,METHOD=eroded,FACTOR=8:{data}/dem/andorra_60m.tif"
    lakes: Ground = (andorra, "landcover", "\"natural\" = 'water'", "#5b9bd0", 0.6, "#cfe4f4")
    draw("scree", (370450, 4716250, 372750, 4717900), [lakes], f"FRACTMAP:scree:{andorra}",
         ["WHERE=\"natural\" = 'scree'", "SCALE=25000", dem])
    draw("dots", (393500, 134000, 404500, 141000),
         [(census, "tracts", None, "#c9c2b2", 0.4, "none"), (census, "parks", None, "none", 0, "#e6f1dc")],
         f"FRACTMAP:points:{census}", ["LAYER=tracts", "GROUPS=black,white,hispanic,asian,other",
                                       "DOT_VALUE=25", "SCALE=50000", f"AVOID={census}|parks"])


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
