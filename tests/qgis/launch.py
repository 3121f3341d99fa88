"""Runs a file of tests inside the QGIS desktop, in a scratch folder with a new profile.

Usage: launch.py TEST_FILE [PATTERN], with FRACTMAP_BUILD naming the build folder.

The file says how Fractmap gets into QGIS with a line `SETUP = "..."`:
  drivers    GDAL's plugins alone, by GDAL_DRIVER_PATH
  native     those, and the C++ plugin by QGIS's own search path
  installed  the install script, and no environment variable
  none       the tests run outside QGIS
"""
import os
import re
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

HERE = Path(__file__).resolve().parent
SOURCE = HERE.parents[1]
SETTINGS = "[qgis]\ncheckVersion=false\n[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n" \
    "[app]\nnews-feed\\disabled=true\nnews-feed\\items\\httpsfeedqgisorg\\disabled=true\n"
SKIPPED = 77


def clean_environment(home):
    """As from the desktop menu of a new user."""
    kept = {key: value for key, value in os.environ.items() if key.startswith("FRACTMAP_")}
    return dict(kept, HOME=str(home), PATH="/usr/bin:/bin", LANG="C.UTF-8", PYTHONDONTWRITEBYTECODE="1",
                XDG_RUNTIME_DIR=str(home), TMPDIR=str(home), GDAL_PAM_ENABLED="NO")


def install(home, action="install", *arguments):
    return subprocess.run([SOURCE / "qgis_cpp_shim/install.py", action, os.environ["FRACTMAP_BUILD"],
                           *arguments],
                          env=clean_environment(home), capture_output=True, text=True)


def run_desktop(home, setup, code):
    """Runs Python code once QGIS is up, quits it as a user would, and returns QGIS's exit status."""
    build, environment = Path(os.environ["FRACTMAP_BUILD"]), clean_environment(home)
    ini = home / ".local/share/QGIS/QGIS3/profiles/default/QGIS/QGIS3.ini"
    ini.parent.mkdir(parents=True, exist_ok=True)
    native = f"[plugins]\nsearchPathsForPlugins={build}/qgisplugins\n[Plugins]\nlibfractmap=true\n"
    ini.write_text(SETTINGS + (native if setup == "native" else ""))
    if setup == "installed":
        install(home).check_returncode()
    else:
        environment["GDAL_DRIVER_PATH"] = str(build / "gdalplugins")
    script = home / "start.py"
    script.write_text(f"import sys\nsys.path.insert(0, {str(HERE)!r})\n"
                      f"import desktop\ndesktop.run({code!r})\n")
    return subprocess.run(["xvfb-run", "-a", "-s", "-screen 0 1600x1000x24 -dpi 96", "qgis", "--nologo",
                           "--noversioncheck", "--code", script], env=environment, cwd=home).returncode


def run_tests(module, pattern):
    loader = unittest.TestLoader()
    loader.testNamePatterns = [f"*{pattern}*"]
    result = unittest.TextTestRunner(sys.__stderr__, verbosity=2).run(loader.loadTestsFromName(module))
    if result.wasSuccessful() and result.testsRun:
        (Path(os.environ["HOME"]) / "passed").touch()


def main(program, pattern=""):
    if not all(map(shutil.which,
                   ["qgis", "xvfb-run", "pdfimages"])) or not Path("/usr/share/qgis/python").is_dir():
        print("skipped: it needs qgis, python3-qgis, xvfb, xauth and poppler-utils")
        return SKIPPED
    setup = re.search(r'^SETUP = "(\w+)"', Path(program).read_text(), re.M)[1]
    with tempfile.TemporaryDirectory() as folder:
        home, status = Path(folder), 0
        if setup == "none":
            os.environ["HOME"] = folder
            run_tests(Path(program).stem, pattern)
        else:
            status = run_desktop(home, setup,
                                 f"import launch; launch.run_tests({Path(program).stem!r}, {pattern!r})")
        if status:
            print(f"QGIS ended with status {status}")
        return int(status != 0 or not (home / "passed").exists())


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
