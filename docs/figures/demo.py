"""./run demo: runs ogr2ogr and gdal_translate on the sample scene or on FILE, and draws what they write.

Usage: demo.py OUT_FOLDER [FILE]
"""
import json
import os
import shlex
import subprocess
import sys
from pathlib import Path
from typing import Optional, Sequence

from osgeo import gdal

from render import render

DATA = Path(__file__).resolve().parents[2] / "data"
PIXELS = 1800
# Larger DEMs are cut to their middle, so that the demo takes seconds.
LARGEST_DEM = 512


class Demo:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.commands: list[str] = []
        self.written: list[str] = []
        folder.mkdir(exist_ok=True)

    def output(self, name: str) -> str:
        (self.folder / name).unlink(missing_ok=True)
        self.written.append(name)
        return shown(self.folder / name)

    def run(self, *words: str) -> None:
        self.commands.append(shlex.join(words))
        print("$", self.commands[-1], flush=True)
        if subprocess.run(words).returncode:
            sys.exit("The demo stops here, for the reason above.")

    def pattern(self, name: str, source: str, under: Sequence[str], *options: str) -> None:
        out = self.output(f"{name}.gpkg")
        flags = [word for option in (*options, "STYLE_FIELD=YES") for word in ("-oo", option)]
        self.run("ogr2ogr", out, source, *flags)
        render(self.output(f"{name}.png"), gdal.OpenEx(out), under, None, PIXELS)

    def terrain(self, dem: str) -> None:
        source = gdal.Open(dem)
        sides = source.RasterXSize, source.RasterYSize
        size = [min(side, LARGEST_DEM) for side in sides]
        window = [(side - part) // 2 for side, part in zip(sides, size)] + size
        cut = ["-srcwin", *(str(8 * value) for value in window)] if size != list(sides) else []
        out = self.output("dense.tif")
        self.run("gdal_translate", "-q", "-oo", "METHOD=eroded", "-oo", "FACTOR=8", *cut, f"FFC:{dem}", out)
        print("The gullies in dense.tif are plausible, not measured: none of them is really there.")
        cubic = gdal.Translate("", source, format="MEM", srcWin=window, width=8 * size[0], height=8 * size[1],
                               resampleAlg="cubic", outputType=gdal.GDT_Float32)
        crs = source.GetSpatialRef()
        for name, heights in (("dense.png", gdal.Open(out)), ("cubic.png", cubic)):
            gdal.DEMProcessing(self.output(name), heights, "hillshade", format="PNG", computeEdges=True,
                               scale=111120 if crs and crs.IsGeographic() else 1)

    def scene(self) -> None:
        cover, roads, rocks, coast, dem = (shown(DATA / "scene" / name) for name in (
            "landcover.geojson", "roads.geojson", "geology.geojson", "coast.geojson", "dem.tif"))
        self.terrain(dem)
        self.pattern("map", shown(DATA / "recipes" / "landcover.fractmap"), [cover, roads])
        self.pattern("marsh", f"FRACTMAP:marsh:{coast}", [coast, roads], f"AVOID={roads}")
        self.pattern("beds", f"FRACTMAP:crossbed:{rocks}", [rocks], "PRESET=sandstone")
        self.pattern("section", shown(DATA / "recipes" / "section.fractmap"), [])
        self.pattern("pack", f"FRACTMAP:pack:{coast}", [coast], "PRESET=conglomerate")
        self.pattern("outline", f"FRACTMAP:outline:{cover}", [], "DIMENSION=1.4")

    def land_cover(self, extract: str) -> None:
        recipe = self.output("osm.fractmap")
        path = json.dumps(str(Path(extract).resolve()))[1:-1]
        Path(recipe).write_text((DATA / "recipes" / "osm.fractmap").read_text().replace("extract.osm.pbf",
                                                                                        path))
        self.pattern("map", recipe, [])

    def own_file(self, name: str) -> None:
        try:
            dataset = gdal.OpenEx(name)
        except RuntimeError as error:
            sys.exit(f"The demo takes a polygon layer, an OSM extract or a DEM: {error}")
        if dataset.GetDriver().ShortName == "OSM":
            self.land_cover(name)
        elif dataset.GetLayerCount():
            self.pattern("marsh", f"FRACTMAP:marsh:{name}", [name])
            self.pattern("beds", f"FRACTMAP:crossbed:{name}", [name], "METHOD=troughs")
            self.pattern("trees", f"FRACTMAP:points:{name}", [name], "PRESET=mixed_forest")
        else:
            self.terrain(name)


def shown(path: Path) -> str:
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def main(folder: str, file: Optional[str] = None) -> None:
    gdal.SetConfigOption("GDAL_PAM_ENABLED", "NO")
    demo = Demo(Path(folder))
    if file:
        demo.own_file(file)
    else:
        demo.scene()
    print(f"\nWritten to {shown(demo.folder)}/:", *demo.written)
    print("\nThe commands were:\n", *demo.commands, sep="\n  ")
    print("\nTo load the plugins in your own shell:\n\n  export GDAL_DRIVER_PATH="
          + shlex.quote(os.environ["GDAL_DRIVER_PATH"]))


if __name__ == "__main__":
    main(*sys.argv[1:3])
