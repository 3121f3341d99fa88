"""Presets that a field chooses look the same in the fill, in Processing and in a recipe."""
import os

import numpy as np
import processing
from osgeo import gdal
from qgis.core import (Qgis, QgsProcessing, QgsProcessingException,
                       QgsProcessingOutputLayerDefinition, QgsProject, QgsProviderRegistry, QgsVectorLayer)

from desktop import (SCENE, Case, draw, filled, ink, map_settings, memory_layer, part, render, save,
                     write_recipe)

SETUP = "native"
CLASSES = [("MULTIPOLYGON(((0 0,500 0,500 1000,0 1000,0 0)))", "wooded_swamp"),
           ("MULTIPOLYGON(((500 0,1000 0,1000 500,500 500,500 0)))", "breccia"),
           ("MULTIPOLYGON(((500 500,1000 500,1000 1000,500 1000,500 500)))", "tundra")]
LOOK = {"scale": "15000", "line_width": "0.3mm"}


def classes():
    return save(memory_layer(CLASSES, fields="&field=kind:string"), "classes.gpkg")


class Presets(Case):
    def setUp(self):
        super().setUp()
        self.layer = classes()
        self.picture = render(filled(self.layer, pattern="fill", preset="@kind", **LOOK))

    def test_each_part_has_its_colour_and_an_unknown_value_is_blank(self):
        swamp = part(self.picture, 0, 0, 500, 1000)[..., :3].astype(int)
        for colour in ("2e6b30", "1f6fb0"):
            wanted = np.array(list(bytes.fromhex(colour)))
            near = [(np.abs(swamp - order).max(axis=-1) < 12).sum() for order in (wanted, wanted[::-1])]
            self.assertGreater(max(near), 200, colour)
        self.assertEqual(ink(part(self.picture, 510, 510, 1000, 1000)).sum(), 0)

    def test_an_expression_chooses_the_preset(self):
        self.assert_same(render(filled(self.layer, pattern="fill", preset="breccia", **LOOK,
                                       preset_override="nullif(\"kind\", 'breccia')")), self.picture, 1, 0)

    def test_a_recipe_opens_as_a_styled_layer_for_each_kind_of_geometry(self):
        recipe = write_recipe(source="classes.gpkg", preset="@kind", style_units="ground", **LOOK)
        parts = QgsProviderRegistry.instance().querySublayers(recipe,
                                                              Qgis.SublayerQueryFlag.ResolveGeometryType)
        layers = [QgsVectorLayer(each.uri(), each.name(), "ogr") for each in parts]
        self.assertGreaterEqual(len(layers), 2)
        self.assert_same(draw(map_settings(layers)), self.picture, 100, 0.01)

    def test_processing_gives_one_styled_layer(self):
        output = QgsProcessingOutputLayerDefinition(QgsProcessing.TEMPORARY_OUTPUT, QgsProject.instance())
        given = {"INPUT": self.layer, "PRESET_FIELD": "kind", "OUTPUT": output, "SCALE": "15000",
                 "LINE_WIDTH": "0.3mm"}
        made = QgsProject.instance().mapLayer(processing.runAndLoadResults("fractmap:fill",
                                                                           dict(given))["OUTPUT"])
        self.assert_same(render(made), self.picture, 100, 0.01)
        with self.assertRaisesRegex(QgsProcessingException, "choose polygons"):
            processing.run("fractmap:fill", {**given, "GEOMETRY": "shapes"})


class Rasters(Case):
    def setUp(self):
        super().setUp()
        self.layer = save(memory_layer([(CLASSES[0][0], 300, 200)],
                                       fields="&field=a:integer&field=b:integer"),
                          "areas.gpkg")
        self.dem = str(SCENE / "dem.tif")

    def test_the_fill_draws_what_the_driver_draws(self):
        for i, look in enumerate(({"pattern": "scree", "dem": "FFC:" + self.dem, "size": "1mm"},
                                  {"pattern": "points", "groups": "a,b", "size": "2mm", "line_width": "0",
                                   "density_map": self.dem, "density_range": "-500,500"})):
            shapes = {"geometry": "shapes"} if i else {}
            recipe = write_recipe(f"{i}.fractmap", source="areas.gpkg", scale=10000, **look, **shapes)
            with self.subTest(look["pattern"]):
                self.assert_same(render(filled(self.layer, **look, scale="10000")),
                                 render(QgsVectorLayer(recipe, "recipe", "ogr")), 100, 0.01)

    def test_a_fill_on_the_page_reads_the_raster_at_its_own_place(self):
        extent = self.layer.extent()
        half = gdal.GetDriverByName("GTiff").Create("north.tif", 1, 1)
        half.SetGeoTransform([extent.xMinimum(), 500, 0, extent.yMaximum(), 0, -500])
        half.SetProjection(self.layer.crs().toWkt())
        half.GetRasterBand(1).Fill(1)
        del half
        layer = filled(self.layer, pattern="points", symbols="dot", density_map=os.path.abspath("north.tif"))
        picture = render(layer)
        self.assertGreater(ink(part(picture, 0, 500, 500, 1000)).sum(), 500)
        self.assertEqual(ink(part(picture, 0, 0, 500, 490)).sum(), 0)

    def test_processing_gives_each_group_its_entry_in_the_legend(self):
        output = QgsProcessingOutputLayerDefinition(QgsProcessing.TEMPORARY_OUTPUT, QgsProject.instance())
        given = {"INPUT": self.layer, "GROUPS": "a:red,b", "DENSITY_MAP": self.dem,
                 "DENSITY_RANGE": "-500,500"}
        made = processing.runAndLoadResults("fractmap:points", {**given, "OUTPUT": output})["OUTPUT"]
        made = QgsProject.instance().mapLayer(made)
        self.assertEqual(made.featureCount(), 500)
        self.assertEqual([(each.label(), each.symbol().color().name())
                          for each in made.renderer().categories()],
                         [("dot a", "#ff0000"), ("dot b", "#e69f00")])
