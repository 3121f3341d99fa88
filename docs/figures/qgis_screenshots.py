"""Screenshots for the QGIS page, from the real desktop on the sample scene.

Usage: qgis_screenshots.py [REAL_DATA], with FRACTMAP_BUILD naming the build folder. It needs no real data.
"""
import sys
import tempfile
from pathlib import Path
from typing import Any

from PIL import Image

SOURCE = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(SOURCE / "tests/qgis"))
# The class of landcover.geojson, the colour beneath, and the preset.
LOOKS = [("wood", "#dcebc8", "mixed_forest"), ("fen", "#e3f1f4", "fen"), ("bog", "#ece6d8", "patches"),
         ("scrub", "#eef0d0", "scrub"), ("orchard", "#eaf3d8", "orchard"),
         ("vineyard", "#f3e9ef", "vineyard"), ("sand", "#fbf1d6", "sand")]


def shoot(widget: Any, name: str) -> None:
    path = str(SOURCE / f"docs/img/qgis_{name}.png")
    widget.grab().save(path)
    Image.open(path).convert("RGB").quantize(256, kmeans=3, dither=Image.Dither.NONE).save(path,
                                                                                           optimize=True)


def style(landcover: Any, roads: Any) -> None:
    import desktop
    from qgis import core
    categories = []
    for name, ground, preset in LOOKS:
        symbol = desktop.fill_symbol(preset=preset, avoid=[roads.id()], avoid_distance="0.8mm")
        symbol.insertSymbolLayer(0, core.QgsSimpleFillSymbolLayer.create(
            {"color": ground, "outline_color": "#9a9a8c", "outline_width": "0.15"}))
        categories.append(core.QgsRendererCategory(name, symbol, name))
    landcover.setRenderer(core.QgsCategorizedSymbolRenderer("class", categories))
    roads.renderer().setSymbol(core.QgsLineSymbol.createSimple({"color": "#b5651d", "width": "0.7"}))
    roads.triggerRepaint()


def take_all() -> None:
    # These exist only inside QGIS.
    import desktop
    import test_forms as forms
    from qgis import processing
    from qgis.gui import QgsCheckableComboBox, QgsFieldComboBox, QgsFileWidget, QgsMapCanvas
    from qgis.PyQt.QtWidgets import QDockWidget
    from qgis.utils import iface
    landcover, roads = desktop.scene_layer("landcover"), desktop.scene_layer("roads")
    style(landcover, roads)
    for name in ("Browser", "Browser2"):
        iface.mainWindow().findChild(QDockWidget, name).hide()
    iface.mainWindow().resize(1100, 720)
    desktop.settle(iface.mapCanvas())
    iface.mapCanvas().zoomScale(12500)
    desktop.settle(iface.mapCanvas())
    shoot(iface.mainWindow(), "map")

    dialog = forms.open_symbol_dialog(desktop.filled(landcover, preset="mixed_forest", avoid=[roads.id()]))
    dialog.resize(480, 900)
    desktop.settle(iface.mapCanvas())
    shoot(dialog, "fill")
    dialog.close()

    dialog = forms.open_add_dialog(landcover)
    forms.find(dialog, QgsFieldComboBox, "fields").setField("class")
    forms.pick(dialog, "classes", "fen")
    forms.pick(dialog, "PRESET", "Fen")
    forms.find(dialog, QgsCheckableComboBox, "AVOID").setCheckedItems(["roads"])
    dialog.findChild(QgsFileWidget, "recipe").setFilePath("fen.fractmap")
    desktop.settle(dialog.findChild(QgsMapCanvas))
    shoot(dialog, "add_layer")
    dialog.reject()

    dialog = processing.createAlgorithmDialog("fractmap:points", {"PRESET": "forest"})
    dialog.resize(900, 640)
    dialog.show()
    desktop.settle(iface.mapCanvas())
    shoot(dialog, "processing")
    dialog.close()


if __name__ == "__main__":
    import launch
    with tempfile.TemporaryDirectory() as home:
        code = f"import runpy; runpy.run_path({str(Path(__file__).resolve())!r})['take_all']()"
        sys.exit(launch.run_desktop(Path(home), "installed", code))
