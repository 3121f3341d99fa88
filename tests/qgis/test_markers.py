"""QGIS's own markers as symbols, backgrounds, and obstacles as they are drawn."""
import shutil
from pathlib import Path

import numpy as np
from qgis.core import (QgsCategorizedSymbolRenderer, QgsFontMarkerSymbolLayer, QgsLineSymbol,
                       QgsMapRendererSequentialJob, QgsMapSettings, QgsMarkerSymbol, QgsProject, QgsProperty,
                       QgsRendererCategory, QgsSimpleMarkerSymbolLayer, QgsSvgMarkerSymbolLayer,
                       QgsSymbolLayer, QgsSymbolLayerUtils)
from qgis.PyQt.QtCore import QPointF, QSize
from qgis.PyQt.QtGui import QColor

from desktop import (VIEW, Case, draw, filled, ink, map_settings, marks_of, memory_layer, part, pixels_of,
                     render, road, save)

SETUP = "native"
RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
SQUARE = [("MULTIPOLYGON(((0 0,1000 0,1000 1000,0 1000,0 0)))", "blue")]
DOTS = {"pattern": "points", "symbols": "dot", "size": "0.5mm", "spacing": "0.9mm", "avoid_distance": "0"}
PIXELS_PER_MM = 96 / 25.4


def simple(**properties):
    return QgsMarkerSymbol.createSimple({"outline_style": "no", "color": "red", **properties})


def marker_of(symbol_layer):
    marker = QgsMarkerSymbol()
    marker.changeSymbolLayer(0, symbol_layer)
    return marker


def wedge(path):
    """A green triangle in a corner of a much larger page."""
    Path(path).write_text('<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 10 10" width="10" '
                          'height="10"><path d="M0 0h4L0 4z" fill="#00ff00"/></svg>')
    return marker_of(QgsSvgMarkerSymbolLayer(str(Path(path).resolve()), 10))


def scattered(marker, layer=None, **properties):
    layer = filled(layer or memory_layer(SQUARE, fields="&field=ink:string"), pattern="points", **properties)
    assert layer.renderer().symbol()[0].setSubSymbol(marker)
    return layer


def count(picture, colour):
    return (abs(picture - colour).max(axis=2) < 60).sum()


class Markers(Case):
    def test_a_marker_has_its_own_size_and_colour_unless_a_size_is_given(self):
        for given, side in (({}, 4), ({"size": "2.83mm"}, 2), ({"symbols": "marker:1:8.49mm"}, 6)):
            layer = scattered(simple(name="square", size="4"), count="30", **given)
            area = (1 - render(layer)[:, :, 1] / 255).sum() / PIXELS_PER_MM ** 2
            self.assertAlmostEqual(np.sqrt(area / 30), side, delta=0.03 * side)

    def test_any_marker_keeps_clear_by_its_drawn_outline(self):
        layered = simple(size="2")
        stem = QgsSimpleMarkerSymbolLayer.create({"name": "square", "size": "2", "color": "blue"})
        stem.setOffset(QPointF(0, 5))
        layered.appendSymbolLayer(stem)
        roads = road()
        for marker in (wedge("wedge.svg"), layered,
                       marker_of(QgsFontMarkerSymbolLayer("DejaVu Sans", "W", 5))):
            with self.subTest(marker[0].layerType()):
                dark = ink(render(scattered(marker, avoid=[roads.id()], avoid_distance="10m",
                                            rotation="random", spacing="7mm")))
                self.assertEqual(part(dark, 0, 643, 1000, 657).max(), 0)
                # The SVG's empty page would keep the wedges further off.
                self.assertGreater(part(dark, 0, 633, 1000, 667).max(), 0.3)
                part(dark, -2, -2, 1002, 1002)[:] = 0
                self.assertEqual(dark.max(), 0)

    def test_markers_mix_by_share_and_outlast_a_move_of_the_project(self):
        Path("map").mkdir()
        layer = save(memory_layer(SQUARE, fields="&field=ink:string"), "map/a.gpkg")
        layer = scattered(simple(size="3"), layer, symbols="marker:60,marker2:20,dot:20:3mm", color="blue",
                          line_width="0", count="100",
                          marker2=QgsSymbolLayerUtils.symbolProperties(wedge("map/wedge.svg")))
        before, name, project = render(layer), layer.id(), QgsProject.instance()
        self.assertAlmostEqual(count(before, RED) / count(before, BLUE), 3, delta=0.25)
        self.assertAlmostEqual(count(before, GREEN) / 20 / PIXELS_PER_MM ** 2, 8, delta=1.5)
        self.assertTrue(project.write("map/map.qgs"))
        project.clear()
        shutil.move("map", "moved")
        self.assertTrue(project.read(str(Path("moved/map.qgs").resolve())))
        self.assert_same(before, render(project.mapLayer(name)))

    def test_markers_are_the_same_in_tiles_and_as_vectors_in_any_crs(self):
        for scale, crs in (("auto", None), ("7000", "EPSG:3035")):
            layer = scattered(wedge("wedge.svg"), scale=scale, rotation="20")
            self.assert_tiles_equal_whole(layer, crs)
            settings = map_settings([layer], crs=crs)
            settings.setExtent(settings.layerExtentToOutputExtent(layer, VIEW))
            copied = draw(settings)
            settings.setFlag(QgsMapSettings.ForceVectorOutput)
            self.assert_same(copied, draw(settings, QgsMapRendererSequentialJob), 110, 0.01)
            self.assertGreater(len(marks_of(settings)), 200)

    def test_a_marker_follows_fields_and_edits_and_shows_in_the_legend(self):
        layer = scattered(simple(size="3"))
        symbol = layer.renderer().symbol()
        icon = pixels_of(QgsSymbolLayerUtils.symbolPreviewPixmap(symbol, QSize(40, 40)).toImage())
        self.assertGreater(min(count(icon, RED), count(render(layer), RED)), 50)
        symbol.setColor(QColor(*GREEN))
        self.assertGreater(count(render(layer), GREEN), 5000)
        symbol[0].subSymbol()[0].setDataDefinedProperty(QgsSymbolLayer.PropertyFillColor,
                                                        QgsProperty.fromField("ink"))
        self.assertGreater(count(render(layer), BLUE), 5000)

    def test_an_edited_svg_in_a_symbol_file_is_read_again(self):
        wedge("sign.svg")
        layer = filled(memory_layer(), pattern="points", symbol_file=str(Path("sign.svg").resolve()),
                       size="3mm")
        before = ink(render(layer)).sum()
        Path("sign.svg").write_text('<svg><circle r="1"/></svg>')
        self.assertGreater(ink(render(layer)).sum(), 1.5 * before)


class Backgrounds(Case):
    def test_the_background_lies_under_the_marks_of_every_part(self):
        layer = memory_layer()
        dots = ink(render(filled(layer, **DOTS))) > 0.95
        picture = render(filled(layer, **DOTS, background="#00ff00"))
        self.assertLess(picture[dots].max(), 20)
        for box, inside in (((900, 880, 980, 930), True), ((100, 100, 250, 250), True),
                            ((310, 310, 510, 490), False)):
            self.assertEqual(count(part(picture, *box), GREEN) > 50, inside)

    def test_classifying_colours_the_background_and_the_marks_still_show(self):
        layer = filled(memory_layer(), preset="forest", background="preset")
        for name in ("#ffff00", "#2e6b30", "#000000"):
            layer.renderer().symbol().setColor(QColor(name))
            picture = part(render(layer), 560, 100, 850, 600)
            self.assertEqual(QColor(*map(int, np.median(picture, axis=(0, 1)))).name(), name)
            self.assertGreater(np.ptp(picture.mean(axis=2)), 50)


class DrawnObstacles(Case):
    def lane(self, layer, y):
        """The width in mm of the clear lane around a height."""
        dark = ink(render(layer)).max(axis=1) > 0.3
        row = round((1050 - y) * len(dark) / 1100)
        return (np.argmax(dark[row:]) + np.argmax(dark[row::-1])) / PIXELS_PER_MM

    def test_the_pattern_keeps_clear_of_what_is_drawn_at_its_width(self):
        roads = memory_layer([(f"LINESTRING(-100 {y},1100 {y})", kind, 5) for y, kind in
                              ((200, "wide"), (500, "defined"), (800, "hidden"))], "LineString",
                             "&field=kind:string&field=width:double")
        wide, defined = (QgsLineSymbol.createSimple({"width": width}) for width in ("3", "0.2"))
        defined.setDataDefinedWidth(QgsProperty.fromField("width"))
        roads.setRenderer(QgsCategorizedSymbolRenderer("kind", [
            QgsRendererCategory("wide", wide, ""), QgsRendererCategory("defined", defined, ""),
            QgsRendererCategory("hidden", wide.clone(), "", False)]))
        for scale in ("auto", "5000"):
            layer = filled(memory_layer(SQUARE, fields="&field=ink:string"), **DOTS, avoid=[roads.id()],
                           avoid_as_drawn=True, scale=scale)
            for y, width in ((200, 3), (500, 5), (800, 0)):
                self.assertAlmostEqual(self.lane(layer, y), width + 0.3, delta=0.45)
        roads.setScaleBasedVisibility(True)
        roads.setMinimumScale(1000)
        self.assertLess(self.lane(layer, 200), 0.5)

    def test_two_layers_may_avoid_each_other(self):
        first, second = (memory_layer([(f"MULTIPOLYGON((({x} 0,{x + 600} 0,{x + 600} 900,{x} 900,{x} 0)))",)])
                         for x in (0, 400))
        filled(first, **DOTS, avoid=[second.id()], avoid_as_drawn=True)
        filled(second, **DOTS, avoid=[first.id()], avoid_as_drawn=True)
        dark = ink(draw(map_settings([first, second])))
        self.assertEqual(part(dark, 410, 0, 590, 900).max(), 0)
        self.assertGreater(part(dark, 0, 0, 390, 900).mean(), 0.05)
