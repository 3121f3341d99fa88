"""Two ways to the same result agree: a filtered read and a filtered copy, and one ground in many CRSs."""
import random
import sqlite3
import unittest

import numpy as np
from osgeo import gdal, ogr, osr

from common import SOURCE, ScratchTest

gdal.UseExceptions()
ogr.UseExceptions()
RELEASE = SOURCE / "tests" / "golden" / "release1"
FIELDS = {"n": ogr.OFTInteger, "big": ogr.OFTInteger64, "r": ogr.OFTReal, "name": ogr.OFTString,
          "day": ogr.OFTDate}
VALUES = {"n": [-3, 0, 1, 7], "big": [2**53 + 1, 2**53, -2**40], "r": [1 / 3, 0.1 + 0.2, 0.3, 1e-20, 2.0],
          "name": ["fen", "Fen", "it's", "a%b", "é", ""], "day": ["2020/02/29", "1999/12/31"]}


def write_parcels(path, driver, lots):
    dataset = ogr.GetDriverByName(driver).CreateDataSource(str(path))
    layer = dataset.CreateLayer("parcels", None, ogr.wkbPolygon)
    for name, kind in FIELDS.items():
        layer.CreateField(ogr.FieldDefn(name, kind))
    for i in range(24):
        feature = ogr.Feature(layer.GetLayerDefn())
        x, y = 200 + 100 * (i * 5 % 6), 200 + 100 * (i // 6)
        feature.SetGeometry(ogr.CreateGeometryFromWkt(
            f"POLYGON(({x} {y},{x + 90} {y},{x + 70} {y + 95},{x} {y}))"))
        for name in FIELDS:
            # GDAL's own filter fails when it compares a null date.
            if lots.random() < 0.85 or name == "day":
                feature[name] = lots.choice(VALUES[name])
        layer.CreateFeature(feature)


def random_filter(lots, own_terms, depth=0):
    if depth < 3 and lots.random() < 0.55:
        left, right = (random_filter(lots, own_terms, depth + 1) for _ in range(2))
        return lots.choice([f"{left} AND {right}", f"{left} AND {right}", f"({left} OR {right})",
                            f"NOT ({left})"])
    name = lots.choice([*FIELDS, "src_fid", "own"])
    if name == "own":
        return lots.choice(own_terms)

    def value():
        chosen = lots.choice(VALUES.get(name, range(25)))
        return "'" + chosen.replace("'", "''") + "'" if isinstance(chosen, str) else repr(chosen)

    forms = [f"{name} {lots.choice(['=', '=', '<>', '<', '>', '<=', '>='])} {value()}", f"{name} IS NULL"]
    if name != "day":
        forms += [f"{name} IN ({value()}, {value()})", f"{name} BETWEEN {value()} AND {value()}", forms[0]]
    return lots.choice(forms + ([f"name LIKE {value()}"] if name == "name" else []))


def rows(layer, ignored):
    return sorted((feature.GetFID(), feature.GetStyleString(), feature.geometry().ExportToWkb(),
                   [item for item in feature.items().items() if item[0] not in ignored]) for feature in layer)


class Filters(ScratchTest):
    def compare(self, name, options, lots, own_terms):
        dataset = gdal.OpenEx(name, open_options=["SCALE=10000",
                                                  "KEEP_ONE=YES"][:2 - ("outline" in name)] + options)
        layer = dataset.GetLayer(0)
        whole = [feature for feature in layer]
        self.assertGreaterEqual(len(whole), 24)
        # The copy numbers its features from 0, since the memory driver is slow with sparse FIDs.
        memory = ogr.GetDriverByName("Memory").CreateDataSource("")
        copy = memory.CreateLayer("copy")
        for i in range(layer.GetLayerDefn().GetFieldCount()):
            copy.CreateField(layer.GetLayerDefn().GetFieldDefn(i))
        for number, feature in enumerate(whole):
            copied = ogr.Feature(copy.GetLayerDefn())
            copied.SetFrom(feature)
            copied.SetFID(number)
            copy.CreateFeature(copied)
        passed = 0
        for _ in range(40):
            where = random_filter(lots, own_terms) if lots.random() < 0.85 else None
            x, y = lots.uniform(150, 700), lots.uniform(150, 500)
            window = ogr.CreateGeometryFromWkt(
                f"POLYGON(({x} {y},{x + 300} {y + 20},{x + 90} {y + 250},{x} {y}))")
            window = window if lots.random() < 0.5 else None
            ignored = lots.sample([*FIELDS, "src_fid"], lots.randrange(3))
            for each in (layer, copy):
                each.SetAttributeFilter(where)
                each.SetSpatialFilter(window)
            layer.SetIgnoredFields(ignored)
            expected = rows([whole[feature.GetFID()] for feature in copy], ignored)
            self.assertEqual(rows(layer, ignored), expected, f"{name} {where} {window} {ignored}")
            self.assertEqual(layer.GetFeatureCount(), len(expected))
            for row in expected[-1:]:
                self.assertEqual(rows([layer.GetFeature(row[0])], ignored), [row])
            passed += bool(expected)
        self.assertGreater(passed, 8)

    def test_random_filters_equal_those_on_a_copy(self):
        lots = random.Random(11)
        for driver, suffix, pattern, options, terms in [
                ("GPKG", "gpkg", "points", ["SYMBOLS=dot,star", "SIZE=2mm"],
                 ["symbol = 'star'", "size > 19.9"]),
                ("SQLite", "sqlite", "crossbed", [], ["lamina > 4", "series = 'left'"]),
                ("ESRI Shapefile", "shp", "pack", ["COUNT=5"], ["rank < 2", "OGR_GEOMETRY = 'POINT'"]),
                ("FlatGeobuf", "fgb", "marsh", ["VARY_WIDTH=YES"], ["width > 1.5"]),
                ("GeoJSON", "geojson", "outline", ["SOURCE_CRS=EPSG:32633"], ["OGR_GEOM_AREA > 4300"])]:
            path = self.folder / f"parcels.{suffix}"
            with self.subTest(driver):
                write_parcels(path, driver, lots)
                self.compare(f"FRACTMAP:{pattern}:{path}", options, lots, terms)

    def test_a_view_with_no_key_keeps_its_fids_under_any_filter(self):
        lots = random.Random(12)
        write_parcels(self.folder / "view.gpkg", "GPKG", lots)
        sqlite3.connect(self.folder / "view.gpkg").executescript("""
            create view v as select geom, r, name, day, n, big from parcels;
            insert into gpkg_contents (table_name, data_type, identifier, srs_id)
                values ('v', 'features', 'v', 0);
            insert into gpkg_geometry_columns
                select 'v', column_name, geometry_type_name, srs_id, z, m from gpkg_geometry_columns""")
        self.compare(f"FRACTMAP:points:{self.folder}/view.gpkg", ["LAYER=v", "COUNT=3"], lots, ["size > 0"])


def vertices(geometry):
    if geometry.GetGeometryCount():
        return [point for part in geometry for point in vertices(part)]
    return [point[:2] for point in geometry.GetPoints()]


class Ground(ScratchTest):
    """Each source is the first one with its coordinates spelled another way."""

    def picture(self, pattern, base, crs, spell, unspell, options):
        (self.folder / f"{base}.gpkg").unlink(missing_ok=True)
        gdal.VectorTranslate(str(self.folder / f"{base}.gpkg"), str(RELEASE / f"{base}.geojson"))
        dataset = ogr.Open(str(self.folder / f"{base}.gpkg"), True)
        for feature in list(dataset.GetLayer(0)):
            for polygon in feature.geometry():
                for ring in polygon:
                    for i, point in enumerate(ring.GetPoints()):
                        ring.SetPoint_2D(i, *spell(*point))
            dataset.GetLayer(0).SetFeature(feature)
        dataset = None
        dataset = gdal.OpenEx(f"FRACTMAP:{pattern}:{self.folder}/{base}.gpkg",
                              open_options=["SCALE=25000", f"SOURCE_CRS={crs}",
                                            f"AVOID={RELEASE}/roads.geojson", *options])
        return np.array([unspell(*point) for feature in dataset.GetLayer(0)
                         for point in vertices(feature.geometry())])

    def assert_same_pictures(self, base, spellings, tolerance):
        for pattern, options in [("marsh", ["ANGLE=20"]), ("crossbed", ["METHOD=troughs"]),
                                 ("points", ["SYMBOLS=conifer,triangle", "GEOMETRY=shapes"]),
                                 ("points", ["COUNT=20"]), ("pack", ["COUNT=20"])]:
            first, *others = (self.picture(pattern, base, *spelling, options) for spelling in spellings)
            self.assertGreater(len(first), 30)
            for spelling, other in zip(spellings[1:], others):
                with self.subTest(f"{pattern} {spelling[0]}"):
                    np.testing.assert_allclose(other, first, rtol=0, atol=tolerance)

    def test_any_axis_direction_and_unit(self):
        crs = "+proj=tmerc +lon_0=15 +k=0.9996 +datum=WGS84"
        self.assert_same_pictures("projected", [
            (crs, lambda x, y: (x - 5e5, y), lambda x, y: (x, y)),
            (crs + " +units=ft", lambda x, y: ((x - 5e5) / 0.3048, y / 0.3048), lambda x,
             y: (x * 0.3048, y * 0.3048)),
            (crs + " +axis=neu", lambda x, y: (x - 5e5, y), lambda x, y: (x, y)),
            (crs + " +axis=wsu", lambda x, y: (5e5 - x, -y), lambda x, y: (-x, -y)),
            (crs + " +axis=wnu", lambda x, y: (5e5 - x, y), lambda x, y: (-x, y)),
            (crs + " +axis=swu", lambda x, y: (-y, 5e5 - x), lambda x, y: (-y, -x))], 0.02)

    def test_any_range_of_longitudes(self):
        grads = osr.SpatialReference()
        grads.SetWellKnownGeogCS("CRS84")
        grads.SetAngularUnits("grad", np.pi / 200)
        self.assert_same_pictures("geographic", [
            ("EPSG:4326", *(lambda x, y: (x, y),) * 2),
            ("EPSG:4326", lambda x, y: (x + 360, y), lambda x, y: (x - 360, y)),
            ("EPSG:4326", lambda x, y: (x - 360, y), lambda x, y: (x + 360, y)),
            (grads.ExportToWkt(), lambda x, y: (x / 0.9, y / 0.9), lambda x, y: (x * 0.9, y * 0.9))], 2e-7)


unittest.main()
