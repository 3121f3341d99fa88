"""Other programs read the patterns: Fiona, GeoPandas, MapServer, SQLite and GDAL's own tools."""
import json
import shutil
import sqlite3
import unittest

import fiona
import geopandas
from osgeo import gdal, ogr, osr

from common import SCENE, SOURCE, ScratchTest, contents

gdal.UseExceptions()
ogr.UseExceptions()
COVER = SCENE / "landcover.geojson"


class Clients(ScratchTest):
    def recipe(self, name="map.fractmap", **keys):
        path = self.folder / name
        path.write_text(json.dumps({"source": str(COVER), "pattern": "marsh", "scale": 25000, **keys}))
        return str(path)

    def test_fiona_and_geopandas_read_recipes_connections_and_fmc(self):
        fiona.supported_drivers.update(FRACTMAP="r", FMC="r")
        recipe = self.recipe()
        dataset = gdal.OpenEx(recipe)
        expected = list(contents(dataset.GetLayer(0)).values())
        self.assertGreater(len(expected), 500)
        self.assertEqual([ogr.CreateGeometryFromWkb(shape.wkb).ExportToWkb()
                          for shape in geopandas.read_file(recipe).geometry], expected)
        with fiona.open(f"FRACTMAP:marsh:{COVER}", SCALE="25000") as layer:
            self.assertEqual(sum(1 for _ in layer), len(expected))
        self.shell(f"ogr2ogr coast.fmc '{SCENE}/coast.geojson'")
        self.assertGreater(geopandas.read_file(self.folder / "coast.fmc").area.sum(), 0)
        with self.assertRaises(fiona.errors.DriverError) as refusal:
            fiona.open(recipe, SPACNG="1mm")
        # Newer versions of Fiona give GDAL's message as the cause.
        self.assertIn("did you mean SPACING", f"{refusal.exception} {refusal.exception.__cause__}")

    def test_options_that_a_host_marks_are_passed_over(self):
        self.shell(f"ogr2ogr coast.fmc '{SCENE}/coast.geojson'")
        for name in (self.recipe(), f"FRACTMAP:marsh:{COVER}", str(self.folder / "coast.fmc")):
            self.assertTrue(gdal.OpenEx(name, open_options=["@HOSTS_OWN=1", "@SCALE=5000"]))
            self.assertTrue(gdal.OpenEx(name, open_options=["VALIDATE_OPEN_OPTIONS=NO"]))
            for others in ([], ["@HOSTS_OWN=1"], ["VALIDATE_OPEN_OPTIONS=NO"]):
                with self.assertRaisesRegex(RuntimeError, "did you mean SCALE"):
                    gdal.OpenEx(name, open_options=["SCAEL=5000", *others])

    def test_the_manuals_mapfile_draws_thin_lines(self):
        shutil.copy(COVER, self.folder)
        self.shell(f"cp '{SOURCE}/docs/examples/marsh.map' . && echo 'CONFIG END' > ms.conf\n"
                   "map2img -m marsh.map -o map.png", MAPSERVER_CONFIG_FILE="ms.conf")
        red, _, blue = gdal.Open(str(self.folder / "map.png")).ReadAsArray()[:3].astype(int)
        self.assertTrue(0.01 < (blue - red > 20).mean() < 0.2)

    def test_a_query_prints_no_error(self):
        self.shell(f"ogr2ogr coast.fmc '{SCENE}/coast.geojson'")
        for name, layer in ((self.recipe(), "landcover"), ("coast.fmc", "coast")):
            printed = self.shell(f"ogrinfo -q '{name}' -sql 'select count(*) from {layer}'")
            self.assertIn("COUNT_*", printed)
            self.assertNotIn("ERROR", printed)
        with self.assertRaisesRegex(RuntimeError, "read-only"):
            gdal.OpenEx(self.recipe(), gdal.OF_UPDATE | gdal.OF_VERBOSE_ERROR)

    def test_a_recipe_is_written_into_the_file_that_it_reads(self):
        for name, options in (("own.gpkg", ""), ("own.sqlite", "-f SQLite")):
            self.shell(f"ogr2ogr {options} {name} '{COVER}'")
            self.shell(f"ogr2ogr -update {name} '{SCENE}/roads.geojson'")
            self.recipe(source=name, scale=4000, avoid=f"{name}|roads",
                        layers=[{"name": "lines"},
                                {"name": "dots", "pattern": "points", "where": "class = 'wood'"},
                                {"name": "more", "seed": 2, "where": "class = 'fen'"}])
            self.shell("ogr2ogr -overwrite other.gpkg map.fractmap")
            # SQLite then fails at once where it would wait for a lock. The second run replaces the layers.
            for mode in ("-update", "-overwrite -gt 5000"):
                printed = self.shell(f"ogr2ogr {mode} {name} map.fractmap", SQLITE_BUSY_TIMEOUT="1",
                                     OGR_SQLITE_PRAGMA="cache_size=16")
                self.assertNotIn("locked", printed)
                own, other = (gdal.OpenEx(str(self.folder / file)) for file in (name, "other.gpkg"))
                for layer in ("lines", "dots", "more"):
                    self.assertEqual(list(contents(own.GetLayer(layer)).values()),
                                     list(contents(other.GetLayer(layer)).values()))
                own = other = None

    def test_a_paused_read_holds_no_lock(self):
        self.shell(f"ogr2ogr own.gpkg '{COVER}'")
        dataset = gdal.OpenEx(self.recipe(source="own.gpkg", where="class <> ''"))
        self.assertTrue(dataset.GetLayer(0).GetNextFeature())
        sqlite3.connect(self.folder / "own.gpkg", timeout=0).executescript("create table notes (text)")

    def test_a_recipe_lists_its_files_but_owns_only_itself(self):
        self.shell(f"ogr2ogr map.shp '{COVER}' && cp '{SCENE}/roads.geojson' .")
        recipe = self.recipe(source="map.shp", avoid="roads.geojson")
        self.assertEqual({path.rsplit("/", 1)[1] for path in gdal.OpenEx(recipe).GetFileList()},
                         {"map.fractmap", "map.shp", "map.shx", "map.dbf", "map.prj", "roads.geojson"})
        driver = gdal.GetDriverByName("FRACTMAP")
        driver.Rename(str(self.folder / "new.fractmap"), recipe)
        self.assertTrue(gdal.OpenEx(str(self.folder / "new.fractmap")))
        driver.Delete(str(self.folder / "new.fractmap"))
        self.assertEqual(len(list(self.folder.iterdir())), 5)

    def test_a_recipe_of_any_name_opens_when_the_driver_is_forced(self):
        dataset = gdal.OpenEx(self.recipe("map.json"), allowed_drivers=["FRACTMAP"])
        self.assertGreater(dataset.GetLayer(0).GetFeatureCount(), 500)

    def test_opening_a_recipe_runs_no_query(self):
        self.shell(f"ogr2ogr own.gpkg '{COVER}'")
        endless = "(with recursive r(n) as (select 1 union all select n + 1 from r) select max(n) from r) > 0"
        for where in (endless, f"1) or ({endless}", f"{endless} -- comment"):
            self.recipe(source="own.gpkg", where=where, scale=None, avoid=f"own.gpkg|subset={endless}")
            self.assertIn("1: landcover", self.shell("timeout 60 ogrinfo -ro map.fractmap"))

    def test_a_recipe_cannot_lift_the_feature_limit(self):
        recipe = self.recipe(max_features=1e15, scale=10)
        dataset = gdal.OpenEx(recipe)
        with self.assertRaisesRegex(RuntimeError, "MAX_FEATURES=100000000"):
            dataset.GetLayer(0).GetNextFeature()
        dataset = gdal.OpenEx(recipe, open_options=["MAX_FEATURES=1e15"])
        self.assertTrue(dataset.GetLayer(0).GetNextFeature())

    def test_a_thousand_layers_open_each_file_once(self):
        self.recipe(avoid=str(SCENE / "roads.geojson"), layers=[{"name": f"l{i}"} for i in range(1000)])
        printed = self.shell("ogrinfo -ro -so map.fractmap --debug on")
        self.assertIn("1000: l999", printed)
        self.assertEqual(printed.count("succeeds as GeoJSON"), 2)

    def test_the_hosts_proj_search_path_is_followed(self):
        script = ("from osgeo import gdal, osr; gdal.UseExceptions(); osr.SetPROJSearchPaths({});"
                  f"d = gdal.OpenEx('FRACTMAP:marsh:{COVER}', open_options=['MAP_CRS=EPSG:31467']);"
                  "f = d.GetLayer(0).GetNextFeature(); print(f.geometry())")
        command = f'/usr/bin/python3 -c "{script.format(osr.GetPROJSearchPaths())}" 2>/dev/null'
        self.assertEqual(self.shell(command, PROJ_DATA="absent", PROJ_LIB="absent"), self.shell(command))

    def test_memory_that_runs_out_gives_no_empty_polygon(self):
        self.shell(f"ogr2ogr coast.fmc '{SCENE}/coast.geojson'")
        printed = self.shell("""
            for megabytes in 370 410 450 490; do
                rm -f out.csv
                if (ulimit -v ${megabytes}000; ogr2ogr out.csv coast.fmc -oo DETAIL=0.002m -nlt NONE \\
                    -dialect OGRSQL -sql 'select OGR_GEOM_AREA from coast' 2>/dev/null)
                then echo "area $(tail -n +2 out.csv)"; else echo refused; fi
            done""")
        self.assertIn("refused", printed)
        self.assertNotRegex(printed, r"area ?(0)?\n")


unittest.main()
