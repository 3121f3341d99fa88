"""What one run of the desktop saves, as the next run and QGIS Server find it."""
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

from launch import run_desktop

SETUP = "none"

SAVE_SYMBOLS = """
from qgis.core import QgsSimpleFillSymbolLayer, QgsStyle
from desktop import fill_symbol
library = QgsStyle.defaultStyle()
alone, backed = fill_symbol(preset="fen"), fill_symbol(preset="forest", seed="3")
backed.insertSymbolLayer(0, QgsSimpleFillSymbolLayer())
for name, symbol in (("alone", alone), ("backed", backed)):
    library.addSymbol(name, symbol.clone())
    library.saveSymbol(name, symbol, True, ["mine"])
"""
EXPORT_SYMBOLS = """
from qgis.core import QgsStyle
library = QgsStyle.defaultStyle()
assert library.tagsOfSymbol(QgsStyle.SymbolEntity, "backed") == ["mine"]
library.exportXml("library.xml")
"""


class Restart(unittest.TestCase):
    def setUp(self):
        self.home = Path(tempfile.mkdtemp(dir=Path.home()))

    def test_symbols_in_the_style_library_stay_whole(self):
        for setup, code in (("native", SAVE_SYMBOLS), ("installed", EXPORT_SYMBOLS)):
            self.assertEqual(run_desktop(self.home, setup, code), 0)
        library = ElementTree.parse(self.home / "library.xml")
        for name, kinds, preset in (("alone", ["FractmapFill"], "fen"),
                                    ("backed", ["SimpleFill", "FractmapFill"], "forest")):
            layers = library.findall(f"symbols/symbol[@name='{name}']/layer")
            self.assertEqual([layer.get("class") for layer in layers], kinds)
            self.assertEqual(layers[-1].find(".//Option[@name='preset']").get("value"), preset)
