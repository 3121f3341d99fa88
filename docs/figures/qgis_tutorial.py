"""Follows the QGIS tutorial in the real desktop, click by click, and takes its pictures.

Usage: qgis_tutorial.py REAL_DATA, with FRACTMAP_BUILD naming the build folder. It fails if a map takes 20
clicks or more, or if a legend lacks a class. A drag counts as a click, and so does adding a file.
"""
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Callable
from unicodedata import normalize

from PIL import Image

SOURCE = Path(__file__).resolve().parents[2]
sys.path[:0] = [str(SOURCE / "tests/qgis"), str(SOURCE / "docs/figures")]
MOST_CLICKS = 19


class User:
    """Works the desktop with the mouse and the keyboard, and counts the clicks."""

    def __init__(self) -> None:
        from qgis.core import QgsProject
        from qgis.PyQt import QtCore, QtTest, QtWidgets
        from qgis.utils import iface
        self.qt, self.test, self.widgets, self.iface = QtCore, QtTest.QTest, QtWidgets, iface
        self.project = QgsProject.instance()
        iface.newProject(False)
        self.clicks = 0
        self.wait()

    def wait(self) -> None:
        import desktop
        desktop.settle(self.iface.mapCanvas())

    def click(self, widget: Any, at: Any = None) -> None:
        assert widget.isVisible() and widget.isEnabled(), widget.objectName()
        self.clicks += 1
        self.test.mouseClick(widget, self.qt.Qt.LeftButton, pos=at or widget.rect().center())
        self.wait()

    def drag(self, widget: Any, start: Any, end: Any) -> None:
        from qgis.PyQt.QtGui import QMouseEvent
        left = self.qt.Qt.LeftButton
        self.clicks += 1
        self.test.mousePress(widget, left, pos=start)
        self.widgets.QApplication.sendEvent(
            widget, QMouseEvent(self.qt.QEvent.MouseMove, end, left, left, self.qt.Qt.NoModifier))
        self.test.mouseRelease(widget, left, pos=end)
        self.wait()

    def type_in(self, line: Any, text: str) -> None:
        line.setText(text)
        self.test.keyClick(line, self.qt.Qt.Key_Return)

    def press_tool(self, window: Any, text: str) -> None:
        self.click(next(button for button in window.findChildren(self.widgets.QToolButton)
                        if button.isVisible() and button.defaultAction()
                        and button.defaultAction().text().replace("&", "").startswith(text)))

    def accept(self, dialog: Any) -> None:
        box = dialog.findChild(self.widgets.QDialogButtonBox)
        self.click(next(button for button in box.buttons() if box.buttonRole(button) == box.AcceptRole))

    def choose(self, box: Any, text: str) -> None:
        self.click(box, self.qt.QPoint(box.width() - 8, box.height() // 2))
        view, index = box.view(), box.model().index(box.findText(text), 0)
        view.scrollTo(index)
        self.test.qWait(self.widgets.QApplication.doubleClickInterval())
        self.test.mouseMove(view.viewport(), view.visualRect(index).center())
        self.click(view.viewport(), view.visualRect(index).center())
        if view.isVisible():
            self.test.keyClick(view, self.qt.Qt.Key_Escape)

    def choose_source(self, editor: Any, name: str) -> None:
        button = next(each for each in editor.findChildren(self.widgets.QToolButton) if each.menu())
        menu = button.menu()
        self.qt.QTimer.singleShot(500, lambda: self.click(menu, menu.actionGeometry(
            next(action for action in menu.actions() if action.text() == name)).center()))
        self.click(button)

    def add(self, uri: str, name: str) -> Any:
        from qgis.core import QgsRasterLayer, QgsVectorLayer
        self.clicks += 1
        layer = QgsRasterLayer(uri, name) if uri.endswith(".tif") else QgsVectorLayer(uri, name)
        self.project.addMapLayer(layer)
        self.wait()
        return layer

    def answer(self, *steps: Callable[[Any], None]) -> None:
        """Does each step in the next dialog that blocks the desktop."""
        def look(previous: Any, left: Any) -> None:
            dialog = self.widgets.QApplication.activeModalWidget()
            if dialog and dialog is not previous:
                if left[1:]:
                    self.qt.QTimer.singleShot(300, lambda: look(dialog, left[1:]))
                left[0](dialog)
            else:
                self.qt.QTimer.singleShot(300, lambda: look(previous, left))
        self.qt.QTimer.singleShot(300, lambda: look(None, steps))

    def open_categorize(self) -> Any:
        self.press_tool(self.iface.mainWindow(), "Categorize by Pattern")
        return self.iface.mainWindow().findChildren(self.widgets.QDialog, "FractmapCategorizeDialog")[-1]

    def print_sheet(self, name: str, layer: Any, legend_left: float) -> None:
        """A map and a legend on a new layout, exported as a PDF."""
        from qgis_screenshots import save
        self.answer(self.accept)
        self.press_tool(self.iface.mainWindow(), "New Print Layout")
        designer = self.iface.openLayoutDesigners()[-1]
        window, view = designer.window(), designer.view()
        window.resize(1500, 950)
        self.wait()
        view.zoomFull()
        for tool, corners in (("Add Map", (8, 8, legend_left - 3, 202)),
                              ("Add Legend", (legend_left, 8, 290, 100))):
            self.press_tool(window, tool)
            self.drag(view.viewport(), view.mapFromScene(*corners[:2]), view.mapFromScene(*corners[2:]))
        path = Path(f"{name}.pdf").resolve()
        self.answer(lambda files: self.type_in(files.findChild(self.widgets.QLineEdit), str(path)),
                    self.accept)
        self.press_tool(window, "Export as PDF")
        designer.close()
        text = subprocess.check_output(["pdftotext", "-raw", str(path), "-"], text=True)
        for category in layer.renderer().categories():
            # Normalizing takes ligatures apart.
            assert normalize("NFKC", category.label()) in normalize("NFKC", text), \
                f"the legend lacks {category.label()}"
        subprocess.run(["pdftoppm", "-r", "130", "-png", "-singlefile", str(path), name], check=True)
        sheet = Image.open(f"{name}.png")
        save(sheet, name)
        assert min(sheet.convert("L").crop((0, 0, sheet.width // 2, sheet.height)).tobytes()) < 99, "no map"
        print(f"{name}: {self.clicks} clicks", file=sys.__stderr__)
        assert self.clicks <= MOST_CLICKS


def land_cover(data: Path) -> None:
    from qgis_screenshots import shoot
    user = User()
    cover = user.add(f"{data}/poly/andorra_landcover.gpkg|layername=landcover", "Land cover")
    dialog = user.open_categorize()
    shoot(dialog, "categorize")
    user.accept(dialog)
    for name, text in (("mCoordsEdit", "383150,4722700"), ("mScaleWidget", "1:25000")):
        line = user.iface.mainWindow().findChild(user.widgets.QWidget, name).findChild(user.widgets.QLineEdit)
        user.click(line)
        user.type_in(line, text)
    user.print_sheet("andorra", cover, 240)


def geology(data: Path) -> None:
    from qgis_screenshots import shoot
    user = User()
    units = user.add(f"{data}/poly/hamersley_geology.geojson", "Hamersley")
    # The dialog shows this path, so it is a short one.
    faults = user.add(shutil.copy(data / "lines/hamersley_faults.geojson", "faults.geojson"), "Faults")
    dialog = user.open_categorize()
    user.choose(dialog.findChild(user.widgets.QComboBox, "classField"), "unitname")
    user.choose(dialog.findChild(user.widgets.QComboBox, "FOLLOW"), "bed")
    user.choose_source(dialog.findChild(user.widgets.QWidget, "FAULTS"), faults.name())
    shoot(dialog, "categorize_rocks")
    user.accept(dialog)
    scale = user.iface.mainWindow().findChild(user.widgets.QWidget, "mScaleWidget")
    user.click(scale.findChild(user.widgets.QLineEdit))
    user.type_in(scale.findChild(user.widgets.QLineEdit), "1:130000")
    user.print_sheet("hamersley", units, 172)


def follow_both() -> None:
    from qgis.utils import iface
    iface.mainWindow().resize(1500, 950)
    for make in (land_cover, geology):
        make(Path(os.environ["FRACTMAP_REAL_DATA"]))
    Path("done").touch()


if __name__ == "__main__":
    import launch
    os.environ["FRACTMAP_REAL_DATA"] = str(Path(sys.argv[1]).resolve())
    with tempfile.TemporaryDirectory() as home:
        code = f"import runpy; runpy.run_path({str(Path(__file__).resolve())!r})['follow_both']()"
        sys.exit(launch.run_desktop(Path(home), "installed", code) or not (Path(home) / "done").exists())
