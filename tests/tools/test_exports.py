"""A classified layer, with its mixed geometry, keeps its look in each format."""
import collections
import re
import unittest

import numpy as np
from osgeo import gdal, ogr

from common import SCENE, ScratchTest

gdal.UseExceptions()
TABLE = """SELECT geometry, CASE class WHEN 'wood' THEN 'wooded_swamp' WHEN 'bog' THEN 'reed_marsh' ELSE class END
           AS kind FROM landcover"""
FILL = "FRACTMAP:fill:classes.gpkg -oo PRESET=@kind -oo SCALE=20000"


def styles(path, *options):
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR, open_options=list(options))
    return [(feature.GetStyleString(), ogr.GT_GetCollection(feature.geometry().GetGeometryType()))
            for feature in dataset.GetLayer(0)]


def colours(rows):
    return collections.Counter(re.search("#[0-9A-Fa-f]{6}(?!00)", style).group().upper() for style, _ in rows)


class Exports(ScratchTest):
    def setUp(self):
        super().setUp()
        self.shell(f'ogr2ogr classes.gpkg "{SCENE}/landcover.geojson" -dialect SQLite -sql "{TABLE}" -nln classes')
        self.name = f"FRACTMAP:fill:{self.folder}/classes.gpkg"
        self.drawn = styles(self.name, "PRESET=@kind", "SCALE=20000")
        self.assertGreaterEqual(len({kind for _, kind in self.drawn}), 2)
        self.assertGreaterEqual(len(colours(self.drawn)), 4)

    def test_geopackage_has_every_mark_with_its_style(self):
        self.shell(f"ogr2ogr map.gpkg {FILL} -oo STYLE_FIELD=YES")
        self.assertEqual(collections.Counter(styles(self.folder / "map.gpkg")), collections.Counter(self.drawn))

    def test_a_shapefile_has_the_ink_of_every_mark(self):
        self.shell(f"ogr2ogr map.shp {FILL} -oo GEOMETRY=polygons -oo STYLE_FIELD=YES -oo COPY_FIELDS=NO")
        self.assertEqual(colours(styles(self.folder / "map.shp")), colours(self.drawn))
        inked = gdal.OpenEx(str(self.folder / "map.shp"))
        plain = gdal.OpenEx(self.name, open_options=["PRESET=@kind", "SCALE=20000"])
        for area, mark in zip(inked.GetLayer(0), plain.GetLayer(0)):
            self.assertTrue(area.geometry().IsValid())
            if mark.geometry().GetDimension() == 1:
                self.assertAlmostEqual(area.geometry().Area() / mark.geometry().Length(), mark["width"], 2)

    def test_dxf_has_each_colour(self):
        self.shell(f"ogr2ogr map.dxf {FILL} -oo GEOMETRY=shapes -oo STYLE_UNITS=ground --config DXF_WRITE_HATCH NO")
        read = styles(self.folder / "map.dxf")
        self.assertGreaterEqual(len(read), len(self.drawn))
        self.assertGreaterEqual(len({style.split(",")[0] for style, _ in read}), 3)

    def test_pdf_shows_each_colour(self):
        self.shell(f"ogr2ogr map.pdf {FILL} -oo GEOMETRY=shapes -oo STYLE_UNITS=ground -dsco OGR_WRITE_ATTRIBUTES=NO")
        page = gdal.OpenEx(str(self.folder / "map.pdf"), gdal.OF_RASTER, open_options=["DPI=200"]).ReadAsArray()[:3]
        for colour, count in colours(self.drawn).items():
            wanted = np.array(list(bytes.fromhex(colour[1:]))).reshape(3, 1, 1)
            self.assertGreater((np.abs(page - wanted).max(axis=0) < 8).sum(), count / 2, colour)


unittest.main()
