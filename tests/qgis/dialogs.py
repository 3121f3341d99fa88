"""Opening and working the plugin's dialogs."""
from qgis.core import QgsApplication, QgsProject, QgsStyle
from qgis.gui import QgsMapCanvas, QgsSymbolSelectorDialog
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEvent, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QLineEdit, QTreeView
from qgis.utils import iface

from desktop import settle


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


def open_dialog(layer, action, name):
    iface.setActiveLayer(layer)
    menus = [entry.menu() for entry in iface.vectorMenu().actions() + iface.rasterMenu().actions()
             if entry.text() == "Fractmap"]
    next(each for menu in menus for each in menu.actions() if each.objectName() == action).trigger()
    dialog = iface.mainWindow().findChildren(QDialog, name)[-1]
    QgsApplication.processEvents()
    for canvas in dialog.findChildren(QgsMapCanvas):
        settle(canvas)
    return dialog


def open_add_dialog(layer):
    return open_dialog(layer, "FractmapAddPatternLayer", "FractmapAddDialog")


def open_categorize_dialog(layer):
    return open_dialog(layer, "FractmapCategorize", "FractmapCategorizeDialog")


def open_terrain_dialog(layer):
    return open_dialog(layer, "FractmapDensifyTerrain", "FractmapTerrainDialog")


def press_add(dialog):
    before = set(QgsProject.instance().mapLayers())
    dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.Ok).click()
    return [layer for name, layer in QgsProject.instance().mapLayers().items() if name not in before]
