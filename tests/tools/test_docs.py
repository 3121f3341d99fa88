"""The manual's commands run, and what they export holds the patterns."""
import re
import shutil
import unittest

from osgeo import gdal

from common import BUILD, SCENE, SOURCE, ScratchTest

PAGES = [*sorted(SOURCE.glob("*.md")), *sorted((SOURCE / "docs").glob("*.md"))]


class Manual(ScratchTest):
    def run_page(self, page):
        folder = self.folder / page.stem
        shutil.copytree(SCENE, folder)
        (folder / "data").symlink_to(SOURCE / "data")
        for block in re.findall(r"^```sh\n(.*?)^```", page.read_text(), re.M | re.S):
            self.assertNotRegex(self.shell(block, folder),
                                "ERROR(?! 1: DXF layer does not support arbitrary field)", block)
        return folder

    def test_every_command_runs(self):
        for page in PAGES:
            if page.stem not in ("exporting", "tutorial"):  # these have tests of their own
                with self.subTest(page.name):
                    self.run_page(page)

    def test_every_link_leads_somewhere(self):
        for page in PAGES:
            for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text()):
                self.assertTrue((page.parent / target).exists(), f"{page.name}: {target}")

    def test_the_tutorial_prints_at_its_scale(self):
        folder = self.run_page(SOURCE / "docs" / "tutorial.md")
        size = re.search(r"Page size: +([\d.]+) x ([\d.]+) pts", self.shell("pdfinfo sheet.pdf", folder))
        self.assertEqual([round(float(points) * 25.4 / 72) for points in size.groups()], [240, 168])

    def test_the_option_reference_is_current(self):
        self.assertEqual(self.shell(f"'{BUILD}/tests/tools/option_reference'"),
                         (SOURCE / "docs" / "options.md").read_text(), "run ./run figures")

    def test_patterns_survive_every_export(self):
        def count(name, **arguments):
            dataset = gdal.OpenEx(str(name), gdal.OF_VECTOR, **arguments)
            return sum(1 for i in range(dataset.GetLayerCount()) for _ in dataset.GetLayer(i))

        gdal.UseExceptions()
        folder = self.run_page(SOURCE / "docs" / "exporting.md")
        recipe = SOURCE / "data" / "recipes" / "landcover.fractmap"
        marsh = count(f"FRACTMAP:marsh:{SCENE}/landcover.geojson")
        for name in ("marsh.shp", "marsh.fgb", "marsh.geojson"):
            self.assertEqual(count(folder / name), marsh, name)
        self.assertEqual(count(folder / "map.gpkg"), count(recipe))
        shapes = gdal.OpenEx(str(recipe), open_options=["GEOMETRY=shapes"])
        paths = sum(max(sum(ring.GetGeometryCount() for ring in feature.GetGeometryRef()), 1)
                    for i in range(shapes.GetLayerCount()) for feature in shapes.GetLayer(i))
        self.assertEqual(count(folder / "map.dxf"), paths)
        self.assertGreaterEqual(count(folder / "map.mbtiles"), 0.95 * count(recipe))
        styled = gdal.OpenEx(str(folder / "map.gpkg"))
        self.assertIn("PEN(c:#1F6FB0", styled.GetLayer("fen").GetNextFeature().GetStyleString())
        self.assertEqual(self.shell("pdfimages -list map.pdf | wc -l", folder).strip(), "2", "an image")
        self.shell("pdftoppm -r 100 -png -singlefile map.pdf page", folder)
        ink = gdal.Open(str(folder / "page.png")).ReadAsArray()[0] < 200
        self.assertTrue(0.05 < ink.mean() < 0.4, ink.mean())


unittest.main()
