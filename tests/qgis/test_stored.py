"""Styles that the first release saved still draw the marks that it drew.

The counts and checksums were taken with that release's plugin. One changes only to correct a wrong result.
"""
import hashlib
from pathlib import Path

from desktop import Case, map_settings, marks_of, memory_layer, road

SETUP = "native"
HERE = Path(__file__).parent
AREAS = [("MULTIPOLYGON(((0 0,480 20,500 1000,30 800,0 0),(200 300,200 500,320 500,320 300,200 300)))", 2),
         ("MULTIPOLYGON(((520 0,1000 40,960 1000,540 900,520 0)))", 4)]
PINS = {
    "first_release.qml": (1926, "c36c41411fb1911e"),
    "stored/marsh.qml": (3544, "80bfc02fe5bfb662"),
    "stored/marsh_fixed.qml": (1671, "c318948559c6b83d"),
    "stored/crossbed.qml": (378, "aa10c91335b78a4c"),
    "stored/crossbed_troughs.qml": (1426, "e08ba47e2fa1a360"),
    "stored/points.qml": (1190, "62ccfff8dc3a932a"),
    "stored/points_grid.qml": (1138, "8d50ff513f5a3345"),
    "stored/pack.qml": (1689, "479d31a9f8f6a202"),
    "stored/pack_auto.qml": (2479, "8ca7403dd14f484e"),
}


def checksum(marks):
    return hashlib.sha256(repr(sorted(marks)).encode()).hexdigest()[:16]


class FirstRelease(Case):
    def test_each_style_draws_its_pinned_marks(self):
        road()
        for name, pin in PINS.items():
            with self.subTest(name):
                layer = memory_layer(AREAS, fields="&field=gap:double")
                self.assertTrue(layer.loadNamedStyle(str(HERE / name))[1])
                marks = marks_of(map_settings([layer]))
                self.assertEqual((len(marks), checksum(marks)), pin)
