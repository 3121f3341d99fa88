"""The install script, and qgis_process after it."""
import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

from launch import SOURCE, clean_environment, install

SETUP = "none"
SCENE = SOURCE / "data/scene"
PROFILES = ".local/share/QGIS/QGIS3/profiles"


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


class Install(unittest.TestCase):
    def setUp(self):
        self.home = Path(tempfile.mkdtemp(" é", dir=Path.home()))

    def write_settings(self, profile, text):
        ini = self.home / PROFILES / profile / "QGIS/QGIS3.ini"
        ini.parent.mkdir(parents=True, exist_ok=True)
        ini.write_bytes(text)
        return ini

    def test_it_adds_one_line_and_is_undone_to_the_byte(self):
        for text in (b"", b"[UI]\nstate=@ByteArray(\\0\xff)",
                     b"[A]\nfractmap=1\n\n[PythonPlugins]\nx=true\n\n[B]\ny=%20\n"):
            ini = self.write_settings("default", text)
            before = contents(self.home)
            for _ in range(2):
                self.assertEqual(install(self.home).returncode, 0)
            added = [line for line in ini.read_bytes().splitlines() if line not in text.splitlines()]
            self.assertIn(added, ([b"fractmap=true"], [b"[PythonPlugins]", b"fractmap=true"]))
            self.assertEqual(install(self.home, "uninstall").returncode, 0)
            self.assertEqual(contents(self.home), before)

    def test_where_qgis_has_never_run_nothing_is_left(self):
        for action in ("install", "uninstall", "uninstall"):
            self.assertEqual(install(self.home, action).returncode, 0)
        self.assertEqual(contents(self.home), {})

    def test_it_finds_the_default_profile_or_the_one_named(self):
        work, play = self.write_settings("work", b""), self.write_settings("play", b"")
        (self.home / PROFILES / "profiles.ini").write_text("[core]\ndefaultProfile=work\n")
        install(self.home)
        self.assertEqual((b"fractmap" in work.read_bytes(), play.read_bytes()), (True, b""))
        install(self.home, "install", "--profile", "play")
        self.assertIn(b"fractmap", play.read_bytes())
        self.assertIn("no profile 'wrok'", install(self.home, "install", "--profile", "wrok").stderr)

    def test_qgis_4_has_profiles_and_settings_of_its_own(self):
        self.assertEqual(install(self.home, "install", "--qgis", "4").returncode, 0)
        profile = self.home / PROFILES.replace("QGIS3", "QGIS4") / "default"
        self.assertIn("fractmap=true", (profile / "QGIS/QGIS4.ini").read_text())
        self.assertIn("qgisMaximumVersion=4.99",
                      (profile / "python/plugins/fractmap/metadata.txt").read_text())
        install(self.home, "uninstall", "--qgis", "4")
        self.assertEqual(contents(self.home), {})

    def test_a_folder_that_is_not_ours_is_left_alone(self):
        (self.home / PROFILES / "default/python/plugins/fractmap/mine").mkdir(parents=True)
        before = contents(self.home)
        for action in ("install", "uninstall"):
            self.assertIn("left as it is", install(self.home, action).stderr)
        self.assertEqual(contents(self.home), before)

    def process(self, *arguments):
        # Debian 12's wrapper passes a flag that the program rejects.
        program = shutil.which("qgis_process.bin") or "qgis_process"
        done = subprocess.run([program, *arguments], capture_output=True, text=True,
                              env=dict(clean_environment(self.home), QT_QPA_PLATFORM="offscreen"))
        self.assertEqual(done.returncode, 0, done.stderr)
        return done.stdout

    def test_qgis_process_helps_in_plain_text_and_names_the_choices(self):
        install(self.home)
        text = self.process("help", "fractmap:points")
        self.assertRegex(text, "PRESET: .*forest, mixed_forest")
        self.assertIn("\nSpacing: Distance between", text)
        self.assertNotRegex(text, r"</?b>|&\w+;|Number of selected option")

    @unittest.skipUnless(shutil.which("lupdate"), "needs qttools5-dev-tools")
    def test_the_texts_of_the_plugin_and_of_the_core_can_be_translated(self):
        install(self.home)
        source, folder = self.home / "de.ts", self.home / PROFILES / "default/i18n"
        subprocess.run([SOURCE / "qgis_cpp_shim/translation.py", os.environ["FRACTMAP_BUILD"], source],
                       check=True, capture_output=True)
        tree, words = ElementTree.parse(source), {"Polygons": "Flächen", "Zone gap": "Zonenabstand"}
        for message in tree.iter("message"):
            message.find("translation").clear()
            message.find("translation").text = words.get(message.find("source").text)
        tree.write(source, "utf-8")
        folder.mkdir()
        subprocess.run(["lrelease", source, "-qm", folder / "fractmap_de.qm"], check=True,
                       capture_output=True)
        with open(self.home / PROFILES / "default/QGIS/QGIS3.ini", "a") as settings:
            settings.write("[locale]\noverrideFlag=true\nuserLocale=de\n")
        text = self.process("help", "fractmap:marsh")
        for word in words.values():
            self.assertIn(word, text)

    def test_qgis_process_runs_the_algorithms(self):
        install(self.home)
        for name, source, output, *options in (
                ("points", "landcover.geojson", "trees.gpkg", "PRESET=forest",
                 f"AVOID={SCENE}/roads.geojson"),
                ("exportfmc", "coast.geojson", "coast.fmc"), ("densify", "dem.tif", "dense.tif", "FACTOR=2")):
            self.process("run", f"fractmap:{name}", "--", f"INPUT={SCENE / source}",
                         f"OUTPUT={self.home / output}", *options)
            self.assertGreater((self.home / output).stat().st_size, 50)
