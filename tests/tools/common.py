"""What the tests of whole programs share."""
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SOURCE = Path(os.environ["FRACTMAP_SOURCE"])
BUILD = Path(os.environ["FRACTMAP_BUILD"])
SCENE = SOURCE / "data" / "scene"


def skip(reason):
    print("skipped:", reason)
    sys.exit(77)


def contents(layer):
    """Every feature's geometry by its FID."""
    return {feature.GetFID(): bytes(feature.GetGeometryRef().ExportToWkb()) for feature in layer}


class ScratchTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def shell(self, script, folder=None, **variables):
        """Runs commands that must succeed, and returns what they print. None unsets a variable."""
        environment = {name: str(value) for name, value in {**os.environ, **variables}.items() if value}
        result = subprocess.run(["bash", "-euo", "pipefail", "-c", script], cwd=folder or self.folder,
                                env=environment, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        self.assertEqual(result.returncode, 0, f"{script}\n{result.stdout}")
        return result.stdout
