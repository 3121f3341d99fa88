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


class Bedding(Case):
    """An arched bed on a massive unit, and a fault along the bed's top and base."""

    def setUp(self):
        super().setUp()
        top, base = ([f"{500 + radius * np.cos(angle):.2f} {100 + radius * np.sin(angle):.2f}"
                      for angle in np.linspace(0, np.pi, 40)] for radius in (480, 280))
        units = [(f"MULTIPOLYGON((({','.join(ring + ring[:1])})))", rock)
                 for ring, rock in ((top + base[::-1], "limestone"), (base, "black shales"))]
        self.layer = save(memory_layer(units, fields="&field=rock:string"), "units.gpkg")
        self.lines = {name: save(memory_layer([(f"LINESTRING({line})",)], "LineString"), f"{name}.gpkg")
                      for name, line in (("faults", ",".join(top + base[::-1])),
                                         ("guides", "300 110,600 350"))}

    def test_the_fill_and_processing_draw_what_the_driver_draws(self):
        look, pictures = {"lithology": "@rock", "scale": "10000", "line_width": "0.3mm"}, []
        for more in ({}, {"follow": "bed"}, {"follow": "bed", "faults": os.path.abspath("faults.gpkg")},
                     {"follow": "bed", "guides": os.path.abspath("guides.gpkg")}):
            recipe = write_recipe(f"{len(pictures)}.fractmap", source="units.gpkg", pattern="fill",
                                  geometry="polygons", **look, **more)
            pictures.append(render(filled(self.layer, **look, **more)))
            output = QgsProcessingOutputLayerDefinition(QgsProcessing.TEMPORARY_OUTPUT, QgsProject.instance())
            given = {key.upper(): self.lines.get(key, value) for key, value in {**look, **more}.items()}
            made = processing.runAndLoadResults("fractmap:fill",
                                                {**given, "INPUT": self.layer, "OUTPUT": output})
            with self.subTest(**more):
                for other in (QgsVectorLayer(recipe), QgsProject.instance().mapLayer(made["OUTPUT"])):
                    self.assert_same(pictures[-1], render(other), 110, 0.01)
        for changed, before in ((1, 0), (2, 1), (3, 1)):
            self.assertGreater((abs(pictures[changed] - pictures[before]).max(axis=2) > 110).sum(), 1000)

    def test_on_the_page_the_beds_are_the_same_in_tiles(self):
        self.assert_tiles_equal_whole(filled(self.layer, lithology="@rock", follow="bed",
                                             faults=os.path.abspath("faults.gpkg")), "EPSG:3857")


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
