"""A classified layer, with its mixed geometry, keeps its look in each format."""
import collections
import re
import unittest

import numpy as np
from osgeo import gdal, ogr

from common import SCENE, ScratchTest

gdal.UseExceptions()
TABLE = """SELECT geometry, CASE class WHEN 'wood' THEN 'wooded_swamp'
           WHEN 'bog' THEN 'reed_marsh' ELSE class END AS kind FROM landcover"""
FILL = "FRACTMAP:fill:classes.gpkg -oo PRESET=@kind -oo SCALE=40000"


def styles(path, *options):
    dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR, open_options=list(options))
    return [(feature.GetStyleString(), ogr.GT_GetCollection(feature.geometry().GetGeometryType()))
            for feature in dataset.GetLayer(0)]


def colours(rows):
    return collections.Counter(re.search("#[0-9A-Fa-f]{6}(?!00)", style).group().upper() for style, _ in rows)


class Exports(ScratchTest):
    def setUp(self):
        super().setUp()
        self.shell(f'ogr2ogr classes.gpkg "{SCENE}/landcover.geojson" -dialect SQLite '
                   f'-sql "{TABLE}" -nln classes')
        self.name = f"FRACTMAP:fill:{self.folder}/classes.gpkg"
        self.drawn = styles(self.name, "PRESET=@kind", "SCALE=40000")
        self.assertGreaterEqual(len({kind for _, kind in self.drawn}), 2)
        self.assertGreaterEqual(len(colours(self.drawn)), 4)

    def test_geopackage_has_every_mark_with_its_style(self):
        self.shell(f"ogr2ogr map.gpkg {FILL} -oo STYLE_FIELD=YES")
        self.assertEqual(collections.Counter(styles(self.folder / "map.gpkg")),
                         collections.Counter(self.drawn))

    def test_a_shapefile_has_the_ink_of_every_mark(self):
        self.shell(f"ogr2ogr map.shp {FILL} -oo GEOMETRY=polygons -oo STYLE_FIELD=YES -oo COPY_FIELDS=NO")
        self.assertEqual(colours(styles(self.folder / "map.shp")), colours(self.drawn))
        inked = gdal.OpenEx(str(self.folder / "map.shp"))
        plain = gdal.OpenEx(self.name, open_options=["PRESET=@kind", "SCALE=40000"])
        for area, mark in zip(inked.GetLayer(0), plain.GetLayer(0)):
            self.assertTrue(area.geometry().IsValid())
            if mark.geometry().GetDimension() == 1:
                self.assertAlmostEqual(area.geometry().Area() / mark.geometry().Length(), mark["width"], 2)

    def test_dxf_has_a_hatch_for_each_mark_in_the_nearest_of_its_colours(self):
        self.shell(f"ogr2ogr map.dxf {FILL} -oo GEOMETRY=polygons")
        read = styles(self.folder / "map.dxf")
        self.assertGreaterEqual(len(read), len(self.drawn))
        self.assertTrue(all(style.startswith("BRUSH") for style, _ in read))
        written = np.array([list(bytes.fromhex(colour[1:])) for colour in colours(read)])
        for colour in colours(self.drawn):
            self.assertLess(np.abs(written - list(bytes.fromhex(colour[1:]))).max(axis=1).min(), 48, colour)

    def test_pdf_shows_each_colour(self):
        self.shell(f"ogr2ogr map.pdf {FILL} -oo GEOMETRY=shapes -oo STYLE_UNITS=ground "
                   "-dsco OGR_WRITE_ATTRIBUTES=NO")
        page = gdal.OpenEx(str(self.folder / "map.pdf"), gdal.OF_RASTER,
                           open_options=["DPI=200"]).ReadAsArray()[:3]
        for colour, count in colours(self.drawn).items():
            wanted = np.array(list(bytes.fromhex(colour[1:]))).reshape(3, 1, 1)
            self.assertGreater((np.abs(page - wanted).max(axis=0) < 8).sum(), count / 2, colour)


unittest.main()
