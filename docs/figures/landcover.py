"""Draw the land-cover sheet of the README: landcover.py REAL_DATA_FOLDER, with GDAL_DRIVER_PATH set."""
import sys
from pathlib import Path

import numpy as np
from osgeo import gdal

from render import Sheet, layers_of, new_sheet
from terrain import hillshade

ROOT = Path(__file__).resolve().parents[2]
WINDOW = (393100, 4716330, 397500, 4718850)  # the lakes of Juclar, in Andorra
CELL = 4  # of the relief, in metres
TINTS = {"grassland": "#dcebb4", "bare_rock": "#e9e3d8", "scree": "#f3efe8", "wetland": "#d6ece6"}


def recipe_on(andorra: str) -> str:
    """The shipped recipe, on a copy of the land cover with the layers and fields of an extract."""
    copy = "/vsimem/extract.gpkg"
    gdal.VectorTranslate(copy, andorra, layerName="multipolygons", SQLStatement="""SELECT geom, "natural",
        other_tags, CAST(NULL AS TEXT) AS landuse, CAST(NULL AS TEXT) AS building FROM landcover""")
    # This data's paths and streams have lost most of their vertices, so the sheet does without them.
    gdal.VectorTranslate(copy, andorra, layers=["obstacles"], layerName="lines", accessMode="update",
                         where="0 = 1")
    recipe = (ROOT / "data" / "recipes" / "osm.fractmap").read_text()
    gdal.FileFromMemBuffer("/vsimem/osm.fractmap", recipe.replace("extract.osm.pbf", copy))
    return "/vsimem/osm.fractmap"


def draw_relief(sheet: Sheet, dem: str) -> None:
    """Shading from the eroded terrain, and contours from the surface that invents nothing."""
    rough, smooth = (gdal.Warp("", f"FFC,METHOD=eroded,FACTOR=16,{option}:{dem}", format="MEM", xRes=CELL,
                               yRes=CELL, outputBounds=WINDOW, resampleAlg="cubic").ReadAsArray()
                     for option in ("ROUGHNESS=1.5", "PART=smooth"))
    extent = (*WINDOW[0::2], *WINDOW[1::2])
    shadow = np.zeros((*rough.shape, 4)) + (0.25, 0.29, 0.42, 0)
    shadow[..., 3] = np.clip(0.5 * (0.88 - hillshade(rough, CELL)), 0, 1)
    sheet.axes.imshow(shadow, extent=extent, zorder=2, interpolation="bilinear")
    levels = np.arange(0, 3200, 50)
    sheet.axes.contour(smooth, levels, extent=extent, origin="upper", colors="#a9743c", alpha=0.7, zorder=2,
                       linewidths=np.where(levels % 250, 0.5, 1.1))


def main(data: Path) -> None:
    andorra, dem = str(data / "poly/andorra_landcover.gpkg"), str(data / "dem/andorra_60m.tif")
    figure, sheet = new_sheet(WINDOW, 1600)
    figure.set_facecolor("#f7f5e6")
    source = gdal.OpenEx(andorra)
    cover = source.GetLayer("landcover")
    for kind, tint in TINTS.items():
        cover.SetAttributeFilter(f"\"natural\" = '{kind}'")
        sheet.draw_plain(cover, "none", 0, tint)
    below = set(sheet.axes.collections)
    draw_relief(sheet, dem)
    cover.SetAttributeFilter("\"natural\" = 'water'")
    sheet.draw_plain(cover, "#2f7fc1", 0.9, "#aed8f2")
    patterns = gdal.OpenEx(recipe_on(andorra), gdal.OF_VECTOR,
                           open_options=[f"DEM=FFC,METHOD=eroded,FACTOR=8:{dem}"])
    for marks in layers_of(patterns):
        sheet.draw_styled(marks)
    for collection in set(sheet.axes.collections) - below:
        collection.set_zorder(3)
    # A palette would put bands into the shading.
    figure.savefig(ROOT / "docs" / "img" / "landcover.jpg", pil_kwargs={"quality": 85, "subsampling": 0})


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
