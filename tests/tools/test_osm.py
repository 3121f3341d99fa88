"""OpenStreetMap extracts as source and as obstacles, with no VRT or copy in between."""
import shutil
import unittest

from osgeo import gdal, ogr, osr

from common import SOURCE, ScratchTest, contents

gdal.UseExceptions()
ogr.UseExceptions()
AREAS = {"forest": 'k="landuse" v="forest"', "scrub": 'k="natural" v="scrub"', "marsh": 'k="natural" v="wetland"'}


def write_town(path):
    """Three areas side by side, a main road and a stream across them, and more nodes than GDAL will queue."""
    nodes, ways = [], []

    def way(points, tag):
        first = len(nodes) + 1
        nodes.extend(f'<node id="{first + i}" lon="{x}" lat="{y}"/>' for i, (x, y) in enumerate(points))
        ids = [*range(first, first + len(points))] + ([first] if len(points) > 2 else [])
        ways.append(f'<way id="{5000000 + len(ways)}">' + "".join(f'<nd ref="{i}"/>' for i in ids) + f"<tag {tag}/></way>")

    for i, tag in enumerate(AREAS.values()):
        way([(10 + 0.02 * (i + dx), 50 + 0.02 * dy) for dx, dy in ((0, 0), (1, 0), (1, 1), (0, 1))], tag)
    way([(9.99, 50.005), (10.07, 50.005)], 'k="highway" v="primary"')
    way([(9.99, 50.010), (10.07, 50.010)], 'k="highway" v="path"')
    way([(9.99, 50.015), (10.07, 50.015)], 'k="waterway" v="stream"')
    nodes.extend(f'<node id="{1000 + i}" lon="{10 + i * i % 99991 / 1e6:.6f}" lat="50.1"><tag k="natural" v="tree"/></node>'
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
            self.assertEqual(self.shell("ogr2ogr -overwrite map.gpkg osm.fractmap", OGR_INTERLEAVED_READING=setting), "")
            result = gdal.OpenEx(str(self.folder / "map.gpkg"))
            for name in AREAS:
                boxes = [feature.geometry().GetEnvelope() for feature in result.GetLayer(name)]
                self.assertGreater(len(boxes), 200)

                def metres_from(latitude):
                    return min(max(box[2] - latitude, latitude - box[3]) for box in boxes) * 111230

                self.assertTrue(17.4 < metres_from(50.005) < 36, name)
                self.assertTrue(7.4 < metres_from(50.010) < 26, name)
                self.assertLess(metres_from(50.015), 10, name)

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
                              open_options=["SCALE=25000", f"AVOID={self.folder}/extract.osm.pbf|lines|distance=30m"])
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
