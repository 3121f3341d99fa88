"""Terrain in the programs that people use: rasterio, gdalwarp, gdaladdo and ordinary VRTs."""
import os
import shutil
import unittest

import numpy as np
import rasterio
from osgeo import gdal
from rasterio.enums import Resampling
from rasterio.windows import Window

from common import SCENE, SOURCE
from terrain_common import METHODS, TerrainTest, hills, read, rms, save


def overviews(dataset):
    band = dataset.GetRasterBand(1)
    return [band.GetOverview(i).ReadAsArray().astype(float) for i in range(band.GetOverviewCount())]


def block_means(z, rows, columns):
    return z.reshape(rows, z.shape[0] // rows, columns, z.shape[1] // columns).mean(axis=(1, 3))


class Overviews(TerrainTest):
    def test_every_overview_of_a_plane_lies_on_it(self):
        for rows, columns, grid in [(301, 1203, "FACTOR=2"), (37, 530, "FACTOR=16"), (3, 9001, "FACTOR=2"),
                                    (100, 523, "FACTOR=4,ALIGN=extent"), (100, 523, "RESOLUTION=7m")]:
            y, x = np.mgrid[:rows, :columns] + 0.5
            save("plane.tif", 30 * x - 60 * y)
            gdal.Translate("dense.vrt", "plane.tif", format="FFC", creationOptions=grid.split(","))
            for name in (f"FFC,{grid}:plane.tif", "dense.vrt"):
                dense = gdal.Open(name)
                west, dx, _, north, _, dy = dense.GetGeoTransform()
                self.assertGreater(len(overviews(dense)), 1)
                for z in overviews(dense):
                    y, x = np.mgrid[:z.shape[0], :z.shape[1]] + 0.5
                    east = west + x * dx * dense.RasterXSize / z.shape[1]
                    south = north + y * dy * dense.RasterYSize / z.shape[0]
                    self.assertLess(abs(z - east - 2 * south).max(), 1e-5, (name, z.shape))

    def test_every_overview_has_the_means_of_the_full_raster(self):
        save("dem.tif", hills(16, 1024))
        for method in METHODS:
            for align in ("samples", "extent"):
                dense = gdal.Open(f"FFC,FACTOR=8,METHOD={method},ALIGN={align},ROUGHNESS=0.1:dem.tif")
                full = dense.ReadAsArray().astype(float)
                self.assertLess(abs(overviews(dense)[0] - block_means(full, 64, 4096)).max(), 1e-3)
                for z in overviews(dense):
                    means = block_means(full, *z.shape)
                    self.assertLess(abs(z.mean() - full.mean()), 0.1, (method, z.shape))
                    self.assertLess(rms(z - means), 0.5 + 0.1 * rms(np.diff(means)), (method, z.shape))

    def test_coarse_overviews_average_what_is_no_void(self):
        z = np.indices((8, 2048)).sum(axis=0) % 2 * 100 + 200
        z[:, 1024:1100] = z[3, 500] = -9999
        save("dem.tif", z.astype("i2"), nodata=-9999)
        smallest = overviews(gdal.Open("FFC,ALIGN=extent:dem.tif"))[-1][0]
        self.assertTrue((smallest[128:137] == -9999).all())
        self.assertLess(abs(np.delete(smallest, range(128, 137)) - 250).max(), 1)

    def test_gdalwarp_moves_nothing(self):
        save("plane.tif", ((np.indices((600, 600))[1] + 0.5) * 30).astype("f4"))
        for factor, size in [(2, 30), (4, 15), (8, 10), (8, 120), (32, 50)]:
            self.shell(f"gdalwarp -q -overwrite -r bilinear -te 3000 -6000 6000 -3000 -tr {size} {size} "
                       f"FFC,FACTOR={factor}:plane.tif warped.tif")
            self.assertAlmostEqual(read("warped.tif").mean(), 4500, delta=0.02)

    def test_gdaladdo_is_refused_and_leaves_nothing(self):
        shutil.copy(SCENE / "dem.tif", ".")
        shutil.copy(SOURCE / "tests" / "golden" / "terrain_natural.vrt", "old.vrt")
        self.shell("gdal_translate -q -of FFC -co FACTOR=8 dem.tif new.vrt")
        for arguments in ("new.vrt 2 4", "new.vrt 3", "-ro new.vrt 2", "old.vrt 2 4 8", "-ro old.vrt 16"):
            self.assertRegex(self.shell(f"! gdaladdo -q {arguments}"), "ERROR.*compute")
            self.assertEqual(sorted(os.listdir()), ["dem.tif", "new.vrt", "old.vrt"])

    def test_a_stray_file_does_not_hide_the_overviews(self):
        shutil.copy(SCENE / "dem.tif", ".")
        shutil.copy(SOURCE / "tests" / "golden" / "terrain_natural.vrt", "old.vrt")
        wanted = overviews(gdal.Open("old.vrt"))[0]
        stray = gdal.Open("old.vrt").GetMetadataItem("OVERVIEW_FILE", "OVERVIEWS").replace(":::BASE:::", "")
        save("stray.tif", np.zeros_like(wanted))
        os.rename("stray.tif", stray)
        np.testing.assert_array_equal(overviews(gdal.Open("old.vrt"))[0], wanted)


class Clients(TerrainTest):
    def setUp(self):
        super().setUp()
        save("dem.tif", hills())

    def test_rasterio_reads_names_options_and_vrts(self):
        wanted = read("FFC,FACTOR=8:dem.tif")
        self.shell("gdal_translate -q -of FFC -co FACTOR=8 dem.tif dense.vrt")
        for name, options in [("FFC,FACTOR=8:dem.tif", {}), ("FFC:dem.tif", {"factor": 8}), ("dense.vrt", {}),
                              ("FFC:dem.tif", {"FACTOR": 8, "VALIDATE_OPEN_OPTIONS": "NO", "@HOST": 1})]:
            with rasterio.open(name, **options) as dense:
                np.testing.assert_array_equal(dense.read(1, window=Window(9, 70, 300, 41)),
                                              wanted[70:111, 9:309])
                half = dense.read(1, out_shape=(256, 256), resampling=Resampling.average)
                np.testing.assert_allclose(half, block_means(wanted, 256, 256), atol=1e-3)
        with rasterio.open("FFC,FACTOR=8:dem.tif", overview_level=0) as dense:
            self.assertEqual(dense.shape, (256, 256))
        with self.assertRaisesRegex(rasterio.RasterioIOError, "did you mean FACTOR"):
            rasterio.open("FFC:dem.tif", facter=8, validate_open_options="NO")
        self.assertIn("unknown option 'SIZE'", self.shell("! gdalinfo -oo SIZE=8 FFC:dem.tif"))

    def test_an_ordinary_vrt_works_from_any_folder(self):
        save("map.tif", np.full((2, 2), 3, "f4"), (0, 960, 0, 0, 0, -960))
        self.shell("mkdir elsewhere; gzip -k dem.tif; gdal_translate -q dem.tif dem.nc")
        for command in ["gdal_translate FFC:dem.tif", "gdalwarp FFC,SEED=2:dem.tif",
                        "gdal_translate -oo ROUGHNESS_MAP=map.tif FFC:dem.tif",
                        "gdal_translate -srcwin 5 5 90 90 FFC,ROUGHNESS_MAP=map.tif:FFC:dem.tif",
                        "gdal_translate FFC:/vsigzip/dem.tif.gz", "gdal_translate FFC:NETCDF:dem.nc:Band1"]:
            self.shell(f"rm -f plain.vrt here.tif; {command} -q -of VRT plain.vrt; {command} -q here.tif")
            self.assertEqual(self.shell("cd elsewhere; gdal_translate -q ../plain.vrt there.tif"), "")
            np.testing.assert_array_equal(read("elsewhere/there.tif"), read("here.tif"), command)

    def test_a_mosaic_that_lost_a_tile_is_an_error(self):
        self.shell("gdalbuildvrt -q mosaic.vrt dem.tif; rm dem.tif")
        self.assertIn("cannot read", self.shell("! gdal_translate -q -oo DIMENSION=2 FFC:mosaic.vrt out.tif"))

    def test_writing_a_vrt_can_be_cancelled(self):
        for last in (0, 1):
            with self.assertRaisesRegex(RuntimeError, "cancelled"):
                gdal.Translate("dense.vrt", "dem.tif", format="FFC", srcWin=[0, 0, 20, 20],
                               callback=lambda done, *_: done < last)
            self.assertEqual(os.listdir(), ["dem.tif"])

    def test_a_map_may_have_spaces_at_the_ends_of_its_name(self):
        save("map.tif", np.full((2, 2), 3, "f4"), (0, 960, 0, 0, 0, -960))
        for name in (" map.tif", "map.tif "):
            save(name, np.full((2, 2), 2, "f4"), (0, 960, 0, 0, 0, -960))
            for given in (name, os.path.abspath(name)):
                self.shell(f"gdal_translate -q -of FFC -co 'ROUGHNESS_MAP={given}' dem.tif dense.vrt")
                np.testing.assert_array_equal(read("dense.vrt"), read("FFC,ROUGHNESS=2:dem.tif"))


unittest.main()
