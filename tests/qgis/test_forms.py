"""The dialogs, and unloading, in a QGIS that the install script has set up."""
import json
import os
from pathlib import Path

import numpy as np
import qgis.utils
from osgeo import gdal
from qgis.core import (QgsApplication, QgsProject, QgsProperty, QgsRasterLayer, QgsSimpleFillSymbolLayer,
                       QgsVectorLayer)
from qgis.gui import (QgsCheckableComboBox, QgsColorButton, QgsFieldComboBox, QgsFileWidget, QgsMapCanvas,
                      QgsPropertyOverrideButton)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import (QAbstractSpinBox, QComboBox, QFrame, QLabel, QLineEdit, QListView,
                                 QTableWidget, QToolButton, QTreeView)
from qgis.utils import iface

from desktop import (SCENE, Case, draw, filled, ink, memory_layer, part, render, road, scene_layer,
                     wait_until, write_recipe)
from dialogs import enter, find, open_add_dialog, open_symbol_dialog, open_terrain_dialog, pick, press_add

SETUP = "installed"


def stored(layer):
    return layer.renderer().symbol()[0].properties()


class Installed(Case):
    def test_the_drivers_load_with_no_environment_variable(self):
        self.assertNotIn("GDAL_DRIVER_PATH", os.environ)
        for name in ("FRACTMAP", "FMC", "FFC"):
            self.assertIsNotNone(gdal.GetDriverByName(name), name)

    def test_a_refused_view_is_explained_in_the_message_bar(self):
        layer = QgsVectorLayer(write_recipe(source=scene_layer("landcover").source(), pattern="points",
                                            scale=150))
        self.assertEqual(ink(render(layer, layer.extent())).max(), 0)
        self.assert_told("zoom in")
        wait_until(lambda: any("zoom in" in item.text() for item in iface.messageBar().items()), 10)

    def test_the_browser_lists_recipes(self):
        path = write_recipe(source=scene_layer("landcover").source(), pattern="marsh")
        items = [provider.createDataItem(path, None) for provider in
                 QgsApplication.dataItemProviderRegistry().providers()
                 if provider.name() in ("Fractmap", "files")]
        self.assertEqual(len([item for item in items if item]), 1)


class SymbolDialog(Case):
    def test_from_a_simple_fill_to_a_forest(self):
        layer, roads = memory_layer(), road()
        dialog = open_symbol_dialog(layer)
        pick(dialog, "cboLayerType", "Fractmap fill")
        pick(dialog, "PRESET", "Broadleaf forest")
        dialog.findChild(QLineEdit, "SPACING").parent().stepBy(15)
        enter(dialog, "SIZE", "2")
        find(dialog, QgsCheckableComboBox, "AVOID").setCheckedItems(["roads"])
        button = find(dialog, QgsPropertyOverrideButton, "SEED")
        button.setToProperty(QgsProperty.fromExpression("$id"))
        button.changed.emit()
        saved = stored(layer)
        self.assertEqual(saved.pop("seed_override")["expression"], "$id")
        self.assertEqual(saved, {"version": 1, "pattern": "points", "preset": "forest", "spacing": "5.3mm",
                                 "size": "2mm", "avoid": [roads.id()], "avoid_names": ["roads"]})
        self.assertEqual(ink(part(render(layer), 0, 649, 1000, 652)).max(), 0)
        self.assertGreater(ink(render(layer)).mean(), 0.005)

    def test_a_bad_value_is_explained_and_can_be_cleared(self):
        dialog = open_symbol_dialog(filled(memory_layer(), pattern="marsh"))
        problem = dialog.findChild(QLabel, "problem")
        enter(dialog, "SPACING", "1,5")
        self.assertIn("decimal", problem.text())
        enter(dialog, "SPACING", " ")
        self.assertTrue(problem.isHidden())

    def test_no_arrow_leads_out_of_range(self):
        for pattern in ("marsh", "points"):
            dialog = open_symbol_dialog(filled(memory_layer(), pattern=pattern))
            for box in dialog.findChildren(QAbstractSpinBox):
                name = box.findChild(QLineEdit).objectName()
                for steps in (1, -1000) if name.isupper() else ():
                    box.stepBy(steps)
                    self.assertNotRegex(dialog.findChild(QLabel, "problem").text(), "must be|expected")
                    enter(dialog, name, " ")

    def test_a_length_takes_the_unit_beside_it(self):
        layer = filled(memory_layer(fields="&field=gap:double"), preset="grassland")
        dialog = open_symbol_dialog(layer)
        self.assertEqual(dialog.findChild(QLineEdit, "SPACING").placeholderText(), "4.5, 3")
        pick(dialog, "SPACING_UNIT", "Points")
        self.assertEqual(stored(layer)["spacing"], "4.5pt,3pt")
        for typed, value, shown in (("40m", "40m", "40"), ("30, 20", "30m,20m", "30, 20"),
                                    ("@gap", "@gap m", "@gap"), ("auto", "auto", "auto")):
            enter(dialog, "SPACING", typed)
            self.assertEqual((stored(layer)["spacing"], dialog.findChild(QLineEdit, "SPACING").text()),
                             (value, shown))

    def test_the_gallery_is_searched_and_a_preset_brings_its_pattern_and_background(self):
        layer = filled(memory_layer(), preset="fen", background="preset", seed="5")
        dialog = open_symbol_dialog(layer)
        dialog.findChild(QComboBox, "PRESET").showPopup()
        gallery = dialog.findChild(QFrame, "presetGallery")
        words, found = gallery.findChild(QLineEdit), gallery.findChild(QListView).model()
        QTest.keyClicks(words, "stilt ROOTS")
        self.assertEqual([found.index(row, 0).data() for row in range(found.rowCount())], ["Mangrove"])
        self.assertFalse(found.index(0, 0).data(Qt.DecorationRole).isNull())
        QTest.keyClick(words, Qt.Key_Return)
        self.assertEqual(stored(layer), {"version": 1, "pattern": "fill", "preset": "mangrove", "seed": "5",
                                         "background": "#cde4d3"})
        find(dialog, QgsColorButton, "BACKGROUND").setToNull()
        self.assertNotIn("background", stored(layer))

    def test_the_table_edits_symbols_and_a_marker_comes_and_goes_in_the_tree(self):
        layer = filled(memory_layer(), preset="mixed_forest")
        dialog = open_symbol_dialog(layer)
        tree = dialog.findChild(QTreeView, "layersTree")

        def press(name):
            dialog.findChildren(QToolButton, name)[-1].click()
            return stored(layer)["symbols"], tree.model().rowCount(tree.currentIndex())

        table = dialog.findChild(QTableWidget, "SYMBOLS")
        table.item(1, 2).setText("3")
        self.assertEqual(stored(layer)["symbols"], "conifer:55,tree:45:3mm")
        self.assertEqual(press("addMarker"), ("conifer:55,tree:45:3mm,marker:50", 1))
        self.assertEqual(press("addMarker"), ("conifer:55,tree:45:3mm,marker:50,marker2:50", 1))
        self.assertIsNotNone(dialog.findChild(QToolButton, "marker2"))
        press("removeSymbol")
        self.assertEqual(press("removeSymbol"), ("conifer:55,tree:45:3mm", 0))
        self.assertIsNone(layer.renderer().symbol()[0].subSymbol())
        self.assertNotIn("marker2", stored(layer))

    def test_a_pattern_put_on_a_plain_fill_keeps_its_colour_when_the_symbol_gets_one(self):
        layer = memory_layer()
        symbol = layer.renderer().symbol()
        symbol.appendSymbolLayer(QgsSimpleFillSymbolLayer())
        dialog = open_symbol_dialog(layer)
        pick(dialog, "cboLayerType", "Fractmap fill")
        wait_until(symbol[1].isLocked, 5)
        symbol.setColor(QColor("yellow"))
        self.assertEqual([each.color().name() for each in symbol], ["#ffff00", "#1f6fb0"])


class TerrainDialog(Case):
    def test_the_preview_follows_the_options_and_the_layer_has_the_resolution(self):
        dem = QgsProject.instance().addMapLayer(QgsRasterLayer(str(SCENE / "dem.tif"), "dem"))
        dialog = open_terrain_dialog(dem)
        enter(dialog, "RESOLUTION", "4")

        def view(name):
            return draw(dialog.findChild(QgsMapCanvas, name).mapSettings())[:250, :250]

        pictures = [view("before"), view("after")]
        self.assertGreater(np.corrcoef(*(picture.ravel() for picture in pictures))[0, 1], 0.7)
        self.assertGreater(abs(pictures[0] - pictures[1]).mean(), 2)
        enter(dialog, "SEED", "2")
        self.assertGreater(abs(view("after") - pictures[1]).mean(), 1)
        enter(dialog, "ROUGHNESS", "rough")
        self.assertIn("ROUGHNESS", dialog.findChild(QLabel, "note").text())
        self.assertEqual(press_add(dialog), [])
        enter(dialog, "ROUGHNESS", " ")
        dialog.findChild(QgsFileWidget, "output").setFilePath(str(Path("dense.vrt").resolve()))
        layer, = press_add(dialog)
        self.assertAlmostEqual(layer.rasterUnitsPerPixelX(), 4, delta=0.02)
        self.assertIn("eroded", Path("dense.vrt").read_text())


class AddDialog(Case):
    def test_the_layer_is_what_the_preview_showed(self):
        scene_layer("roads")
        source = scene_layer("landcover")
        dialog = open_add_dialog(source)
        canvas = dialog.findChild(QgsMapCanvas)
        find(dialog, QgsFieldComboBox, "fields").setField("class")
        wanted = dialog.findChild(QComboBox, "classes").currentText()
        pick(dialog, "PRESET", "Mixed forest")
        find(dialog, QgsCheckableComboBox, "AVOID").setCheckedItems(["roads"])
        first = draw(canvas.mapSettings())
        enter(dialog, "SEED", "4")
        enter(dialog, "SIZE", "2.5")
        settings = canvas.mapSettings()
        self.assertGreater((first != draw(settings)).sum(), 1000)
        settings.setLayers(settings.layers()[-1:])
        preview = ink(draw(settings)) > 0.6
        path = Path(dialog.findChild(QgsFileWidget, "recipe").filePath())
        layer, = press_add(dialog)
        recipe = json.loads(path.read_text())
        self.assertEqual((path.parent, recipe["source"]), (Path.cwd(), "landcover.geojson"))
        self.assertEqual({feature["class"] for feature in layer.getFeatures()}, {wanted})
        scale = float(recipe["layers"][0]["scale"])
        self.assertTrue(layer.isInScaleRange(scale) and not layer.isInScaleRange(10 * scale))
        settings.setLayers([layer])
        self.assertGreater((ink(draw(settings))[preview] > 0.2).mean(), 0.97)

    def test_the_filters_of_layers_are_kept_and_nothing_is_copied(self):
        roads, source = scene_layer("roads"), scene_layer("landcover")
        source.setSubsetString("class = 'fen' OR class = 'bog'")
        roads.setSubsetString("FID = 0")
        dialog = open_add_dialog(source)
        find(dialog, QgsFieldComboBox, "fields").setField("class")
        pick(dialog, "classes", "bog")
        find(dialog, QgsCheckableComboBox, "AVOID").setCheckedItems(["roads"])
        path = Path(dialog.findChild(QgsFileWidget, "recipe").filePath())
        layer, = press_add(dialog)
        recipe, = json.loads(path.read_text())["layers"]
        self.assertEqual(recipe["where"], "(class = 'fen' OR class = 'bog') AND (\"class\" = 'bog')")
        self.assertEqual(recipe["avoid"], ["roads.geojson|roads|subset=FID = 0"])
        self.assertEqual({feature["class"] for feature in layer.getFeatures()}, {"bog"})
        self.assertEqual(list(Path().glob("*.gpkg")), [])

    def test_a_memory_layer_is_saved_beside_the_recipe(self):
        dialog = open_add_dialog(memory_layer())
        dialog.findChild(QgsFileWidget, "recipe").setFilePath(str(Path("wet").resolve()))
        layer, = press_add(dialog)
        self.assertLessEqual({"wet.fractmap", "wet_areas.gpkg"}, set(os.listdir()))
        self.assertGreater(layer.featureCount(), 100)

    def test_a_failure_leaves_the_dialog_open(self):
        dialog = open_add_dialog(scene_layer("landcover"))
        dialog.findChild(QgsFileWidget, "recipe").setFilePath(str(Path("no/such/folder").resolve()))
        self.assertEqual(press_add(dialog), [])
        self.assertTrue(any("cannot write" in label.text() for label in dialog.findChildren(QLabel)))
        dialog.reject()

    def test_a_project_without_polygons(self):
        dialog = open_add_dialog(road())
        self.assertEqual(press_add(dialog), [])
        dialog.reject()


class Unloading(Case):
    def test_unloading_and_loading_again(self):
        def present():
            return [QgsApplication.processingRegistry().providerById("fractmap") is not None,
                    any(action.objectName() == "FractmapAddPatternLayer"
                        for action in iface.vectorToolBar().actions()),
                    QgsApplication.symbolLayerRegistry().symbolLayerMetadata("FractmapFill") is not None]
        layer = filled(memory_layer(), pattern="points", avoid=[road().id()])
        before = render(layer)
        open_add_dialog(layer)
        iface.mapCanvas().refresh()
        self.assertTrue(qgis.utils.unloadPlugin("fractmap"))
        self.assertEqual(present(), [False, False, True])
        self.assert_same(before, render(layer))
        for expected in ([True] * 3, [False] * 3, [True] * 3):
            if expected[0]:
                self.assertTrue(qgis.utils.loadPlugin("fractmap") and qgis.utils.startPlugin("fractmap"))
            else:
                QgsProject.instance().clear()
                qgis.utils.unloadPlugin("fractmap")
            self.assertEqual(present(), expected)
