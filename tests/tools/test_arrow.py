"""The Arrow stream gives what reading feature by feature gives."""
import unittest

from osgeo import gdal, ogr

from common import SCENE, ScratchTest

gdal.UseExceptions()
ogr.UseExceptions()


def by_arrow(layer, *options):
    rows = []
    layer.ResetReading()
    for batch in layer.GetArrowStreamAsNumPy(["MAX_FEATURES_IN_BATCH=1000", *options]):
        columns = [column.tolist() for column in batch.values()]
        columns[-1] = [bytes(value) for value in columns[-1]]
        rows += zip(*columns)
    return rows


def by_feature(layer, names):
    def plain(value):
        return value.encode() if isinstance(value, str) else value

    return [(feature.GetFID(), *(plain(feature[name]) for name in names),
             bytes(feature.GetGeometryRef().ExportToIsoWkb())) for feature in layer]


class Arrow(ScratchTest):
    def open(self, pattern, *options):
        self.shell(f"rm -f a.gpkg; ogr2ogr a.gpkg '{SCENE}/landcover.geojson' -dialect SQLite -sql '"
                   "SELECT geometry, class, NULLIF(broadleaf, 75) AS n, conifers / 3.0 AS third "
                   "FROM landcover'")
        self.dataset = gdal.OpenEx(f"FRACTMAP:{pattern}:{self.folder}/a.gpkg", open_options=list(options))
        return self.dataset.GetLayer(0)

    def test_every_pattern_with_and_without_filters(self):
        for pattern in ("marsh", "crossbed", "points", "pack", "outline"):
            layer = self.open(pattern, "STYLE_FIELD=YES")
            names = [field.name for field in layer.schema]
            whole = by_feature(layer, names)
            self.assertIn(None, [row[names.index("n") + 1] for row in whole])
            self.assertEqual(by_arrow(layer), whole, pattern)
            layer.SetSpatialFilterRect(500500, 5000500, 501500, 5001800)
            self.assertEqual(by_arrow(layer), by_feature(layer, names), pattern)
            layer.SetAttributeFilter("class = 'fen'")
            self.assertEqual(by_arrow(layer), by_feature(layer, names), pattern)

    def test_shapes_with_holes_and_several_parts(self):
        for pattern, *options in (("points", "GEOMETRY=shapes", "SYMBOLS=tree,circle"),
                                  ("fill", "PRESET=wooded_swamp"),
                                  ("fill", "PRESET=wooded_swamp", "GEOMETRY=polygons")):
            layer = self.open(pattern, "SCALE=50000", *options)
            expected = by_feature(layer, [field.name for field in layer.schema])
            self.assertEqual(by_arrow(layer), expected, options)

    def test_ignored_fields_and_no_fid(self):
        layer = self.open("points")
        layer.SetIgnoredFields(["src_fid", "size", "class"])
        expected = [row[1:] for row in by_feature(layer, ["symbol", "angle", "n", "third"])]
        self.assertEqual(by_arrow(layer, "INCLUDE_FID=NO"), expected)

    def test_a_refused_read_is_an_error_and_not_an_end(self):
        for where in (None, "size > 0"):
            layer = self.open("points", "MAX_FEATURES=5")
            layer.SetAttributeFilter(where)
            with self.assertRaisesRegex(Exception, "MAX_FEATURES"):
                by_arrow(layer)


unittest.main()
