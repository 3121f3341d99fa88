"""What one run of the desktop saves, as the next run and QGIS Server find it."""
import io
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from PIL import Image

from launch import clean_environment, install, run_desktop

SETUP = "none"
SERVER = Path("/usr/lib/cgi-bin/qgis_mapserv.fcgi")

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
from qgis.core import QgsApplication, QgsStyle
library, list_view = QgsStyle.defaultStyle(), QgsApplication.defaultStyleModel()
assert "alone" in [list_view.index(row, 0).data() for row in range(list_view.rowCount())]
assert library.tagsOfSymbol(QgsStyle.SymbolEntity, "backed") == ["mine"]
library.exportXml("library.xml")
"""
WITHOUT_THE_PLUGIN = """
from qgis.core import QgsStyle
names = QgsStyle.defaultStyle().symbolNames()
assert "backed" in names and not [name for name in names if "Fractmap" in name]
open("checked", "w")
"""
SAVE_PROJECT = """
import numpy as np
from qgis.core import QgsMarkerSymbol, QgsProject
from desktop import filled, map_settings, draw, memory_layer, road, save
roads = save(road(), "roads.gpkg")
for name, look in (("marsh", {"preset": "fen"}), ("forest", {"preset": "forest", "scale": "7000"}),
                   ("markers", {"pattern": "points", "background": "#eeeeaa", "avoid_as_drawn": True})):
    layer = filled(save(memory_layer(name=name), f"{name}.gpkg"), **look, avoid=[roads.id()])
    if name == "markers":
        layer.renderer().symbol()[0].setSubSymbol(QgsMarkerSymbol.createSimple({"name": "star", "size": "4"}))
    np.save(name, draw(map_settings([layer])))
project = QgsProject.instance()
project.removeMapLayers([key for key, each in project.mapLayers().items() if each.providerType() != "ogr"])
project.write("map.qgs")
"""


class Restart(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.home = Path(tempfile.mkdtemp(dir=Path.home()))
        assert run_desktop(cls.home, "native", SAVE_SYMBOLS + SAVE_PROJECT) == 0

    def test_symbols_in_the_style_library_stay_whole(self):
        self.assertEqual(run_desktop(self.home, "installed", EXPORT_SYMBOLS), 0)
        library = ElementTree.parse(self.home / "library.xml")
        for name, kinds, preset in (("alone", ["FractmapFill"], "fen"),
                                    ("Fen (Fractmap)", ["FractmapFill"], "fen"),
                                    ("backed", ["SimpleFill", "FractmapFill"], "forest")):
            layers = library.findall(f"symbols/symbol[@name='{name}']/layer")
            self.assertEqual([layer.get("class") for layer in layers], kinds)
            self.assertEqual(layers[-1].find(".//Option[@name='preset']").get("value"), preset)

    def test_without_the_plugin_the_ready_made_styles_are_gone_and_the_users_are_not(self):
        install(self.home, "uninstall")
        self.assertEqual(run_desktop(self.home, "drivers", WITHOUT_THE_PLUGIN), 0)
        self.assertTrue((self.home / "checked").exists())

    def get_map(self, layer):
        """Server runs as a plain CGI program."""
        query = (f"MAP={self.home}/map.qgs&SERVICE=WMS&VERSION=1.3.0&REQUEST=GetMap&LAYERS={layer}&DPI=96&"
                 "CRS=EPSG:32633&BBOX=499950,5499950,501050,5501050&WIDTH=600&HEIGHT=600&FORMAT=image/png")
        environment = dict(clean_environment(self.home), QT_QPA_PLATFORM="offscreen", REQUEST_METHOD="GET",
                           QUERY_STRING=query, QGIS_PLUGINPATH=os.environ["FRACTMAP_BUILD"] + "/qgisplugins")
        done = subprocess.run([SERVER], env=environment, stdin=subprocess.DEVNULL, capture_output=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        picture = Image.open(io.BytesIO(done.stdout[done.stdout.index(b"\x89PNG"):]))
        return np.asarray(picture.convert("RGB")).astype(int)

    @unittest.skipUnless(SERVER.exists(), "needs qgis-server")
    def test_the_server_draws_what_the_desktop_does(self):
        for layer in ("marsh", "forest", "markers"):
            expected = np.load(self.home / f"{layer}.npy")
            self.assertGreater((expected.min(axis=2) < 200).sum(), 5000)
            self.assertLessEqual(abs(self.get_map(layer) - expected).max(), 8)
