"""The Fractmap fill, with the C++ plugin loaded by QGIS itself."""
import re
import shutil
import subprocess
import time
from pathlib import Path

import numpy as np
from qgis.core import (QgsApplication, QgsCategorizedSymbolRenderer, QgsDrawSourceEffect, QgsEffectStack,
                       QgsFeature, QgsFillSymbol, QgsGeometryGeneratorSymbolLayer, QgsInvertedPolygonRenderer,
                       QgsLayerDefinition, QgsLayout, QgsLayoutExporter, QgsLayoutItemMap,
                       QgsMapRendererParallelJob, QgsMapRendererSequentialJob, QgsMapSettings, QgsProject,
                       QgsProperty, QgsRendererCategory, QgsSimpleFillSymbolLayer, QgsSingleSymbolRenderer,
                       QgsSymbolLayer, QgsSymbolLayerUtils, QgsVectorLayer)
from qgis.PyQt.QtCore import QRectF, QSize
from qgis.PyQt.QtGui import QColor
from qgis.utils import iface

from desktop import (VIEW, Case, draw, fill_symbol, filled, ink, map_settings, memory_layer, part, pixels_of,
                     placed, render, road, save, scene_layer, settle, wait_until, write_recipe)

SETUP = "native"
LOOKS = [{"pattern": "marsh"}, {"pattern": "crossbed"}, {"pattern": "crossbed", "method": "troughs"},
         {"pattern": "points"},
         {"pattern": "points", "symbols": "conifer,tree", "size": "4mm", "rotation": "random"},
         {"pattern": "points", "count": "400"}, {"pattern": "pack"},
         {"pattern": "courses", "courses": "line joint, dash dot"},
         {"pattern": "fill", "preset": "wooded_swamp"}]
DOTS = {"pattern": "points", "symbols": "dot", "size": "0.8mm", "spacing": "2mm"}
HALVES = [("MULTIPOLYGON(((0 0,500 0,500 1000,0 1000,0 0)))", "a", 2),
          ("MULTIPOLYGON(((500 0,1000 0,1000 1000,500 1000,500 0)))", "b", 4)]


def halves():
    return memory_layer(HALVES, fields="&field=class:string&field=gap:double")


def left_over_right(picture):
    return ink(part(picture, 0, 0, 500, 1000)).sum() / ink(part(picture, 500, 0, 1000, 1000)).sum()


class Anchoring(Case):
    def test_four_tiles_equal_the_one_picture(self):
        layer = memory_layer()
        for look in LOOKS:
            for scale in ("auto", "7000"):
                for crs in (None, "EPSG:3857", "EPSG:4326"):
                    with self.subTest(**look, scale=scale, crs=crs):
                        self.assert_tiles_equal_whole(filled(layer, **look, scale=scale), crs)

    def test_marks_stay_inside_in_another_crs(self):
        layer = memory_layer()
        for crs in ("EPSG:3857", "EPSG:4326", "EPSG:3035", "EPSG:2264"):
            settings = map_settings([layer], crs=crs)
            settings.setExtent(settings.layerExtentToOutputExtent(layer, VIEW))
            layer.setRenderer(QgsSingleSymbolRenderer(QgsFillSymbol.createSimple({"outline_style": "no"})))
            solid = ink(draw(settings)) > 0
            for scale in ("auto", "7000"):
                with self.subTest(crs=crs, scale=scale):
                    filled(layer, **DOTS, scale=scale, edge_distance="1mm")
                    marks = ink(draw(settings)) > 0.5
                    self.assertGreater(marks.sum(), 0.02 * solid.sum())
                    self.assertEqual((marks & ~solid).sum(), 0)

    def test_a_fixed_scale_draws_the_marks_of_the_recipe(self):
        layer = save(memory_layer(), "areas.gpkg")
        for look in LOOKS:
            shapes = {"geometry": "shapes"} if look["pattern"] in ("points", "pack") else {}
            shapes = {"geometry": "polygons"} if look["pattern"] == "fill" else shapes
            recipe = write_recipe(f"{LOOKS.index(look)}.fractmap", source="areas.gpkg", scale=10000,
                                  style_units="ground", line_width="0.4mm", **look, **shapes)
            with self.subTest(**look):
                self.assert_same(render(filled(layer, **look, scale="10000", line_width="0.4mm")),
                                 render(QgsVectorLayer(recipe, "recipe", "ogr")), 100, 0.01)

    def test_auto_keeps_the_size_on_the_page_and_a_scale_on_the_ground(self):
        def ink_per_dot(scale, pixels):
            layer = filled(halves(), **DOTS, scale=scale, jitter="0", line_width="0")
            dark = ink(part(render(layer, pixels=pixels), 50, 50, 450, 950))
            return dark.sum() / (np.diff((dark.max(axis=0) > 0.5) * 1) > 0).sum() ** 2
        self.assertAlmostEqual(ink_per_dot("auto", 1200) / ink_per_dot("auto", 600), 1, delta=0.2)
        self.assertAlmostEqual(ink_per_dot("7000", 1200) / ink_per_dot("7000", 600), 4, delta=0.5)

    def test_stamps_look_like_vectors(self):
        layer = filled(memory_layer(), pattern="points", symbols="conifer,ring,pebble", size="3mm",
                       rotation="30")
        for rotation, ratio in ((0, 1), (25, 1), (0, 2)):
            settings = map_settings([layer])
            settings.setRotation(rotation)
            settings.setDevicePixelRatio(ratio)
            stamped = draw(settings)
            settings.setFlag(QgsMapSettings.ForceVectorOutput)
            vectors = draw(settings, QgsMapRendererSequentialJob)
            self.assertFalse(np.array_equal(stamped, vectors))
            self.assert_same(stamped, vectors, 100, 0.01)

    def test_a_paint_effect_moves_nothing(self):
        layer = filled(memory_layer(), pattern="marsh", line_width="0.4mm")
        plain, effects = render(layer), QgsEffectStack()
        effects.appendEffect(QgsDrawSourceEffect())
        layer.renderer().symbol()[0].setPaintEffect(effects)
        self.assert_same(plain, render(layer), 100, 0.01)


class Features(Case):
    def test_edits_show_before_they_are_saved(self):
        layer = filled(save(memory_layer(HALVES[:1], fields="&field=c:string&field=g:double"), "a.gpkg"),
                       **DOTS)
        self.assertEqual(ink(part(render(layer), 510, 0, 1000, 1000)).max(), 0)
        layer.startEditing()
        feature = QgsFeature(layer.fields())
        feature.setGeometry(placed(HALVES[1][0]))
        layer.addFeature(feature)
        self.assertAlmostEqual(left_over_right(render(layer)), 1, delta=0.1)
        layer.rollBack()

    def test_invalid_curved_and_empty_geometry(self):
        layer = memory_layer([("MULTIPOLYGON(((0 0,400 400,400 0,0 400,0 0)))",), ("MULTIPOLYGON EMPTY",),
                              ("MULTISURFACE(CURVEPOLYGON(CIRCULARSTRING(500 700,900 700,500 700)))",)],
                             "MultiSurface")
        picture = render(filled(layer, **DOTS))
        for box in ((0, 150, 100, 250), (300, 150, 400, 250), (600, 600, 800, 800)):
            self.assertGreater(ink(part(picture, *box)).mean(), 0.03)

    def test_categories_and_their_legends(self):
        layer, symbols = halves(), [fill_symbol(pattern="marsh"), fill_symbol(**DOTS)]
        symbols[0].setColor(QColor("red"))
        symbols[1].setColor(QColor("blue"))
        layer.setRenderer(QgsCategorizedSymbolRenderer(
            "class",
            [QgsRendererCategory(name, symbol.clone(), name) for name, symbol in zip("ab", symbols)]))
        picture = render(layer)
        icons = [pixels_of(QgsSymbolLayerUtils.symbolPreviewPixmap(item.symbol(), QSize(16, 16)).toImage())
                 for item in layer.renderer().legendSymbolItems()]
        for channel, area, icon in zip((0, 2), (part(picture, 0, 0, 490, 1000),
                                                part(picture, 510, 0, 1000, 1000)), icons):
            self.assertEqual(area[:, :, channel].min(), 255)
            self.assertLess(area[:, :, 1].mean(), 245)
            self.assertGreater((icon[:, :, channel] - icon[:, :, 1] > 100).sum(), 4)

    def test_every_preset_has_a_legend_icon_and_draws(self):
        layer = memory_layer()
        presets = re.findall(r"^\[\w+ (\w+)\]", (Path(__file__).parents[2] / "data/presets.ini").read_text(),
                             re.M)
        for preset in presets:
            with self.subTest(preset):
                icon = QgsSymbolLayerUtils.symbolPreviewPixmap(fill_symbol(preset=preset),
                                                               QSize(16, 16)).toImage()
                self.assertGreater(len({icon.pixel(x, y) for x in range(16) for y in range(16)}), 3)
                self.assertGreater(ink(part(render(filled(layer, preset=preset), pixels=300), 100, 100, 800,
                                            700)).std(), 0.02)

    def test_inverted_polygons(self):
        layer = filled(memory_layer(), **DOTS)
        layer.setRenderer(QgsInvertedPolygonRenderer.convertFromRenderer(layer.renderer()))
        picture = render(layer)
        self.assertGreater(ink(part(picture, 310, 310, 510, 490)).mean(), 0.03)
        self.assertEqual(ink(part(picture, 560, 100, 850, 600)).max(), 0)

    def test_fields_and_overrides(self):
        layer = halves()
        by_field = render(filled(layer, **dict(DOTS, spacing="@gap mm")))
        self.assertAlmostEqual(left_over_right(by_field), 4, delta=0.5)
        self.assert_same(by_field, render(filled(layer, **DOTS, spacing_override='"gap"')))
        # Null falls back on the value beside the override.
        self.assert_same(by_field, render(filled(layer, **DOTS, spacing_override="nullif(gap, 2)")))
        layer.renderer().symbol()[0].setDataDefinedProperty(
            QgsSymbolLayer.PropertyFillColor, QgsProperty.fromExpression("if(class = 'a', 'red', 'blue')"))
        self.assertEqual(part(render(layer), 0, 0, 490, 1000)[:, :, 0].min(), 255)

    def test_under_a_geometry_generator(self):
        layer = halves()
        generator = QgsGeometryGeneratorSymbolLayer.create({"geometryModifier": "buffer($geometry, -100)"})
        generator.setSubSymbol(fill_symbol(**dict(DOTS, spacing="@gap mm")))
        layer.renderer().symbol().changeSymbolLayer(0, generator)
        picture = render(layer)
        self.assertAlmostEqual(left_over_right(picture), 4, delta=0.8)
        self.assertEqual(ink(part(picture, 410, 0, 590, 1000)).max(), 0)

    def test_opacity(self):
        layer = filled(halves(), **DOTS)
        layer.renderer().symbol().setOpacity(0.5)
        self.assertAlmostEqual(ink(render(layer)).max(), 0.5, delta=0.02)

    def test_a_selected_polygon_shows_both_its_pattern_and_the_selection(self):
        layer = filled(halves(), **DOTS)
        dots = part(render(layer), 10, 10, 490, 990)[:, :, 0] < 20
        layer.selectByExpression("class = 'a'")
        for _ in ("alone", "on a background"):
            picture = part(render(layer), 10, 10, 490, 990)
            self.assertLess(picture[dots][:, 0].max(), 130)
            red, _, blue = np.median(picture, axis=(0, 1))
            self.assertGreater(red - blue, 80)
            layer.renderer().symbol().insertSymbolLayer(0, QgsSimpleFillSymbolLayer())


class Obstacles(Case):
    def test_the_pattern_keeps_clear_and_follows_edits(self):
        layer, roads = memory_layer(), road()
        for look in LOOKS:
            with self.subTest(**look):
                picture = render(filled(layer, **look, avoid=[roads.id()], avoid_distance="20m"))
                self.assertEqual(ink(part(picture, 0, 635, 1000, 665)).max(), 0)
                self.assertGreater(ink(part(picture, 100, 135, 800, 165)).max(), 0.2)
        self.assert_tiles_equal_whole(filled(layer, **DOTS, avoid=[roads.id()], avoid_distance="20m"),
                                      "EPSG:3857")
        repaints = []
        layer.repaintRequested.connect(lambda: repaints.append(1))
        roads.startEditing()
        roads.translateFeature(1, 0, -500)
        self.assertTrue(repaints)
        picture = render(layer)
        self.assertGreater(ink(part(picture, 0, 635, 1000, 665)).max(), 0.2)
        self.assertEqual(ink(part(picture, 100, 135, 800, 165)).max(), 0)
        roads.rollBack()

    def test_what_is_kept_between_views_is_never_stale(self):
        roads = save(road(), "roads.gpkg")
        look = {"preset": "bubbles", "scale": "7000", "avoid": [roads.id()], "avoid_distance": "20m"}
        layer = filled(memory_layer(), **look)

        def edit():
            roads.startEditing()
            roads.translateFeature(1, 0, -500)

        def move_by_provider():
            roads.commitChanges()
            roads.dataProvider().changeGeometryValues({1: placed("LINESTRING(600 -100,600 1100)")})

        for change in (edit, roads.rollBack, edit, move_by_provider,
                       lambda: roads.setSubsetString("fid > 1")):
            before = render(layer)
            self.assert_same(before, render(layer))
            change()
            after = render(layer)
            self.assertFalse(np.array_equal(before, after))
            self.assert_same(after, render(filled(memory_layer(), **look)))

    def test_a_polygon_is_not_its_own_obstacle_but_is_one_to_its_buffer(self):
        layer, roads = memory_layer(), road()
        expected = render(filled(layer, **DOTS, avoid=[roads.id()]))
        self.assert_same(expected, render(filled(layer, **DOTS, avoid=[layer.id(), roads.id()])))
        self.assert_told("cannot avoid its own layer")
        generator = QgsGeometryGeneratorSymbolLayer.create({"geometryModifier": "buffer($geometry, 200)"})
        generator.setSubSymbol(fill_symbol(**DOTS, avoid=[layer.id()]))
        layer.renderer().symbol().changeSymbolLayer(0, generator)
        picture = render(layer)
        self.assertGreater(ink(part(picture, 310, 310, 510, 490)).mean(), 0.03)
        self.assertEqual(ink(part(picture, 560, 100, 850, 600)).max(), 0)

    def test_a_missing_obstacle_layer_is_not_passed_over(self):
        roads = road()
        layer = filled(memory_layer(), **DOTS, avoid=["roads"])
        self.assertGreater(ink(render(layer)).max(), 0.5)
        QgsProject.instance().removeMapLayer(roads)
        self.assertEqual(ink(render(layer)).max(), 0)
        self.assert_told("the obstacle layer 'roads' is not in the project")

    def test_a_layer_definition_follows_a_renamed_obstacle(self):
        project = QgsProject.instance()
        layer, roads = save(memory_layer(), "areas.gpkg"), save(road(), "roads.gpkg")
        before = render(filled(layer, **DOTS, avoid=[roads.id()], avoid_names=["roads"]))
        # The second time, the fill knows the layer by its name alone.
        for name in ("tracks", "paths"):
            roads.setName(name)
            nodes = [project.layerTreeRoot().findLayer(each) for each in (layer, roads)]
            self.assertTrue(QgsLayerDefinition.exportLayerDefinition("both.qlr", nodes)[0])
            project.clear()
            self.assertTrue(QgsLayerDefinition.loadLayerDefinition("both.qlr", project,
                                                                   project.layerTreeRoot())[0])
            layer, roads = (project.mapLayersByName(each)[0] for each in ("areas", name))
            self.assert_same(before, render(layer))


class Storing(Case):
    def test_project_and_qml_round_trips(self):
        Path("map").mkdir()
        Path("map/own.csv").write_text('name,WKT\nwedge,"POLYGON((0 0,3 0,0 1,0 0))"\n')
        layer, roads = save(halves(), "map/areas.gpkg"), save(road(), "map/roads.gpkg")
        filled(layer, pattern="points", symbols="wedge,dot", symbol_file=str(Path("map/own.csv").resolve()),
               seed="7",
               color="#11884480", spacing_override="gap + 1", avoid=[roads.id()], avoid_names=["roads"])
        before, identifier, project = render(layer), layer.id(), QgsProject.instance()
        self.assertTrue(layer.saveNamedStyle("map/style.qml")[1] and project.write("map/map.qgs"))
        project.clear()
        shutil.move("map", "moved")
        self.assertTrue(project.read(str(Path("moved/map.qgs").resolve())))
        self.assert_same(before, render(project.mapLayer(identifier)))
        # In another project the obstacle layer is found by its name.
        project.clear()
        shutil.move("moved", "map")
        other = halves()
        road()
        self.assertTrue(other.loadNamedStyle("map/style.qml")[1])
        self.assert_same(before, render(other))

    def test_a_style_of_the_first_release_still_loads(self):
        layer = halves()
        self.assertTrue(layer.loadNamedStyle(str(Path(__file__).with_name("first_release.qml")))[1])
        road()
        self.assert_same(render(layer), render(filled(halves(), **DOTS, scale="8000", color="#aa3311",
                                                      spacing_override="gap", avoid=["roads"])))

    def test_sld_gets_a_tint_and_a_warning(self):
        self.assertTrue(filled(memory_layer(), preset="forest").saveSldStyle("style.sld")[1])
        self.assert_told("SLD cannot describe")
        other = memory_layer()
        self.assertTrue(other.loadSldStyle("style.sld")[1])
        self.assertEqual(other.renderer().symbol().color().name(QColor.HexArgb), "#662e6b30")

    def test_layouts_stay_vector(self):
        layer = memory_layer()
        for look in LOOKS:
            layout = QgsLayout(QgsProject.instance())
            layout.initializeDefaults()
            item = QgsLayoutItemMap(layout)
            item.attemptSetSceneRect(QRectF(10, 10, 150, 150))
            item.setLayers([filled(layer, **look, color="#123456")])
            item.setCrs(layer.crs())
            item.setExtent(VIEW)
            layout.addLayoutItem(item)
            exporter = QgsLayoutExporter(layout)
            exporter.exportToSvg("map.svg", QgsLayoutExporter.SvgExportSettings())
            exporter.exportToPdf("map.pdf", QgsLayoutExporter.PdfExportSettings())
            subprocess.run(["pdftocairo", "-svg", "map.pdf", "pdf.svg"], check=True)
            with self.subTest(**look):
                self.assertIn("#123456", Path("map.svg").read_text())
                for name in ("map.svg", "pdf.svg"):
                    self.assertGreater(Path(name).read_text().count("<path"), 100)
                    self.assertNotIn("<image", Path(name).read_text())


class Limits(Case):
    def test_cancelling_ends_a_long_rendering(self):
        layer = filled(memory_layer(), pattern="pack", count="2000000", scale="100")
        job = QgsMapRendererParallelJob(map_settings([layer], VIEW.scaled(0.1)))
        job.start()
        time.sleep(0.3)
        self.assertTrue(job.isActive())
        start = time.process_time()
        job.cancel()
        self.assertLess(time.process_time() - start, 1)

    def test_a_pattern_too_fine_to_see_becomes_a_tint(self):
        tint = ink(part(render(filled(memory_layer(), pattern="points", scale="10")), 600, 100, 800, 600))
        self.assertTrue(0.2 < tint.min() == tint.max() < 0.6)
        self.assert_told("too fine to draw")

    def test_bad_settings_are_named_in_the_message_bar(self):
        layer = scene_layer("landcover")
        for properties, told in (({"spacing": "3"}, "needs a unit"),
                                 ({"spacng": "3mm"}, "did you mean SPACING"),
                                 ({"angle": "@clas"}, "did you mean class"), ({"version": 2}, "VERSION")):
            self.assertEqual(ink(render(filled(layer, pattern="marsh", **properties), layer.extent())).max(),
                             0)
            self.assert_told(told)
        settle(iface.mapCanvas())
        wait_until(lambda: "VERSION" in iface.messageBar().currentItem().text())

    def test_changing_from_a_simple_fill_starts_with_marsh(self):
        simple = memory_layer().renderer().symbol()[0].properties()
        fill = QgsApplication.symbolLayerRegistry().createSymbolLayer("FractmapFill", simple)
        self.assertEqual(fill.properties(), {"pattern": "marsh", "version": 1})
