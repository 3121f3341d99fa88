"""The dialogs, and unloading, in a QGIS that the install script has set up."""
import json
import os
from pathlib import Path

import qgis.utils
from osgeo import gdal
from qgis.core import QgsApplication, QgsProject, QgsProperty, QgsStyle, QgsVectorLayer
from qgis.gui import (QgsCheckableComboBox, QgsFieldComboBox, QgsFileWidget, QgsMapCanvas,
                      QgsPropertyOverrideButton, QgsSymbolSelectorDialog)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEvent, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QLabel, QLineEdit, QSlider, QTreeView
from qgis.utils import iface

from desktop import (Case, draw, filled, ink, memory_layer, part, render, road, scene_layer, settle,
                     wait_until, write_recipe)

SETUP = "installed"


def pick(dialog, name, text):
    box = dialog.findChild(QComboBox, name)
    index = box.findText(text)
    assert index >= 0, f"{name} has no {text}"
    box.setCurrentIndex(index)
    box.activated.emit(index)
    QgsApplication.sendPostedEvents(None, QEvent.DeferredDelete)


def find(dialog, kind, name):
    """The bindings do not recognize QGIS's own widgets when C++ has made them."""
    return sip.cast(dialog.findChild(kind.__base__, name), kind)


def enter(dialog, name, text):
    line = dialog.findChild(QLineEdit, name)
    line.clear()
    QTest.keyClicks(line, text)
    QTest.keyClick(line, Qt.Key_Return)


def open_symbol_dialog(layer):
    dialog = QgsSymbolSelectorDialog(layer.renderer().symbol(), QgsStyle.defaultStyle(), layer)
    dialog.show()
    tree = dialog.findChild(QTreeView, "layersTree")
    tree.setCurrentIndex(tree.model().index(0, 0, tree.model().index(0, 0)))
    return dialog


def open_add_dialog(layer):
    iface.setActiveLayer(layer)
    next(action for action in iface.vectorToolBar().actions()
         if action.objectName() == "FractmapAddPatternLayer").trigger()
    dialog = iface.mainWindow().findChildren(QDialog, "FractmapAddDialog")[-1]
    settle(dialog.findChild(QgsMapCanvas))
    return dialog


def press_add(dialog):
    before = set(QgsProject.instance().mapLayers())
    dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.Ok).click()
    return [layer for name, layer in QgsProject.instance().mapLayers().items() if name not in before]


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
        pick(dialog, "PATTERN", "Point symbols")
        pick(dialog, "PRESET", "Broadleaf forest")
        dialog.findChild(QSlider, "SPACING").setValue(500)
        enter(dialog, "SIZE", "2mm")
        find(dialog, QgsCheckableComboBox, "AVOID").setCheckedItems(["roads"])
        button = find(dialog, QgsPropertyOverrideButton, "SEED")
        button.setToProperty(QgsProperty.fromExpression("$id"))
        button.changed.emit()
        stored = layer.renderer().symbol()[0].properties()
        self.assertEqual(stored.pop("seed_override")["expression"], "$id")
        self.assertEqual(stored, {"version": 1, "pattern": "points", "preset": "forest", "spacing": "5.3mm",
                                  "size": "2mm", "avoid": [roads.id()], "avoid_names": ["roads"]})
        self.assertEqual(ink(part(render(layer), 0, 649, 1000, 652)).max(), 0)
        self.assertGreater(ink(render(layer)).mean(), 0.005)

    def test_a_bad_value_is_explained_and_can_be_cleared(self):
        dialog = open_symbol_dialog(filled(memory_layer(), pattern="marsh"))
        problem = dialog.findChild(QLabel, "problem")
        enter(dialog, "SPACING", "3")
        self.assertIn("3mm for the map", problem.text())
        enter(dialog, "SPACING", " ")
        self.assertTrue(problem.isHidden())

    def test_no_end_of_a_slider_is_out_of_range(self):
        for pattern in ("marsh", "crossbed", "points", "pack"):
            dialog = open_symbol_dialog(filled(memory_layer(), pattern=pattern))
            for slider in dialog.findChildren(QSlider):
                for position in (slider.maximum(), slider.minimum()):
                    slider.setValue(position)
                    self.assertNotRegex(dialog.findChild(QLabel, "problem").text(), "must be|expected")
                enter(dialog, slider.objectName(), " ")


class AddDialog(Case):
    def test_the_layer_is_what_the_preview_showed(self):
        scene_layer("roads")
        source = scene_layer("landcover")
        dialog = open_add_dialog(source)
        canvas = dialog.findChild(QgsMapCanvas)
        find(dialog, QgsFieldComboBox, "fields").setField("class")
        wanted = dialog.findChild(QComboBox, "classes").currentText()
        pick(dialog, "PATTERN", "Point symbols")
        pick(dialog, "PRESET", "Mixed forest")
        find(dialog, QgsCheckableComboBox, "AVOID").setCheckedItems(["roads"])
        first = draw(canvas.mapSettings())
        enter(dialog, "SEED", "4")
        dialog.findChild(QSlider, "SIZE").setValue(350)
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
