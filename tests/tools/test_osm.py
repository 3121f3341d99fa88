"""OpenStreetMap extracts as source and as obstacles, with no VRT or copy in between."""
import shutil
import sys
import unittest

from osgeo import gdal, ogr, osr

from common import SOURCE, ScratchTest, contents

gdal.UseExceptions()
ogr.UseExceptions()
AREAS = {"forest": "landuse=forest", "scrub": "natural=scrub", "marsh": "natural=wetland"}
# Small areas within the forest, by the layer that is to draw each.
PATCHES = {"conifers": "natural=wood leaf_type=needleleaved",
           "broadleaf": "landuse=forest leaf_type=broadleaved",
           "heath": "natural=heath landuse=forest", "rice": "landuse=farmland crop=rice",
           "swamp": "natural=wetland wetland=swamp", "gravel": "natural=beach surface=pebbles",
           "lake": "natural=water", "house": "building=yes"}


def patch_at(index):
    return 10.001 + 0.0023 * index, 50.0165, 10.003 + 0.0023 * index, 50.019


def write_town(path):
    """Three areas side by side, a main road and a stream across them, and more nodes than GDAL will queue."""
    nodes, ways = [], []

    def way(points, tags):
        first = len(nodes) + 1
        nodes.extend(f'<node id="{first + i}" lon="{x}" lat="{y}"/>' for i, (x, y) in enumerate(points))
        ids = [*range(first, first + len(points))] + ([first] if len(points) > 2 else [])
        parts = [f'<nd ref="{i}"/>' for i in ids] + ['<tag k="%s" v="%s"/>' % (*tag.split("="),)
                                                     for tag in tags.split()]
        ways.append(f'<way id="{5000000 + len(ways)}">{"".join(parts)}</way>')

    for i, tags in enumerate(PATCHES.values()):
        west, south, east, north = patch_at(i)
        way([(west, south), (east, south), (east, north), (west, north)], tags)
    for i, tag in enumerate(AREAS.values()):
        way([(10 + 0.02 * (i + dx), 50 + 0.02 * dy) for dx, dy in ((0, 0), (1, 0), (1, 1), (0, 1))], tag)
    way([(9.99, 50.005), (10.07, 50.005)], "highway=primary")
    way([(9.99, 50.010), (10.07, 50.010)], "highway=path")
    way([(9.99, 50.015), (10.07, 50.015)], "waterway=stream")
    nodes.extend(f'<node id="{1000 + i}" lon="{10 + i * i % 99991 / 1e6:.6f}" lat="50.1">'
                 '<tag k="natural" v="tree"/></node>'
                 for i in range(110000))
    path.write_text('<?xml version="1.0"?><osm version="0.6">\n' + "\n".join(nodes + ways) + "</osm>\n")


class Osm(ScratchTest):
    def setUp(self):
        super().setUp()
        write_town(self.folder / "extract.osm")
        self.shell("osmium cat extract.osm -o extract.osm.pbf")
        shutil.copy(SOURCE / "data" / "recipes" / "osm.fractmap", self.folder)

    def test_the_recipe_keeps_clear_of_the_extracts_own_roads(self):
        for setting in ("NO", "YES"):
            printed = self.shell("ogr2ogr -overwrite map.gpkg osm.fractmap", OGR_INTERLEAVED_READING=setting)
            self.assertEqual(printed, "")
            result = gdal.OpenEx(str(self.folder / "map.gpkg"))
            for name in AREAS:
                boxes = [feature.geometry().GetEnvelope() for feature in result.GetLayer(name)]
                self.assertGreater(len(boxes), 200)

                def metres_from(latitude):
                    return min(max(box[2] - latitude, latitude - box[3]) for box in boxes) * 111230

                self.assertTrue(17.4 < metres_from(50.005) < 36, name)
                self.assertTrue(7.4 < metres_from(50.010) < 26, name)
                self.assertTrue(7.4 < metres_from(50.015) < 26, name)

    def test_the_recipe_picks_by_tag_and_does_not_overprint(self):
        dataset = gdal.OpenEx(str(self.folder / "osm.fractmap"))
        for i, name in enumerate(PATCHES):
            drawn = set()
            for layer in map(dataset.GetLayer, range(dataset.GetLayerCount())):
                layer.SetSpatialFilterRect(*patch_at(i))
                drawn |= {layer.GetName() for _ in layer}
            self.assertEqual(drawn, set() if name in ("lake", "house") else {name})

    def test_the_demo_draws_the_extract(self):
        self.shell(f"'{sys.executable}' '{SOURCE}/docs/figures/demo.py' demo extract.osm.pbf")
        picture = gdal.Translate("", str(self.folder / "demo" / "map.png"), format="MEM", rgbExpand="rgb")
        self.assertGreater((picture.ReadAsArray()[0] < 200).mean(), 0.02)

    def test_windows_and_single_features_equal_those_of_a_copy(self):
        self.shell("ogr2ogr -preserve_fid copy.gpkg extract.osm.pbf multipolygons")
        datasets = [gdal.OpenEx(f"FRACTMAP:points:{self.folder / name}", open_options=["SCALE=25000"])
                    for name in ("copy.gpkg", "extract.osm", "extract.osm.pbf")]
        for dataset in datasets:
            self.assertEqual(dataset.GetLayerCount(), 1)
            dataset.GetLayer(0).SetSpatialFilterRect(10.015, 50.003, 10.03, 50.01)
        expected = contents(datasets[0].GetLayer(0))
        self.assertGreater(len(expected), 100)
        for dataset in datasets[1:]:
            self.assertEqual(contents(dataset.GetLayer(0)), expected)
            last = dataset.GetLayer(0).GetFeature(max(expected))
            self.assertEqual(last.geometry().ExportToWkb(), expected[max(expected)])

    def test_it_is_an_obstacle_for_a_source_in_another_crs(self):
        self.shell("ogr2ogr -t_srs EPSG:32632 utm.gpkg extract.osm.pbf multipolygons")
        dataset = gdal.OpenEx(f"FRACTMAP:marsh:{self.folder}/utm.gpkg",
                              open_options=["SCALE=25000",
                                            f"AVOID={self.folder}/extract.osm.pbf|lines|distance=30m"])
        lonlat, layer = osr.SpatialReference(), dataset.GetLayer(0)
        lonlat.SetWellKnownGeogCS("CRS84")
        stream = ogr.CreateGeometryFromWkt("LINESTRING(9.99 50.015,10.07 50.015)", lonlat)
        stream.Segmentize(0.001)
        stream.TransformTo(layer.GetSpatialRef())
        self.assertAlmostEqual(min(feature.geometry().Distance(stream) for feature in layer), 30, delta=0.05)

    def test_a_file_that_is_cut_off_fails(self):
        printed = self.shell("truncate -s -40 extract.osm.pbf; ! ogr2ogr map.gpkg osm.fractmap")
        self.assertIn("extract.osm.pbf failed", printed)


unittest.main()
