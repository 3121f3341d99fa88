"""The ready-made styles, Categorize by Pattern, and the legends of recipes and dot maps."""
import re
from pathlib import Path

import numpy as np
from qgis.core import (QgsLayerTreeModel, QgsMapLayerLegend, QgsProject, QgsSingleSymbolRenderer, QgsStyle,
                       QgsSymbolLegendNode, QgsVectorLayer)
from qgis.gui import QgsCheckableComboBox, QgsFieldComboBox
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QComboBox, QTreeWidget

from desktop import Case, filled, ink, memory_layer, part, render, road, save, wait_until, write_recipe
from dialogs import find, open_categorize_dialog, pick, press_add

SETUP = "installed"


def strips(*rows, fields="&field=kind:string"):
    side = 1000 / len(rows)
    return memory_layer([(f"MULTIPOLYGON((({i * side} 0,{i * side + side} 0,{i * side + side} 1000,"
                          f"{i * side} 1000,{i * side} 0)))", *row) for i, row in enumerate(rows)],
                        fields=fields)


def presets_of(layer):
    return {each.label(): each.symbol()[0].properties().get("preset")
            for each in layer.renderer().categories()}


def legend_of(layer):
    """Each entry's label, and the properties of its symbol."""
    root = QgsProject.instance().layerTreeRoot()
    model = QgsLayerTreeModel(root)
    nodes = model.layerOriginalLegendNodes(root.findLayer(layer))
    return [(node.data(Qt.EditRole) or node.data(Qt.DisplayRole),
             sip.cast(node, QgsSymbolLegendNode).symbol()[0].properties()
             if node.inherits("QgsSymbolLegendNode") else None) for node in nodes]


class Library(Case):
    def test_every_preset_is_a_tagged_symbol_on_a_background(self):
        library = QgsStyle.defaultStyle()
        names = library.symbolsWithTag(QgsStyle.SymbolEntity, library.tagId("Fractmap"))
        stored = [library.symbolRef(name).symbolLayer(0).properties() for name in names]
        presets = [name for path in (Path(__file__).parents[2] / "data").glob("*.ini")
                   for name in re.findall(r"^\[\w+ (\w+)\]", path.read_text(), re.M)]
        self.assertEqual(sorted(each["preset"] for each in stored), sorted(presets))
        self.assertTrue(all("background" in each for each in stored))
        for name, tag in (("Mixed forest", "land cover"), ("Marsh (ISOM 308)", "orienteering"),
                          ("Festoon cross-bedding", "geology")):
            self.assertIn(tag, library.tagsOfSymbol(QgsStyle.SymbolEntity, f"{name} (Fractmap)"))
        layer = memory_layer()
        layer.setRenderer(QgsSingleSymbolRenderer(library.symbol("Mixed forest (Fractmap)")))
        self.assert_same(render(layer), render(filled(layer, preset="mixed_forest", background="#c9e2b9")))


class Categorizing(Case):
    def test_land_cover_is_found_among_the_fields_and_known_in_several_vocabularies(self):
        values = ["wood", "bare_rock", "Coniferous forest", "Inland marshes", "water", "quarry", None]
        layer = strips(*[(f"plot {i}", value) for i, value in enumerate(values)],
                       fields="&field=name:string&field=cover:string")
        road()
        dialog = open_categorize_dialog(layer)
        self.assertEqual(find(dialog, QgsFieldComboBox, "textField").currentField(), "cover")
        find(dialog, QgsCheckableComboBox, "AVOID").setCheckedItems(["roads"])
        classes = dialog.findChild(QTreeWidget)
        quarry, = classes.findItems("Quarry", Qt.MatchExactly)
        self.assertEqual(quarry.text(2), "Not recognized")
        classes.itemClicked.emit(quarry, 2)
        dialog.findChild(QComboBox, "PRESET").findChild(QComboBox).window().close()
        pick(dialog, "PRESET", "Scree")
        wait_until(lambda: classes.findItems("Scree", Qt.MatchExactly, 2), 5)
        press_add(dialog)
        self.assertEqual(presets_of(layer), {
            "Wood": "mixed_forest", "Bare rock": "bare_rock", "Coniferous forest": "conifer_forest",
            "Inland marshes": "grass_marsh", "Water": None, "Quarry": "scree", "No value": None})
        picture = ink(render(layer))
        self.assertGreater(part(picture, 5, 5, 995, 995).min(), 0.02)
        self.assertEqual(np.ptp(part(picture, 10, 648, 130, 653)), 0)
        self.assertGreater(part(picture, 10, 100, 130, 600).std(), 0.05)

    def test_rocks_get_their_patterns_and_units_of_one_rock_differ_in_colour(self):
        layer = strips(("Upper", "grey limestone"), ("Middle", "shale with minor sandstone"),
                       ("Lower", "Limestones"), fields="&field=unit:string&field=rock:string")
        dialog = open_categorize_dialog(layer)
        self.assertEqual(dialog.findChild(QComboBox, "subject").currentText(), "rocks")
        find(dialog, QgsFieldComboBox, "classField").setField("unit")
        press_add(dialog)
        self.assertEqual(presets_of(layer), {"Upper": "fgdc627", "Middle": "fgdc620", "Lower": "fgdc627"})
        self.assertEqual(len({each.symbol().color().name() for each in layer.renderer().categories()}), 3)

    def test_a_unit_of_several_rocks_gets_a_class_for_each(self):
        layer = strips(("Upper", "limestone"), ("Upper", "shale"), ("Upper", "grey limestone"),
                       ("Upper", None), ("Lower", "shale"), fields="&field=unit:string&field=rock:string")
        dialog = open_categorize_dialog(layer)
        find(dialog, QgsFieldComboBox, "classField").setField("unit")
        press_add(dialog)
        self.assertEqual(presets_of(layer), {"Lower": "fgdc620", "Upper: Limestone": "fgdc627",
                                             "Upper: Shale": "fgdc620", "Upper: No value": None})
        keys = [item.ruleKey() for item in layer.renderer().legendSymbolItems()]
        layer.countSymbolFeatures().waitForFinished()
        wait_until(lambda: layer.featureCount(keys[0]) > 0, 5)
        self.assertEqual([layer.featureCount(key) for key in keys], [1, 2, 1, 1])


class Legends(Case):
    def test_a_recipe_has_a_patch_for_each_preset_that_it_draws(self):
        save(strips(("wet",), ("forest",), ("unknown",)), "areas.gpkg")
        recipe = write_recipe(source="areas.gpkg", version=2, scale=8000, geometry="polygons", preset="@kind",
                              presets={"moor": {"title": "Moor", "preset": "bog", "color": "#7a5c2e"}},
                              preset_table={"wet": "moor"})
        layer = QgsProject.instance().addMapLayer(QgsVectorLayer(recipe, "cover", "ogr"))
        self.assertEqual({label: (look["preset"], look["scale"]) for label, look in legend_of(layer)},
                         {"Moor": ("moor", "8000"), "Broadleaf forest": ("forest", "8000")})
        recipe = write_recipe("two.fractmap", source="areas.gpkg", scale=8000, layers=[
            {"name": "a", "pattern": "marsh"}, {"name": "b", "preset": "fen", "spacing": "1mm"}])
        layer = QgsProject.instance().addMapLayer(QgsVectorLayer(recipe + "|layername=b", "fen", "ogr"))
        (_, look), = legend_of(layer)
        self.assertEqual((look["preset"], look["spacing"]), ("fen", "1mm"))

    def test_a_dot_map_lists_its_groups_in_their_colours(self):
        layer = strips((3000, 2000), fields="&field=owners:integer&field=renters:integer")
        filled(layer, pattern="points", groups="owners:red,renters", dot_value="10", size="2mm")
        for _ in range(2):
            wait_until(lambda: len(legend_of(layer)) == 3, 5)
            self.assertEqual([(label, look and look["color"].split(",")[:3])
                              for label, look in legend_of(layer)],
                             [("owners", ["255", "0", "0"]), ("renters", ["230", "159", "0"]),
                              ("1 dot = 10", None)])
            # As the layer's properties do when they are applied.
            layer.setLegend(QgsMapLayerLegend.defaultVectorLegend(layer))
        self.assertEqual(len(legend_of(filled(layer, preset="fen"))), 1)
