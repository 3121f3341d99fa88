"""Follow the tutorial, and picture the PDF that it makes. GDAL_DRIVER_PATH must be set."""
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from PIL import Image

DOCS = Path(__file__).resolve().parents[1]


def main() -> None:
    commands = re.findall(r"^```sh\n(.*?)^```", (DOCS / "tutorial.md").read_text(), re.M | re.S)
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(DOCS.parent / "data" / "scene", folder, dirs_exist_ok=True)
        subprocess.run(["bash", "-ec", "".join(commands) + "pdftoppm -r 150 -png -singlefile sheet.pdf page"],
                       cwd=folder, check=True)
        Image.open(Path(folder) / "page.png").save(DOCS / "img" / "tutorial.jpg", quality=85, subsampling=0)


if __name__ == "__main__":
    main()
