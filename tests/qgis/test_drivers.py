"""QGIS with GDAL's plugins alone."""
import os
import shutil
import subprocess
import time
import unittest
from pathlib import Path

import numpy as np
from osgeo import gdal
from qgis.core import QgsApplication, QgsFeatureRequest, QgsProject, QgsRectangle, QgsVectorLayer
from qgis.gui import QgsMapToolIdentify
from qgis.PyQt.QtCore import QEvent, QMimeData, QPoint, Qt, QUrl
from qgis.PyQt.QtGui import QDragEnterEvent, QDropEvent
from qgis.PyQt.QtWidgets import QTableView
from qgis.utils import iface

from desktop import SCENE, Case, ink, memory_layer, placed, render, save, settle, wait_until, write_recipe

SETUP = "drivers"
LANDCOVER = str(SCENE / "landcover.geojson")
COUNTRIES = Path(os.environ.get("FRACTMAP_REAL_DATA", "")) / "poly/ne_50m_countries.gpkg"


def drop(path):
    """Drops a file on the main window, and returns its layer."""
    project, data = QgsProject.instance(), QMimeData()
    before = set(project.mapLayers())
    data.setUrls([QUrl.fromLocalFile(str(Path(path).resolve()))])
    where = (QPoint(400, 300), Qt.CopyAction, data, Qt.LeftButton, Qt.NoModifier)
    QgsApplication.sendEvent(iface.mainWindow(), QDragEnterEvent(*where))
    QgsApplication.sendEvent(iface.mainWindow(), QDropEvent(*where, QEvent.Drop))
    wait_until(lambda: set(project.mapLayers()) - before)
    return project.mapLayer((set(project.mapLayers()) - before).pop())


class Files(Case):
    def test_the_plugin_is_not_loaded(self):
        self.assertIsNone(QgsApplication.symbolLayerRegistry().symbolLayerMetadata("FractmapFill"))

    def test_recipes_come_up_styled_and_panning_moves_nothing(self):
        for pattern in ("marsh", "crossbed", "points", "pack"):
            with self.subTest(pattern):
                # QGIS leaves out a marker whose point is beyond the view, so tiles need the shapes.
                shapes = {"geometry": "shapes"} if pattern in ("points", "pack") else {}
                layer = drop(write_recipe(f"{pattern}.fractmap", source=LANDCOVER, pattern=pattern,
                                          scale=25000,
                                          color="#ff0000", line_width="0.3mm", **shapes))
                self.assertEqual(render(layer, layer.extent())[:, :, 0].min(), 255)
                self.assert_tiles_equal_whole(layer)

    def test_a_connection_string_opens(self):
        gdal.VectorTranslate("landcover.gpkg", LANDCOVER)
        layer = QgsVectorLayer("FRACTMAP:marsh:landcover.gpkg|option:COLOR=#ff0000")
        self.assertEqual(render(layer, layer.extent())[:, :, 0].min(), 255)
        self.assertGreater(layer.featureCount(), 100)

    def test_a_recipe_follows_an_edit_that_is_saved_to_its_source(self):
        gdal.VectorTranslate("areas.shp", save(memory_layer(), "areas.gpkg").source())
        source = QgsVectorLayer("areas.shp")
        keys = dict(source="areas.shp", pattern="marsh", scale=10000)
        layer = drop(write_recipe(**keys))
        before = render(layer)
        source.startEditing()
        source.changeGeometry(0, placed("POLYGON((0 0,400 0,400 900,0 0))"))
        self.assertTrue(source.commitChanges())
        self.assertGreater(ink(before).sum(), 2 * ink(render(layer)).sum())
        self.assert_same(render(layer), render(drop(write_recipe("new.fractmap", **keys))))

    def test_identify_select_and_the_attribute_table(self):
        layer = drop(write_recipe(source=LANDCOVER, pattern="points", scale=50000))
        settle(iface.mapCanvas())
        features = list(layer.getFeatures())
        feature = features[len(features) // 2]
        self.assertEqual(layer.featureCount(), len(features))
        at = iface.mapCanvas().getCoordinateTransform().transform(feature.geometry().asPoint())
        found = QgsMapToolIdentify(iface.mapCanvas()).identify(round(at.x()), round(at.y()), [layer],
                                                               QgsMapToolIdentify.TopDownAll)
        self.assertIn(feature.id(), [result.mFeature.id() for result in found])
        layer.selectByRect(feature.geometry().boundingBox().buffered(1))
        self.assertEqual([chosen.attributes() for chosen in layer.selectedFeatures()], [feature.attributes()])
        table = iface.showAttributeTable(layer)
        self.assertEqual(table.findChild(QTableView, "mTableView").model().rowCount(), len(features))
        table.close()

    def test_a_project_of_recipe_fmc_and_vrt_reopens_the_same(self):
        gdal.VectorTranslate("coast.fmc", str(SCENE / "coast.geojson"), format="FMC")
        gdal.Translate("dense.vrt", shutil.copy(SCENE / "dem.tif", "."), format="FFC",
                       creationOptions=["FACTOR=4"])
        layers = [drop(name)
                  for name in (write_recipe(source=LANDCOVER, pattern="marsh"), "coast.fmc", "dense.vrt")]
        self.assertEqual(layers[2].width(), 4 * gdal.Open("dem.tif").RasterXSize)
        before = {layer.id(): render(layer, layer.extent()) for layer in layers}
        project = QgsProject.instance()
        self.assertTrue(project.write("map.qgz"))
        project.clear()
        self.assertTrue(project.read("map.qgz"))
        for identifier, picture in before.items():
            layer = project.mapLayer(identifier)
            self.assertGreater(ink(picture).std(), 0.02)
            self.assertTrue(np.array_equal(picture, render(layer, layer.extent())), layer.name())


class TooMany(Case):
    """The work is measured in processor time, of which a frozen QGIS would take minutes."""

    def assert_refused(self, layer, cause):
        """Without the plugin the cause is an error of GDAL's."""
        errors = []
        gdal.PushErrorHandler(lambda level, number, message: errors.append(message))
        self.addCleanup(gdal.PopErrorHandler)
        self.assertEqual(list(layer.getFeatures()), [])
        self.assertIn(cause, " ".join(errors))

    def check_large(self, recipe, near):
        start = time.process_time()
        layer = drop(recipe)
        self.assertEqual(layer.featureCount(), -1)
        self.assertEqual(ink(render(layer, layer.extent())).max(), 0)
        self.assert_refused(layer, "zoom in")
        iface.showAttributeTable(layer).close()
        layer.selectAll()
        self.assertLess(time.process_time() - start, 10)
        self.assertGreater(ink(render(layer, near)).mean(), 0.01)

    def test_tens_of_millions_of_features(self):
        inside = next(QgsVectorLayer(LANDCOVER).getFeatures()).geometry().pointOnSurface()
        self.check_large(write_recipe(source=LANDCOVER, pattern="points", scale=150),
                         inside.boundingBox().buffered(10))

    @unittest.skipUnless(COUNTRIES.exists(), "needs the real data")
    def test_every_country_at_a_large_scale(self):
        self.check_large(write_recipe(source=str(COUNTRIES), pattern="points", scale=25000),
                         QgsRectangle(10, 50, 10.04, 50.04))

    def test_outlines_of_tens_of_millions_of_vertices(self):
        start = time.process_time()
        layer = drop(write_recipe(source=LANDCOVER, pattern="outline", detail="0.005m"))
        self.assertEqual(ink(render(layer, layer.extent())).max(), 0)
        self.assert_refused(layer, "vertices")
        self.assertLess(time.process_time() - start, 10)

    def test_a_script_gets_the_styles_and_the_limits_too(self):
        small, large = (write_recipe(f"{scale}.fractmap", source=LANDCOVER, pattern="marsh", scale=scale)
                        for scale in (50000, 300))
        script = ("from qgis.core import *; app = QgsApplication([], False); app.initQgis();"
                  "styled = QgsFeatureRequest().setFlags(QgsFeatureRequest.EmbeddedSymbols);"
                  f"small, large = QgsVectorLayer({small!r}), QgsVectorLayer({large!r});"
                  "feature = next(small.getFeatures(styled));"
                  "print(feature.embeddedSymbol() is not None, large.featureCount(), flush=True)")
        done = subprocess.run(["/usr/bin/python3", "-c", script], capture_output=True, text=True)
        self.assertEqual(done.stdout, "True -1\n", done.stderr)

    def test_max_features_lifts_the_limit(self):
        layer = QgsVectorLayer(write_recipe(source=LANDCOVER, pattern="points", scale=250, max_features=1e9))
        self.assertEqual(len(list(layer.getFeatures(QgsFeatureRequest(layer.extent()).setLimit(5)))), 5)
