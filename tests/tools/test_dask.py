"""The Dask example on a loopback cluster equals a single run, also when a worker is lost."""
import os
import sys
import unittest

from osgeo import gdal

from common import SCENE, SOURCE, ScratchTest, contents, skip

try:
    from distributed import Client, WorkerPlugin
except ImportError:
    skip("Dask is not installed")

sys.path.insert(0, str(SOURCE / "docs" / "examples"))
from split_job import Job, run  # noqa: E402


class Mishap(WorkerPlugin):
    """Ends the first worker that starts on a tile after some are done."""

    def __init__(self, folder):
        self.folder = folder

    def transition(self, key, start, finish, **details):
        if finish == "executing" and len(list(self.folder.glob("out/*_*"))) > 3:
            try:
                (self.folder / "lost").touch(exist_ok=False)
            except FileExistsError:
                return
            os._exit(1)


class Cluster(ScratchTest):
    def split(self, source, options, tile):
        job = Job(source, options, self.folder / "out", tile)
        with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None,
                    local_directory=str(self.folder), silence_logs=50) as client:
            (getattr(client, "register_plugin", None) or client.register_worker_plugin)(Mishap(self.folder))
            names = run(client, job)
        self.assertTrue((self.folder / "lost").exists())
        return job.open(), names

    def test_an_eroded_mosaic(self):
        self.shell(f"gdal_translate -srcwin 0 0 45 70 '{SCENE}/dem.tif' a.tif\n"
                   f"gdal_translate -srcwin 45 0 55 70 '{SCENE}/dem.tif' b.tif\n"
                   "gdalbuildvrt m.vrt a.tif b.tif")
        single, _ = self.split(f"FFC:{self.folder}/m.vrt", ["FACTOR=8", "METHOD=eroded"], 150)
        joined = gdal.Open(str(self.folder / "out" / "all.vrt"))
        self.assertEqual(joined.ReadRaster(), single.ReadRaster())

    def test_a_stacked_fill(self):
        single, names = self.split(f"FRACTMAP:fill:{SCENE}/landcover.geojson",
                                   ["PRESET=wooded_swamp", f"AVOID={SCENE}/roads.geojson"], 500)
        tiles = [contents(dataset.GetLayer(0)) for dataset in map(gdal.OpenEx, names)]
        expected = contents(single.GetLayer(0))
        self.assertGreater(len(expected), 1000)
        self.assertEqual(sum(map(len, tiles)), len(expected))
        self.assertEqual({fid: shape for tile in tiles for fid, shape in tile.items()}, expected)


if __name__ == "__main__":
    unittest.main()
