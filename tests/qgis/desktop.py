"""What the tests share inside QGIS."""
import gc
import json
import os
import shutil
import sys
import tempfile
import time
import traceback
import unittest
from pathlib import Path

import numpy as np
from qgis.core import (QgsApplication, QgsCoordinateReferenceSystem, QgsFeature, QgsFillSymbol, QgsGeometry,
                       QgsMapRendererCustomPainterJob, QgsMapRendererParallelJob, QgsMapSettings, QgsProject,
                       QgsRectangle, QgsSingleSymbolRenderer, QgsVectorFileWriter, QgsVectorLayer)
from qgis.PyQt.QtCore import QSize, Qt, QTimer
from qgis.PyQt.QtGui import QImage, QPaintDevice, QPaintEngine, QPainter
from qgis.utils import iface

SCENE = Path(__file__).resolve().parents[2] / "data/scene"
UTM = "EPSG:32633"
X, Y = 500000, 5500000
# A kilometre across, with a hole and a second part.
SHAPE = ("MULTIPOLYGON(((0 0,900 40,1000 700,450 1000,30 800,0 0),(300 300,300 500,520 500,520 300,300 300)),"
         "((800 900,990 800,990 990,800 900)))")
VIEW = QgsRectangle(X - 50, Y - 50, X + 1050, Y + 1050)


def run(code):
    def work():
        try:
            exec(code, {})
        except BaseException:
            traceback.print_exc(file=sys.__stderr__)
        QgsProject.instance().clear()
        # QGIS would ask before it quits.
        QgsApplication.taskManager().cancelAll()
        wait_until(lambda: not QgsApplication.taskManager().countActiveTasks())
        gc.collect()  # layers that Python owns must not outlive QGIS
        iface.actionExit().trigger()
    sys.excepthook = lambda *error: traceback.print_exception(*error, file=sys.__stderr__)
    QTimer.singleShot(0, work)


def wait_until(condition, seconds=60):
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end, "it never happened"
        QgsApplication.processEvents()
        time.sleep(0.005)


def settle(canvas):
    """Waits until a canvas has drawn itself."""
    start = time.monotonic()
    wait_until(lambda: time.monotonic() > start + 0.3 and not canvas.isDrawing())


def placed(wkt):
    geometry = QgsGeometry.fromWkt(wkt)
    geometry.translate(X, Y)
    return geometry


def memory_layer(rows=((SHAPE,),), kind="MultiPolygon", fields="", name="areas"):
    """Each row is WKT in metres from (X, Y), and then attributes."""
    layer = QgsVectorLayer(f"{kind}?crs={UTM}{fields}", name, "memory")
    for wkt, *attributes in rows:
        feature = QgsFeature(layer.fields())
        feature.setGeometry(placed(wkt))
        feature.setAttributes(attributes)
        assert layer.dataProvider().addFeature(feature)
    layer.updateExtents()
    return QgsProject.instance().addMapLayer(layer)


def road(name="roads"):
    return memory_layer([("LINESTRING(-100 650,1100 650)",)], "LineString", name=name)


def scene_layer(name):
    """From a copy in the current folder."""
    path = shutil.copy(SCENE / f"{name}.geojson", Path.cwd())
    return QgsProject.instance().addMapLayer(QgsVectorLayer(str(path), name, "ogr"))


def save(layer, path):
    QgsVectorFileWriter.writeAsVectorFormatV3(layer, path, layer.transformContext(),
                                              QgsVectorFileWriter.SaveVectorOptions())
    return QgsProject.instance().addMapLayer(QgsVectorLayer(str(Path(path).resolve()), layer.name(), "ogr"))


def write_recipe(name="map.fractmap", **keys):
    Path(name).write_text(json.dumps(keys))
    return str(Path(name).resolve())


def fill_symbol(**properties):
    symbol = QgsFillSymbol()
    symbol.changeSymbolLayer(0, QgsApplication.symbolLayerRegistry().createSymbolLayer("FractmapFill",
                                                                                       properties))
    return symbol


def filled(layer, **properties):
    layer.setRenderer(QgsSingleSymbolRenderer(fill_symbol(**properties)))
    return layer


def map_settings(layers, extent=VIEW, crs=None, pixels=600):
    settings = QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(QgsCoordinateReferenceSystem(crs) if crs else layers[0].crs())
    settings.setOutputSize(QSize(pixels, pixels))
    settings.setOutputDpi(96)
    settings.setExtent(extent)
    settings.setFlag(QgsMapSettings.UseRenderingOptimization, False)
    settings.setBackgroundColor(Qt.white)
    return settings


def pixels_of(image):
    """Rows of red, green and blue."""
    image = image.convertToFormat(QImage.Format_RGBA8888)
    data = image.constBits().asstring(image.sizeInBytes())
    return np.frombuffer(data, np.uint8).reshape(image.height(), image.width(), 4)[:, :, :3].astype(int)


def draw(settings, kind=QgsMapRendererParallelJob):
    job = kind(settings)
    job.start()
    job.waitForFinished()
    return pixels_of(job.renderedImage())


def render(layer, *arguments, **keywords):
    return draw(map_settings([layer], *arguments, **keywords))


class Recorder(QPaintEngine):
    """Keeps each path as its vertices, its line's width and colour, and its fill's colour."""

    def __init__(self):
        super().__init__(QPaintEngine.AllFeatures)
        self.marks = []

    def drawPath(self, path):
        painter = self.painter()
        pen, brush, path = painter.pen(), painter.brush(), painter.combinedTransform().map(path)
        # In tenths of a pixel. The odd offset keeps round coordinates from falling either way by a last bit.
        vertices = [(round(10 * vertex.x + 0.0137), round(10 * vertex.y + 0.0137))
                    for vertex in map(path.elementAt, range(path.elementCount()))]
        line = (round(pen.widthF(), 2), pen.color().rgba()) if pen.style() else ()
        self.marks.append((vertices, line, brush.color().rgba() if brush.style() else 0))

    def begin(self, *arguments):
        return True

    end = begin

    def updateState(self, *arguments):
        pass

    drawRects = drawPolygon = drawPixmap = drawImage = updateState

    def type(self):
        return QPaintEngine.User


class RecordedPage(QPaintDevice):
    def __init__(self, size):
        super().__init__()
        self.recorder, self.size = Recorder(), size

    def paintEngine(self):
        return self.recorder

    def metric(self, which):
        return {self.PdmWidth: self.size.width(), self.PdmHeight: self.size.height(), self.PdmDepth: 32,
                self.PdmDevicePixelRatio: 1, self.PdmDevicePixelRatioScaled: 0x10000}.get(which, 96)


def marks_of(settings):
    """The paths that a map draws as vectors."""
    settings.setFlag(QgsMapSettings.ForceVectorOutput)
    settings.setFlag(QgsMapSettings.UseAdvancedEffects, False)
    page = RecordedPage(settings.outputSize())
    painter = QPainter(page)
    QgsMapRendererCustomPainterJob(settings, painter).renderSynchronously()
    painter.end()
    return page.recorder.marks


def ink(picture):
    """How dark each pixel is, from 0 to 1."""
    return 1 - picture.min(axis=2) / 255


def part(picture, x0, y0, x1, y1):
    """Of a picture of VIEW, in metres from (X, Y)."""
    zoom = len(picture) / VIEW.width()
    return picture[round((1050 - y1) * zoom):round((1050 - y0) * zoom),
                   round((x0 + 50) * zoom):round((x1 + 50) * zoom)]


class Case(unittest.TestCase):
    """Each test has an empty project and folder, and a list of Fractmap's messages."""

    def setUp(self):
        QgsProject.instance().clear()
        iface.messageBar().clearWidgets()
        os.chdir(tempfile.mkdtemp(dir=Path.home()))
        self.messages = []
        log = QgsApplication.messageLog().messageReceived
        connection = log.connect(lambda text, tag, level: tag == "Fractmap" and self.messages.append(text))
        self.addCleanup(log.disconnect, connection)

    def assert_told(self, text):
        wait_until(lambda: any(text in message for message in self.messages), 10)

    def assert_same(self, first, second, levels=0, share=0.0):
        """Both hold a pattern, and at most `share` of its pixels differ by more than `levels`."""
        inked = (ink(first) > 0.1).sum()
        self.assertTrue(300 < inked < 0.97 * ink(first).size, f"{inked} pixels have ink")
        self.assertLessEqual((abs(first - second).max(axis=2) > levels).sum(), share * inked)

    def assert_tiles_equal_whole(self, layer, crs=None):
        settings = map_settings([layer], crs=crs)
        bounds = settings.layerExtentToOutputExtent(layer, layer.extent())
        settings.setExtent(bounds.scaled(0.8))
        view, tile = settings.visibleExtent(), settings.visibleExtent().width() / 2
        corners = [[(view.xMinimum() + column * tile, view.yMinimum() + row * tile) for column in (0, 1)]
                   for row in (1, 0)]
        tiles = np.vstack([np.hstack([render(layer, QgsRectangle(x, y, x + tile, y + tile), crs, 300)
                                      for x, y in row]) for row in corners])
        # Qt shades the pixels of a line a little differently when it is cut at a tile's edge.
        self.assert_same(draw(settings), tiles, 40, 0.002)
