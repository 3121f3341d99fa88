"""METHOD=eroded through the driver: what needs a larger DEM than the core's tests hold."""
import unittest

import numpy as np
from osgeo import gdal

from terrain_common import TerrainTest, hills, read, relief, rms, save


class Eroded(TerrainTest):
    def test_a_crop_agrees_with_the_whole_from_64_cells_in(self):
        z = np.maximum(100 + 25 * relief(200, 200) * np.linspace(0.05, 1, 200), 97).round()
        z[90:99, 70:80] = z[np.random.default_rng(2).random(z.shape) < 0.01] = -9999
        save("metres.tif", z.astype("i2"), nodata=-9999)
        save("degrees.tif", z.astype("f4"), (11, 1 / 1200, 0, 61, 0, -1 / 1200), 4326, -9999)
        for source, factor, options in [("metres", 2, ""), ("metres", 8, ",SEA_LEVEL=97"), ("degrees", 4, ""),
                                        ("metres", 128, ",ALIGN=extent")]:
            gdal.Translate("crop.tif", f"{source}.tif", srcWin=[13, 22, 170, 170])
            name = f"FFC,METHOD=eroded,DIMENSION=2,FACTOR={factor}{options}"
            side = min(42 * factor, 400)
            np.testing.assert_array_equal(
                gdal.Open(f"{name}:crop.tif").ReadAsArray(64 * factor, 64 * factor, side, side),
                gdal.Open(f"{name}:{source}.tif").ReadAsArray(77 * factor, 86 * factor, side, side))

    def test_oblong_cells_get_detail_that_is_as_steep_each_way(self):
        z = 1000 + 200 * relief(192, 192)
        for name, thinned, transform, epsg, down, across in [
                ("tall", z[::2], (0, 30, 0, 0, 0, -60), 32611, 1, 2),
                ("wide", z[::2, ::3], (0, 90, 0, 0, 0, -60), 32611, 3, 2),
                ("north", z[::2], (10, 0.001, 0, 60.05, 0, -0.001), 4326, 1, 2)]:
            save("dem.tif", thinned.astype("f4"), transform, epsg)
            d = read("FFC,METHOD=eroded,FACTOR=8,PART=detail:dem.tif")
            ratio = rms(d[:, across:] - d[:, :-across]) / rms(d[down:] - d[:-down])
            self.assertAlmostEqual(ratio, 1, delta=0.15, msg=name)

    def test_lower_factors_show_the_same_landforms(self):
        save("dem.tif", hills(32, 32))
        coarse, fine = (read(f"FFC,METHOD=eroded,PART=detail,FACTOR={factor}:dem.tif") for factor in (4, 16))
        self.assertGreater(np.corrcoef(coarse.ravel(), fine[::4, ::4].ravel())[0, 1], 0.85)

    def test_integers_are_deterraced_by_default(self):
        save("dem.tif", hills(32, 32).astype("i2"))
        np.testing.assert_array_equal(read("FFC,METHOD=eroded:dem.tif"),
                                      read("FFC,METHOD=eroded,DETERRACE=1:dem.tif"))
        for way, kept in [("eroded", False), ("eroded,DETERRACE=NO", True), ("natural", True)]:
            self.assertEqual((read(f"FFC,METHOD={way}:dem.tif")[2::4, 2::4] == read("dem.tif")).all(), kept)

    def test_a_strip_is_the_same_after_its_blocks_have_been_forgotten(self):
        save("dem.tif", hills(20, 600))
        dense = gdal.Open("FFC,METHOD=eroded,FACTOR=32:dem.tif")
        first = dense.ReadAsArray(0, 0, 19200, 40)
        dense.ReadAsArray(0, 300, 19200, 40)
        np.testing.assert_array_equal(dense.ReadAsArray(0, 0, 3000, 40), first[:, :3000])

    def test_doubles_keep_their_samples_and_lakes(self):
        z = np.maximum(hills(32, 32) + np.float64(1e-7) * hills(32, 32, 2).astype(float), 1000.1)
        z[:8, :8] = 1000.1
        save("dem.tif", z)
        dense = read("FFC,METHOD=eroded:dem.tif")
        np.testing.assert_array_equal(dense[2::4, 2::4], z)
        self.assertTrue((dense[:28, :28] == 1000.1).all())


unittest.main()
