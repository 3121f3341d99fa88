#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Installs Fractmap in a QGIS profile, or removes it. It needs no root.

All goes into one folder, python/plugins/fractmap, which holds the loader, the C++ plugin and GDAL's
plugins. One line of QGIS3.ini or QGIS4.ini turns it on. That file is edited as bytes, so nothing
else in it changes.
"""
import argparse
import json
import os
import re
import shutil
import sys
from pathlib import Path

HEADER = b"[PythonPlugins]"
# The section's header, and its body.
SECTION = re.compile(rb"^(\[PythonPlugins\][ \t\r]*(?:\n|\Z))(.*?)(?=^\[|\Z)", re.M | re.S)
OURS = re.compile(rb"^(?:watchDog\\)?fractmap[ \t]*=.*\n?", re.M)
ENABLED = b"fractmap=true\n"
RECORD = "installed.json"  # marks the folder as ours, and says what had to be made for it


def default_profile(root: Path) -> str:
    listing = root / "profiles.ini"
    found = listing.is_file() and re.search(r"^defaultProfile=(.+)$", listing.read_text("utf-8"), re.M)
    return found[1].strip() if found else "default"


def rewrite(path: Path, content: bytes) -> None:
    path = path.resolve()
    draft = path.with_name(path.name + ".fractmap")
    draft.write_bytes(content)
    if path.exists():
        shutil.copymode(path, draft)
    draft.replace(path)


def without_our_lines(settings: bytes) -> bytes:
    return SECTION.sub(lambda section: section[1] + OURS.sub(b"", section[2]), settings)


def enable(settings: bytes) -> tuple[bytes, bytes]:
    """The new text, and what had to be appended besides our line."""
    settings = without_our_lines(settings)
    section = SECTION.search(settings)
    if section and section[1].endswith(b"\n"):
        return settings[:section.end(1)] + ENABLED + settings[section.end(1):], b""
    added = (b"\n" if settings else b"") + HEADER + b"\n"
    return settings + added + ENABLED, added


def install(build: Path, profile: Path, ini: Path) -> None:
    plugins = build / "qgisplugins"
    named = plugins / "fractmap/library.txt"
    if not named.is_file() or not (plugins / named.read_text()).is_file():
        sys.exit(f"{plugins} has no QGIS plugin: install libqgis-dev and build again")
    folder = profile / "python/plugins/fractmap"
    if folder.exists():
        uninstall(profile, ini)
    made = {path for path in (*folder.parents, ini, ini.parent) if not path.exists()}
    settings, added = enable(ini.read_bytes() if ini.exists() else b"")
    folder.mkdir(parents=True)
    record = {"made": sorted(os.path.relpath(path, profile) for path in made), "added": added.decode()}
    (folder / RECORD).write_text(json.dumps(record))
    shutil.copytree(plugins / "fractmap", folder, dirs_exist_ok=True)
    shutil.copytree(build / "gdalplugins", folder / "gdalplugins")
    shutil.copy(plugins / named.read_text(), folder)
    ini.parent.mkdir(exist_ok=True)
    rewrite(ini, settings)


def uninstall(profile: Path, ini: Path) -> None:
    folder = profile / "python/plugins/fractmap"
    if not (folder / RECORD).is_file():
        sys.exit(f"{folder} was not made by this script, and is left as it is")
    record = json.loads((folder / RECORD).read_text())
    if ini.exists():
        rewrite(ini, without_our_lines(ini.read_bytes()).removesuffix(record["added"].encode()))
    shutil.rmtree(folder)
    made = [Path(os.path.normpath(profile / name)) for name in record["made"]]
    for path in sorted(made, reverse=True):
        if path.is_file() and not path.stat().st_size:
            path.unlink()
        elif path.is_dir() and not any(path.iterdir()):
            path.rmdir()


def user_data() -> Path:
    if sys.platform == "win32":
        return Path(os.environ["APPDATA"])
    if sys.platform == "darwin":
        return Path.home() / "Library/Application Support"
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share")


def built_for(build: Path) -> int:
    """The major version of the QGIS that the build was made against."""
    record = build / "qgisplugins/fractmap/qgis_major.txt"
    return int(record.read_text()) if record.is_file() else 3


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("action", choices=["install", "uninstall"])
    parser.add_argument("build", type=Path, nargs="?", default=Path("build"), help="the build folder")
    parser.add_argument("--profile", help="the profile's name, if not the default one")
    parser.add_argument("--profiles-path", type=Path, help="as for qgis: the folder that holds 'profiles'")
    parser.add_argument("--qgis", type=int, choices=[3, 4],
                        help="the major version of QGIS, if not the one that the build is for")
    arguments = parser.parse_args()
    application = f"QGIS{arguments.qgis or built_for(arguments.build)}"
    root = (arguments.profiles_path or user_data() / "QGIS" / application).absolute() / "profiles"
    profile = root / (arguments.profile or default_profile(root))
    # On macOS, Qt names this folder after the organization's domain.
    ini = profile / ("qgis.org" if sys.platform == "darwin" else "QGIS") / f"{application}.ini"
    if arguments.profile and not profile.is_dir():
        sys.exit(f"{root} has no profile '{arguments.profile}'")
    try:
        if arguments.action == "install":
            install(arguments.build, profile, ini)
            print(f"Fractmap is installed in {profile}. Start QGIS again to use it.")
        elif (profile / "python/plugins/fractmap").exists():
            uninstall(profile, ini)
            print(f"Fractmap is removed from {profile}.")
        else:
            print(f"Fractmap is not installed in {profile}.")
    except OSError as error:
        sys.exit(f"cannot {arguments.action}: {error}")


if __name__ == "__main__":
    main()
