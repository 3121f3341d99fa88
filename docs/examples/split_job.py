"""Densify a DEM or fill a layer tile by tile on a Dask cluster.

    split_job.py FFC:mosaic.vrt dense --oo METHOD=eroded --oo FACTOR=8 --tile 8192
    split_job.py FRACTMAP:fill:bogs.gpkg swamp --oo PRESET=wooded_swamp --tile 5000

The first has tiles of 8192 pixels, and writes dense/all.vrt. The second has tiles of 5000 CRS units, and
writes swamp/*.gpkg.

Any window is exact, so tiles need no overlap and workers need not talk. A tile gets its name only when it is
whole, so Dask may redo the work of a lost worker. Workers need the plugins and the same paths.
"""
import argparse
import math
import os
import uuid
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from distributed import Client
from osgeo import gdal, ogr


class Job(NamedTuple):
    source: str
    options: list[str]
    folder: Path
    tile: int

    def open(self) -> Any:
        gdal.UseExceptions()
        ogr.UseExceptions()
        return gdal.OpenEx(self.source, open_options=self.options)

    def scratch_name(self, suffix: str) -> str:
        return str(self.folder / "partial" / f"{uuid.uuid4()}{suffix}")

    def publish(self, scratch: str, cell: tuple[int, int]) -> str:
        name = str(self.folder / f"{cell[0]}_{cell[1]}{Path(scratch).suffix}")
        os.replace(scratch, name)
        return name


def densify_tile(cell: tuple[int, int], job: Job) -> str:
    dem, scratch = job.open(), job.scratch_name(".tif")
    x, y = cell[0] * job.tile, cell[1] * job.tile
    window = [x, y, min(job.tile, dem.RasterXSize - x), min(job.tile, dem.RasterYSize - y)]
    gdal.Translate(scratch, dem, srcWin=window,
                   creationOptions=["TILED=YES", "COMPRESS=DEFLATE", "PREDICTOR=3"])
    return job.publish(scratch, cell)


def home_cell(geometry: Any, tile: int) -> tuple[int, int]:
    """A feature that meets several tiles belongs to the one that holds its first vertex."""
    while geometry.GetGeometryCount():
        geometry = geometry.GetGeometryRef(0)
    return math.floor(geometry.GetX() / tile), math.floor(geometry.GetY() / tile)


def fill_tile(cell: tuple[int, int], job: Job) -> str:
    patterns, scratch = job.open(), job.scratch_name(".gpkg")
    out = ogr.GetDriverByName("GPKG").CreateDataSource(scratch)
    out.StartTransaction()
    for layer in map(patterns.GetLayer, range(patterns.GetLayerCount())):
        copy = out.CreateLayer(layer.GetName(), layer.GetSpatialRef(), layer.GetGeomType())
        copy.CreateFields(layer.schema)
        layer.SetSpatialFilterRect(*(job.tile * (index + side) for side in (0, 1) for index in cell))
        for feature in layer:
            if home_cell(feature.GetGeometryRef(), job.tile) == cell:
                row = ogr.Feature(copy.GetLayerDefn())
                row.SetFrom(feature)
                row.SetFID(feature.GetFID())
                copy.CreateFeature(row)
    out.CommitTransaction()
    del out
    return job.publish(scratch, cell)


def run(client: Any, job: Job) -> list[str]:
    """Returns the names of the tiles."""
    (job.folder / "partial").mkdir(parents=True, exist_ok=True)
    dataset = job.open()
    if dataset.RasterCount:
        sides = [range(math.ceil(size / job.tile)) for size in (dataset.RasterXSize, dataset.RasterYSize)]
    else:
        x0, x1, y0, y1 = zip(*(dataset.GetLayer(i).GetExtent() for i in range(dataset.GetLayerCount())))
        sides = [range(math.floor(min(low) / job.tile), math.floor(max(high) / job.tile) + 1)
                 for low, high in ((x0, x1), (y0, y1))]
    work = densify_tile if dataset.RasterCount else fill_tile
    names: list[str] = client.gather(client.map(work, list(product(*sides)), job=job, pure=False))
    if dataset.RasterCount:
        gdal.BuildVRT(str(job.folder / "all.vrt"), names)
    for leftover in (job.folder / "partial").iterdir():
        leftover.unlink()
    (job.folder / "partial").rmdir()
    return names


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("source")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--oo", action="append", default=[], metavar="NAME=VALUE")
    parser.add_argument("--tile", type=int, required=True)
    parser.add_argument("--scheduler", help="its address; by default a cluster is started on this machine")
    arguments = parser.parse_args()
    local = {} if arguments.scheduler else {"host": "127.0.0.1", "dashboard_address": None}
    with Client(arguments.scheduler, **local) as client:
        names = run(client, Job(arguments.source, arguments.oo, arguments.folder.resolve(), arguments.tile))
    print(f"{len(names)} tiles in {arguments.folder}")


if __name__ == "__main__":
    main()
