"""The fill in print layouts: atlases, rotated maps, exports and legends."""
import re
import subprocess
from pathlib import Path

import numpy as np
from qgis.core import (QgsLayoutExporter, QgsLayoutItemLegend, QgsLayoutItemMap, QgsLayoutSize,
                       QgsMapClippingRegion, QgsPrintLayout, QgsProject, QgsRenderContext)
from qgis.PyQt.QtCore import QRectF, QSize, Qt
from qgis.PyQt.QtGui import QImage, QPainter
from qgis.PyQt.QtSvg import QSvgRenderer

from desktop import (VIEW, Case, draw, fill_symbol, filled, ink, map_settings, marks_of, memory_layer, part,
                     pixels_of, render, road)

SETUP = "native"
SQUARE = [("MULTIPOLYGON(((-2000 -2000,3000 -2000,3000 3000,-2000 3000,-2000 -2000)))",)]


def layout_of(layer, side=100, crs=None):
    """A page that one map of VIEW fills, and that map."""
    layout = QgsPrintLayout(QgsProject.instance())
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize(QgsLayoutSize(side, side))
    item = QgsLayoutItemMap(layout)
    item.attemptSetSceneRect(QRectF(0, 0, side, side))
    item.setLayers([layer])
    settings = map_settings([layer], crs=crs)
    item.setCrs(settings.destinationCrs())
    item.zoomToExtent(settings.layerExtentToOutputExtent(layer, VIEW))
    layout.addLayoutItem(item)
    return layout, item


def as_image(layout, dpi=150):
    return pixels_of(QgsLayoutExporter(layout).renderPageToImage(0, QSize(), dpi))


def as_pdf(layout, dpi=300):
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.dpi = dpi
    QgsLayoutExporter(layout).exportToPdf("page.pdf", settings)
    subprocess.run(["pdftoppm", "-scale-to", "600", "-singlefile", "page.pdf", "page"], check=True)
    return pixels_of(QImage("page.ppm"))


def as_svg(layout, dpi=300):
    settings = QgsLayoutExporter.SvgExportSettings()
    settings.dpi = dpi
    QgsLayoutExporter(layout).exportToSvg("page.svg", settings)
    image = QImage(600, 600, QImage.Format_RGB32)
    image.fill(Qt.white)
    painter = QPainter(image)
    QSvgRenderer("page.svg").render(painter)
    painter.end()
    return pixels_of(image)


class Maps(Case):
    def test_an_atlas_clips_the_pattern_and_moves_nothing(self):
        layer = memory_layer(SQUARE)
        pages = memory_layer([("POLYGON((200 200,800 200,800 800,200 800,200 200),"
                              "(400 400,400 600,600 600,600 400,400 400))",)], "Polygon", name="pages")
        for look in ({"preset": "swamp"}, {"preset": "forest", "scale": "11000"}):
            layout, item = layout_of(filled(layer, **look))
            whole = as_image(layout)
            layout.atlas().setCoverageLayer(pages)
            layout.atlas().setEnabled(True)
            item.atlasClippingSettings().setEnabled(True)
            item.atlasClippingSettings().setFeatureClippingType(
                QgsMapClippingRegion.FeatureClippingType.ClipToIntersection)
            self.assertTrue(layout.atlas().beginRender() and layout.atlas().first())
            self.assert_same(part(whole, 210, 210, 390, 790), part(as_image(layout), 210, 210, 390, 790), 8)
            for export in (as_image, as_pdf, as_svg):
                with self.subTest(export.__name__, **look):
                    dark = ink(export(layout))
                    self.assertGreater(part(dark, 200, 200, 400, 800).mean(), 0.02)
                    self.assertEqual(part(dark, 405, 405, 595, 595).max(), 0)
                    part(dark, 195, 195, 805, 805)[:] = 0
                    self.assertEqual(dark.max(), 0)
            layout.atlas().endRender()

    def test_exports_have_the_same_marks_at_any_resolution(self):
        layer = filled(memory_layer(SQUARE), pattern="points", symbols="dot", size="2mm", spacing="5mm")
        for scale, side, crs in ((12345, 60.1, None), (15840, 60.1, None), (12345, 50.2, "EPSG:4326")):
            layout, item = layout_of(layer, side, crs)
            item.setScale(scale)
            first, *others = (as_svg(layout, dpi) for dpi in (300, 150, 96, 72))
            for other in others:
                with self.subTest(scale=scale, crs=crs):
                    self.assert_same(first, other, 200, 0.25)

    def test_on_a_rotated_map_auto_stays_upright_and_a_scale_turns(self):
        def slopes(rotation, **look):
            """Of each mark's first stretch, in degrees clockwise."""
            settings = map_settings([filled(layer, **look)], pixels=300)
            settings.setRotation(rotation)
            steps = np.array([np.subtract(vertices[1], vertices[0]) for vertices, *_ in marks_of(settings)])
            return np.degrees(np.arctan2(steps[:, 1], steps[:, 0]))[np.hypot(*steps.T) > 30]
        layer = memory_layer(SQUARE)
        for look in ({"pattern": "marsh"}, {"pattern": "points", "symbols": "triangle", "size": "4mm"}):
            level = np.median(slopes(0, **look))
            for rotation in (30, -75):
                self.assertLess(abs(slopes(rotation, **look) - level).max(), 3)
                turned = np.median(slopes(rotation, **look, scale="14000"))
                self.assertAlmostEqual((turned - level - rotation + 180) % 360, 180, delta=3)

    def test_on_a_rotated_map_the_marks_keep_to_their_ground(self):
        layer, roads = memory_layer(), road()
        settings = map_settings([layer], crs="EPSG:2264")
        settings.setExtent(settings.layerExtentToOutputExtent(layer, VIEW))
        settings.setRotation(40)
        solid = ink(draw(settings)) > 0
        filled(layer, pattern="marsh", avoid=[roads.id()], avoid_distance="1mm", edge_distance="0.5mm")
        marks = ink(draw(settings)) > 0.2
        settings.setLayers([roads])
        self.assertGreater(marks.sum(), 0.05 * solid.sum())
        self.assertEqual((marks & (~solid | (ink(draw(settings)) > 0))).sum(), 0)


class Legends(Case):
    def test_a_patch_has_about_the_ink_of_the_map(self):
        layer = memory_layer([("MULTIPOLYGON(((0 0,1000 0,1000 1000,0 1000,0 0)))",)])
        presets = (Path(__file__).parents[2] / "data/presets.ini").read_text()
        for preset in re.findall(r"^\[\w+ (\w+)\]", presets, re.M):
            patch = QImage(QSize(26, 15), QImage.Format_RGB32)  # 7 by 4 mm, as in a new legend
            patch.fill(Qt.white)
            painter = QPainter(patch)
            painter.setRenderHint(QPainter.Antialiasing)
            context = QgsRenderContext.fromQPainter(painter)
            context.setScaleFactor(96 / 25.4)
            fill_symbol(preset=preset).drawPreviewIcon(painter, patch.size(), context)
            painter.end()
            on_map = part(render(filled(layer, preset=preset), pixels=150), 0, 0, 1000, 1000)
            with self.subTest(preset):
                self.assertTrue(0.5 < ink(pixels_of(patch)).mean() / ink(on_map).mean() < 2)

    def test_a_fixed_scale_has_the_size_that_it_has_on_the_map(self):
        layer = filled(memory_layer(), pattern="points", symbols="dot", size="1mm", spacing="2mm", jitter="0",
                       line_width="0", color="#ff0000", scale="10000")
        layout, item = layout_of(layer)
        item.setLayers([road()])
        item.setKeepLayerSet(True)
        legend = QgsLayoutItemLegend(layout)
        legend.setLinkedMap(item)
        legend.setSymbolWidth(20)
        legend.setSymbolHeight(12)
        layout.addLayoutItem(legend)
        for scale, millimetres in ((5000, 2), (10000, 1), (20000, 0.5)):
            item.setScale(scale)
            red = (as_image(layout, 254) == (255, 0, 0)).all(axis=2)
            widths = np.diff(np.flatnonzero(np.diff(red.any(axis=0))))[::2]
            self.assertAlmostEqual(np.median(widths), 10 * millimetres, delta=2)
