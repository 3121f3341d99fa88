#!/usr/bin/python3
# SPDX-License-Identifier: GPL-2.0-or-later
"""Installs Fractmap in a QGIS profile, or removes it. It needs no root.

All goes into one folder, python/plugins/fractmap, which holds the loader, the C++ plugin and GDAL's
plugins. One line of QGIS3.ini turns it on. That file is edited as bytes, so nothing else in it changes.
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


def install(build: Path, profile: Path) -> None:
    plugins = build / "qgisplugins"
    if not (plugins / "libfractmap.so").is_file():
        sys.exit(f"{plugins} has no libfractmap.so: install libqgis-dev and build again")
    folder, ini = profile / "python/plugins/fractmap", profile / "QGIS/QGIS3.ini"
    if folder.exists():
        uninstall(profile)
    made = {path for path in (*folder.parents, ini, ini.parent) if not path.exists()}
    settings, added = enable(ini.read_bytes() if ini.exists() else b"")
    folder.mkdir(parents=True)
    record = {"made": sorted(os.path.relpath(path, profile) for path in made), "added": added.decode()}
    (folder / RECORD).write_text(json.dumps(record))
    shutil.copytree(plugins / "fractmap", folder, dirs_exist_ok=True)
    shutil.copytree(build / "gdalplugins", folder / "gdalplugins")
    shutil.copy(plugins / "libfractmap.so", folder)
    ini.parent.mkdir(exist_ok=True)
    rewrite(ini, settings)


def uninstall(profile: Path) -> None:
    folder, ini = profile / "python/plugins/fractmap", profile / "QGIS/QGIS3.ini"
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


def main() -> None:
    data = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share")
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("action", choices=["install", "uninstall"])
    parser.add_argument("build", type=Path, nargs="?", default=Path("build"), help="the build folder")
    parser.add_argument("--profile", help="the profile's name, if not the default one")
    parser.add_argument("--profiles-path", type=Path, default=data / "QGIS/QGIS3",
                        help="as for qgis: the folder that holds 'profiles'")
    arguments = parser.parse_args()
    root = arguments.profiles_path.absolute() / "profiles"
    profile = root / (arguments.profile or default_profile(root))
    if arguments.profile and not profile.is_dir():
        sys.exit(f"{root} has no profile '{arguments.profile}'")
    try:
        if arguments.action == "install":
            install(arguments.build, profile)
            print(f"Fractmap is installed in {profile}. Start QGIS again to use it.")
        elif (profile / "python/plugins/fractmap").exists():
            uninstall(profile)
            print(f"Fractmap is removed from {profile}.")
        else:
            print(f"Fractmap is not installed in {profile}.")
    except OSError as error:
        sys.exit(f"cannot {arguments.action}: {error}")


if __name__ == "__main__":
    main()
