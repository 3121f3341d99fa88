"""GDAL's own tools for Windows find sources by drive letters, backslashes, spaces and accents."""
import json
import os
import shutil
import sqlite3
import subprocess
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(os.environ["FRACTMAP_SOURCE"])
DRIVE = Path(os.environ["WINEPREFIX"]) / "drive_c"
ACCENTS = "Données d'Øy 湿地"  # no legacy code page has all of these


def windows(path):
    return "C:\\" + str(path.relative_to(DRIVE)).replace("/", "\\")


def marks(path):
    with sqlite3.connect(path) as database:
        tables = database.execute("SELECT table_name FROM gpkg_contents ORDER BY 1").fetchall()
        found = [row for (table,) in tables for row in database.execute(f'SELECT fid, geom FROM "{table}"')]
    assert len(found) > 100, path
    return found


class Paths(unittest.TestCase):
    """Each awkward spelling must give what plain names in the working folder give."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory(dir=DRIVE)
        self.addCleanup(folder.cleanup)
        self.plain = Path(folder.name)
        self.maps = self.plain / ACCENTS
        (self.maps / "entrée").mkdir(parents=True)
        for name, other in (("landcover.geojson", "forêt.geojson"), ("roads.geojson", "chaussée.geojson"),
                            ("dem.tif", "élévation.tif"), ("coast.geojson", "côte.geojson")):
            shutil.copy(SOURCE / "data" / "scene" / name, self.plain)
            shutil.copy(self.plain / name, self.maps / "entrée" / other)
        self.inputs = windows(self.maps / "entrée")

    def tool(self, name, *arguments, folder=None, fails=False):
        environment = {**os.environ, "GDAL_DRIVER_PATH": "Z:" + os.environ["GDAL_DRIVER_PATH"]}
        # A file, since Wine's background processes would hold a pipe open.
        with tempfile.TemporaryFile("w+", errors="replace") as log:
            status = subprocess.call(["wine", name + ".exe", *arguments], cwd=folder or self.plain,
                                     env=environment, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
            log.seek(0)
            printed = log.read()
        self.assertEqual((status, "ERROR" in printed), (int(fails), fails), printed)
        return printed

    def pixels(self, name, *options, folder=None):
        out = self.maps / "résultat.asc"
        out.unlink(missing_ok=True)
        self.tool("gdal_translate", *options, name, windows(out), folder=folder)
        return hash(tuple(line for line in out.read_text().splitlines() if not line.startswith("NODATA")))

    def test_a_connection_string_with_obstacles(self):
        self.tool("ogr2ogr", "a.gpkg", "FRACTMAP:marsh:landcover.geojson",
                  "-oo", "AVOID=roads.geojson|distance=30m")
        self.tool("ogr2ogr", "clear.gpkg", "FRACTMAP:marsh:landcover.geojson")
        expected = marks(self.plain / "a.gpkg")
        self.assertNotEqual(marks(self.plain / "clear.gpkg"), expected)
        for inputs, folder in ((self.inputs, None), (self.inputs.replace("\\", "/"), None),
                               ("entrée", self.maps)):
            with self.subTest(inputs):
                self.tool("ogr2ogr", windows(self.maps / "b.gpkg"), f"FRACTMAP:marsh:{inputs}\\forêt.geojson",
                          "-oo", f"AVOID={inputs}\\chaussée.geojson|distance=30m", folder=folder)
                self.assertEqual(marks(self.maps / "b.gpkg"), expected)

    def test_a_recipe_with_relative_and_absolute_paths(self):
        def write(path, source, avoid, dem):
            path.write_text(json.dumps({"source": source, "avoid": avoid, "pattern": "scree", "scale": 100000,
                                        "dem": f"FFC,FACTOR=2:{dem}"}, ensure_ascii=False), encoding="utf-8")

        write(self.plain / "a.fractmap", "landcover.geojson", "roads.geojson", "dem.tif")
        write(self.maps / "été.fractmap", "entrée\\forêt.geojson", self.inputs + "\\chaussée.geojson",
              "entrée\\élévation.tif")
        self.tool("ogr2ogr", "a.gpkg", "a.fractmap")
        for recipe, folder in ((windows(self.maps / "été.fractmap"), None), ("été.fractmap", self.maps),
                               ("..\\été.fractmap", self.maps / "entrée")):
            with self.subTest(recipe):
                self.tool("ogr2ogr", windows(self.maps / "b.gpkg"), recipe, folder=folder)
                self.assertEqual(marks(self.maps / "b.gpkg"), marks(self.plain / "a.gpkg"))

    def test_fmc_is_written_and_read(self):
        self.tool("ogr2ogr", "a.fmc", "coast.geojson", "-nln", "coast")
        self.tool("ogr2ogr", windows(self.maps / "côte.fmc"), self.inputs + "\\côte.geojson", "-nln", "coast")
        self.assertEqual((self.maps / "côte.fmc").read_bytes(), (self.plain / "a.fmc").read_bytes())
        self.assertIn("POLYGON", self.tool("ogrinfo", "-al", "-geom=summary", "côte.fmc", folder=self.maps))

    def test_terrain_and_its_maps(self):
        dem = self.inputs + "\\élévation.tif"
        expected = self.pixels("FFC,METHOD=eroded,ROUGHNESS_MAP=dem.tif:dem.tif")
        self.assertNotEqual(self.pixels("FFC,METHOD=eroded:dem.tif"), expected)
        threaded = f"FFC,METHOD=eroded,NUM_THREADS=ALL_CPUS:{dem}"
        self.assertEqual(self.pixels(threaded, "-oo", f"ROUGHNESS_MAP={dem}"), expected)
        escaped = dem.replace(":", "%3A")
        self.assertEqual(self.pixels(f"FFC,METHOD=eroded,ROUGHNESS_MAP={escaped}:{dem}"), expected)

    def test_a_vrt_moves_with_its_source(self):
        self.tool("gdal_translate", "-of", "FFC", self.inputs + "\\élévation.tif",
                  windows(self.maps / "é.vrt"))
        self.tool("gdal_translate", "-of", "FFC", "entrée\\élévation.tif", "è.vrt", folder=self.maps)
        self.assertEqual((self.maps / "é.vrt").read_bytes(), (self.maps / "è.vrt").read_bytes())
        # With a forward slash, the same file opens on Linux and macOS.
        self.assertIn(":entrée/élévation.tif<", (self.maps / "é.vrt").read_text(encoding="utf-8"))
        self.maps = self.maps.rename(self.plain / "déplacé")
        expected = self.pixels("FFC:dem.tif")
        self.assertEqual(self.pixels(windows(self.maps / "é.vrt")), expected)
        self.assertEqual(self.pixels("é.vrt", folder=self.maps), expected)
        self.assertRegex(self.tool("gdalinfo", windows(self.maps / "é.vrt")), r"Overviews: \d+x\d+")

    def test_a_plain_vrt_of_terrain_opens_from_another_folder(self):
        self.tool("gdal_translate", "-of", "VRT", "FFC:entrée\\élévation.tif", "é.vrt", folder=self.maps)
        self.assertEqual(self.pixels(windows(self.maps / "é.vrt")), self.pixels("FFC:dem.tif"))

    def test_a_source_is_not_overwritten_under_another_spelling(self):
        self.tool("gdal_translate", "-of", "FFC", self.inputs + "\\élévation.tif", "entrée/élévation.TIF",
                  folder=self.maps, fails=True)
        self.assertEqual(self.pixels(self.inputs + "\\élévation.tif"), self.pixels("dem.tif"))

    def test_a_missing_source_is_named(self):
        missing = self.inputs + "\\absent.shp"
        self.assertIn("absent.shp", self.tool("ogr2ogr", "a.gpkg", f"FRACTMAP:marsh:{missing}", fails=True))


unittest.main()
