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


def save(picture: Any, name: str) -> None:
    picture.convert("RGB").quantize(256, kmeans=3, dither=Image.Dither.NONE).save(
        SOURCE / f"docs/img/qgis_{name}.png", optimize=True)


def shoot(widget: Any, name: str) -> None:
    widget.grab().save("shot.png")
    save(Image.open("shot.png"), name)


def take_all() -> None:
    # These exist only inside QGIS.
    import desktop
    import dialogs as forms
    from qgis import core, processing
    from qgis.gui import QgsCheckableComboBox, QgsFieldComboBox, QgsFileWidget, QgsMapCanvas
    from qgis.PyQt.QtWidgets import QComboBox, QDockWidget, QFrame
    from qgis.utils import iface
    landcover, roads = desktop.scene_layer("landcover"), desktop.scene_layer("roads")
    roads.renderer().setSymbol(core.QgsLineSymbol.createSimple({"color": "#b5651d", "width": "0.7"}))
    dialog = forms.open_categorize_dialog(landcover)
    forms.find(dialog, QgsCheckableComboBox, "AVOID").setCheckedItems(["roads"])
    forms.press_add(dialog)
    for name in ("Browser", "Browser2"):
        iface.mainWindow().findChild(QDockWidget, name).hide()
    iface.mainWindow().resize(1100, 720)
    desktop.settle(iface.mapCanvas())
    iface.mapCanvas().zoomScale(12500)
    desktop.settle(iface.mapCanvas())
    shoot(iface.mainWindow(), "map")

    dialog = forms.open_symbol_dialog(desktop.filled(landcover, preset="mixed_forest", background="preset",
                                                     avoid=[roads.id()]))
    dialog.resize(500, 930)
    desktop.settle(iface.mapCanvas())
    shoot(dialog, "fill")
    dialog.findChild(QComboBox, "PRESET").showPopup()
    gallery = dialog.findChild(QFrame, "presetGallery")
    shoot(gallery, "presets")
    gallery.close()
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

    dem = core.QgsProject.instance().addMapLayer(core.QgsRasterLayer(str(desktop.SCENE / "dem.tif"), "dem"))
    dialog = forms.open_terrain_dialog(dem)
    forms.enter(dialog, "RESOLUTION", "4")
    dialog.findChild(QgsFileWidget, "output").setFilePath("dem_dense.vrt")
    for canvas in dialog.findChildren(QgsMapCanvas):
        desktop.settle(canvas)
    shoot(dialog, "terrain")
    dialog.reject()


if __name__ == "__main__":
    import launch
    with tempfile.TemporaryDirectory() as home:
        code = f"import runpy; runpy.run_path({str(Path(__file__).resolve())!r})['take_all']()"
        sys.exit(launch.run_desktop(Path(home), "installed", code))
