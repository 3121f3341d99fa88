# SPDX-License-Identifier: GPL-2.0-or-later
"""Starts the C++ plugin where only Python plugins load: in qgis_process, Server, scripts and profiles."""
import ctypes
from pathlib import Path
from typing import Any, Optional

from qgis.core import QgsApplication
from qgis.PyQt import sip


def find_library() -> Path:
    """In a profile it lies here, in a build one folder up, and once installed below the same prefix."""
    here = Path(__file__).resolve().parent
    installed = here / "../../../../../lib/qgis/plugins"
    name = (here / "library.txt").read_text()
    for folder in (here, here.parent, installed, Path(QgsApplication.pluginPath())):
        if (folder / name).is_file():
            return folder / name
    raise FileNotFoundError(f"{name} is neither in {here} nor in {QgsApplication.pluginPath()}")


class Loader:
    def __init__(self, iface: Any) -> None:
        self.interface = ctypes.c_void_p(sip.unwrapinstance(iface) if iface else None)
        path = find_library()
        self.folder = str(path.parent).encode()
        self.library = ctypes.CDLL(str(path))
        self.library.fractmap_start.restype = ctypes.c_void_p
        self.plugin: Optional[int] = None

    def initProcessing(self) -> None:
        self.plugin = self.plugin or self.library.fractmap_start(self.interface, self.folder)

    initGui = initProcessing

    def unload(self) -> None:
        if self.plugin:
            self.library.fractmap_stop(ctypes.c_void_p(self.plugin))
        self.plugin = None


def classFactory(iface: Any) -> Loader:
    return Loader(iface)


def serverClassFactory(server: Any) -> Loader:
    loader = Loader(None)
    loader.initProcessing()
    return loader
