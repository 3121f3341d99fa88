#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Writes the plugin's texts to a file for Qt Linguist, or brings that file up to date.

Usage: translation.py BUILD_FOLDER FILE.ts

The names and help of patterns, options and presets are read from the core's library.
"""
import ctypes
import itertools
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, Iterator

TEXT = ctypes.c_char_p


class Pattern(ctypes.Structure):
    _fields_ = [("name", TEXT), ("title", TEXT), ("about", TEXT)]


class Option(ctypes.Structure):
    _fields_ = [("name", TEXT), ("type", ctypes.c_int), ("scope", ctypes.c_int), ("fallback", TEXT),
                ("help", TEXT)]


class Preset(ctypes.Structure):
    _fields_ = [("name", TEXT), ("title", TEXT), ("about", TEXT), ("tags", TEXT)]


def each(function: Any, kind: Any, *arguments: Any) -> Iterator[Any]:
    """What a function gives for the indexes from 0 on, until that is NULL."""
    function.restype = ctypes.POINTER(kind)
    pointers = (function(*arguments, ctypes.c_size_t(index)) for index in itertools.count())
    return (pointer.contents for pointer in itertools.takewhile(bool, pointers))


def texts_of(core: ctypes.CDLL) -> set[str]:
    texts: list[bytes] = []
    sets = [ctypes.c_void_p(), ctypes.c_void_p()]
    core.fm_terrain_options_create(ctypes.byref(sets[0]), None)
    core.fm_fmc_write_options_create(ctypes.byref(sets[1]), None)
    visit = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.POINTER(Preset))(
        lambda _, preset: texts.extend([preset[0].title, preset[0].about, *preset[0].tags.split(b",")]))
    for pattern in each(core.fm_pattern_info_at, Pattern):
        texts += [pattern.title, pattern.about]
        sets.append(ctypes.c_void_p())
        core.fm_options_create(pattern.name, ctypes.byref(sets[-1]), None)
        core.fm_options_list_presets(sets[-1], visit, None, None)
    for options in sets:
        for option in each(core.fm_options_at, Option, options):
            # The label is made as in settings.cpp.
            label = option.name.capitalize().replace(b"_", b" ").replace(b"crs", b"CRS")
            texts += [option.name if option.name == b"DEM" else label, option.help]
    return {text.decode().strip() for text in texts if text}


def main(build: Path, target: str) -> None:
    library = next((path for suffix in ("so", "dylib", "dll")
                    for path in (build / "core").glob(f"*fractmap.{suffix}")), None)
    if not library:
        sys.exit(f"{build} has no core library: build the target fractmap first")
    with tempfile.TemporaryDirectory() as folder:
        listing = Path(folder) / "core.cpp"
        listing.write_text("".join(f'QT_TRANSLATE_NOOP("Fractmap", {json.dumps(text, ensure_ascii=False)});\n'
                                   for text in sorted(texts_of(ctypes.CDLL(str(library))))), "utf-8")
        sys.exit(subprocess.call(["lupdate", "-locations", "none", str(Path(__file__).parent), str(listing),
                                  "-ts", target]))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve(), sys.argv[2])
