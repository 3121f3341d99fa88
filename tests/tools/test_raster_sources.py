"""DEMs as people have them: with voids, rounded, coloured, global, or mostly sea."""
import unittest

import numpy as np
from osgeo import gdal, ogr

from terrain_common import METHODS, TerrainTest, enlarged, hills, read, relief, rms, save, warnings

GLOBE = (-180, 2, 0, 90, 0, -2)
SMOOTH_METHODS = [method for method in METHODS if method != "classic"]


def count_contours(name):
    store = ogr.GetDriverByName("Memory").CreateDataSource("")
    layer, dataset = store.CreateLayer("contours"), gdal.Open(name)
    gdal.ContourGenerate(dataset.GetRasterBand(1), 1, 0, [], 0, 0, layer, -1, -1)
    return layer.GetFeatureCount()


def neighbourhoods(z, reach):
    return np.lib.stride_tricks.sliding_window_view(np.pad(z, reach, "edge"), (2 * reach + 1,) * 2)


class Voids(TerrainTest):
    def test_untagged_voids_get_a_warning_and_nodata_mends_them(self):
        for kind, fill in [("i2", -32768), ("f4", -9999), ("u2", 65535), ("i2", -32767), ("f8", -99999)]:
            z = hills().astype(kind)
            z[20:30, 25:40] = fill
            save("tagged.tif", z, nodata=fill)
            self.assertEqual(self.warnings_of("FFC:tagged.tif"), [])
            for tag in (None, 1000):
                save("dem.tif", z, nodata=tag)
                self.assert_one_warning("FFC:dem.tif", f"NODATA={fill}")
                self.assert_one_warning("FFC,DIMENSION=2:dem.tif", f"NODATA={fill}")
                mended = f"FFC,NODATA={fill}:dem.tif"
                self.assertEqual(self.warnings_of(mended), [])
                np.testing.assert_array_equal(read(mended), read("FFC:tagged.tif"))
                dense = gdal.Open(mended)
                self.assertEqual(dense.GetRasterBand(1).GetNoDataValue(), fill)

    def test_a_real_depth_gets_no_warning_and_a_wrong_tag_can_be_dropped(self):
        z = (hills() - 11000).astype("i2")
        self.assertIn(-9999, z)
        save("trench.tif", z)
        save("tagged.tif", z, nodata=-9999)
        self.assertEqual(self.warnings_of("FFC:trench.tif"), [])
        np.testing.assert_array_equal(read("FFC,NODATA=none:tagged.tif"), read("FFC:trench.tif"))

    def test_no_wild_heights_beside_voids(self):
        random = np.random.default_rng(5)
        for case in range(12):
            z = np.full((16, 16), 1300, "f4")
            void = random.random(z.shape) < 0.1 * (case % 6) + 0.2 if case else np.indices(z.shape)[0] < 8
            void[:, :3] = void[:, -3:] = void[:3] = void[-3:] = True
            lonely = (neighbourhoods(void, 1).sum(axis=(2, 3)) >= 3) & (random.random(z.shape) < 0.15)
            z[lonely] = 1000
            save("dem.tif", np.where(void, np.float32("nan"), z))
            for method in METHODS:
                dense = read(f"FFC,FACTOR=8,METHOD={method},PART=smooth:dem.tif")
                self.assertGreater(np.nanmin(dense), 1000 - 0.3 * 300, (case, method))
                self.assertLess(np.nanmax(dense), 1300 + 0.3 * 300, (case, method))


class Warnings(TerrainTest):
    def test_colours_are_not_heights(self):
        code = ((hills() + 10000) * 10).astype(int)
        image = gdal.GetDriverByName("MEM").Create("", 64, 64, 3)
        image.WriteArray(np.array([code >> 16, code >> 8 & 255, code & 255]))
        gdal.Translate("rgb.png", image)
        self.assert_one_warning("FFC:rgb.png", "Terrain-RGB")
        self.assertEqual(self.warnings_of("FFC,BAND=2:rgb.png"), [])
        indexed, palette = gdal.Translate("", image, format="MEM", bandList=[2]), gdal.ColorTable()
        palette.CreateColorRamp(0, (0, 0, 0), 255, (255, 200, 0))
        indexed.GetRasterBand(1).SetColorTable(palette)
        gdal.Translate("palette.png", indexed)
        self.assert_one_warning("FFC:palette.png", "-expand")

    def test_an_enlarged_source_gets_a_warning_and_a_terraced_one_does_not(self):
        save("dem.tif", hills())
        for side in (96, 128, 200, 640):
            gdal.Translate("enlarged.tif", "dem.tif", width=side, height=side)
            self.assert_one_warning("FFC,FACTOR=2:enlarged.tif", "nearest neighbour")
        for scale in (0.5, 2, 10):
            save("gentle.tif", (scale * relief(200, 200, 3)).round().astype("i2"))
            self.assertEqual(self.warnings_of("FFC,FACTOR=2:gentle.tif"), [])


class Fit(TerrainTest):
    def test_the_fit_finds_an_island_anywhere(self):
        def dimension(name):
            return float(gdal.Open(name).GetMetadataItem("DIMENSION"))

        land = ((300 + 100 * relief(70, 70, 1.8)) * np.outer(np.hanning(70), np.hanning(70))).astype("f4")
        save("land.tif", land)
        self.assertLess(dimension("FFC:land.tif"), 1.7)
        for shape, top, left, sea in [((1201, 1201), 150, 150, 0), ((3601, 2000), 3531, 0, -9999),
                                      ((300, 5000), 100, 1700, 0), ((1201, 1201), 122, 122, 0)]:
            tile = np.full(shape, sea, "f4")
            tile[top:top + 70, left:left + 70] = land
            save("tile.tif", tile, nodata=-9999)
            self.assertAlmostEqual(dimension("FFC:tile.tif"), dimension("FFC:land.tif"), None, shape, 0.2)


class Globe(TerrainTest):
    def test_reaching_past_the_pole_gets_a_warning(self):
        save("globe.tif", hills(90, 180), GLOBE, 4326)
        save("arctic.tif", hills(), (10, 0.1, 0, 90, 0, -0.1), 4326)
        for name in ("globe.tif", "arctic.tif"):
            self.assert_one_warning(f"FFC:{name}", "ALIGN=extent")
            self.assertEqual(self.warnings_of(f"FFC,ALIGN=extent:{name}"), [])

    def test_longitude_wraps(self):
        z = hills(40, 180)
        save("globe.tif", z, (-180, 2, 0, 40, 0, -2), 4326)
        save("turned.tif", np.roll(z, 90, 1), (0, 2, 0, 40, 0, -2), 4326)
        save("repeated.tif", np.hstack([z, z[:, :1]]), (-180, 2, 0, 40, 0, -2), 4326)
        for method in METHODS:
            name = f"FFC,FACTOR=8,ALIGN=extent,DIMENSION=2.2,METHOD={method}"
            np.testing.assert_array_equal(np.roll(read(f"{name},PART=smooth:globe.tif"), 720, 1),
                                          read(f"{name},PART=smooth:turned.tif"))
            repeated = read(f"{name}:repeated.tif")
            np.testing.assert_array_equal(repeated[:, :8], repeated[:, -8:])
            np.testing.assert_array_equal(repeated[:, :-8], read(f"{name}:globe.tif"))


class Deterrace(TerrainTest):
    def test_a_gentle_slope_loses_its_terraces(self):
        y, x = np.mgrid[:96, :96]
        for east, south, step in [(0.2, 0.1, 1), (0, 0.3, 1), (0.05, 0.06, 1), (0.7, -0.4, 4)]:
            truth = 100 + east * x + south * y + 2 * step * relief(96, 96, 2.4)
            rounded = step * (truth / step).round()
            save("truth.tif", truth.astype("f4"))
            save("dem.tif", rounded.astype("i2" if step == 1 else "f4"))
            for method in SMOOTH_METHODS:
                name = f"FFC,FACTOR=8,METHOD={method},DETERRACE=YES:dem.tif"
                samples = read(name)[4::8, 4::8]
                self.assertLessEqual(abs(samples - rounded).max(), step / 2)
                self.assertLess(rms(samples - truth), 0.65 * rms(rounded - truth), (east, south))
                self.assertLess(count_contours(name), 2 * count_contours("FFC,FACTOR=8:truth.tif") + 10)
                np.testing.assert_array_equal(read(name), read(name.replace("YES", str(step))))

    def test_rough_ground_gets_no_worse(self):
        truth = hills()
        save("dem.tif", truth.round().astype("i2"))
        self.assertLess(rms(read("FFC,DETERRACE=YES:dem.tif")[2::4, 2::4] - truth), 0.3)

    def test_lakes_stay_level(self):
        y, x = np.mgrid[:96, :96]
        for slope, radius in [(0.2, 14), (0.3, 35), (3, 6)]:
            beyond = np.hypot(x - 47, y - 50) + 2 * relief(96, 96, 2.4) - radius
            z = (100 + slope * np.maximum(beyond, 0)).round().astype("i2")
            z[50, np.flatnonzero(z[50] == 100)[-1]:] = 99  # an outlet
            save("dem.tif", z)
            open_water = enlarged((neighbourhoods(z, 1) == 100).all(axis=(2, 3)), 4)
            for method in SMOOTH_METHODS:
                dense = read(f"FFC,METHOD={method},DETERRACE=YES:dem.tif")
                self.assertTrue((dense[open_water] == 100).all(), (method, slope))


class SeaLevel(TerrainTest):
    def test_land_stays_above_and_the_sea_at_or_below(self):
        for level, floor in [(0, 0), (0, -np.inf), (412.5, 412.5)]:
            z = np.maximum(hills() - 1000 + level, floor).astype("f4")
            save("dem.tif", z)
            inland, offshore = (enlarged(test(neighbourhoods(z, 1), level).all(axis=(2, 3)), 8)
                                for test in (np.greater, np.less_equal))
            for method in METHODS:
                dense = read(f"FFC,FACTOR=8,METHOD={method},ROUGHNESS=3,SEA_LEVEL={level}:dem.tif")
                np.testing.assert_array_equal(dense[4::8, 4::8], z)
                self.assertTrue((dense[inland] > level).all() and (dense[offshore] <= level).all(), method)
                self.assertGreaterEqual(dense.min(), floor)

    def test_a_slanting_shore_is_no_staircase(self):
        y, x = np.mgrid[:64, :64]
        for slant in (1, 0.5, 0.3):
            save("dem.tif", np.where(x > 10 + slant * y, hills() / 50, 0).astype("f4"))
            for method in SMOOTH_METHODS:
                shore = (read(f"FFC,FACTOR=16,METHOD={method},SEA_LEVEL=0:dem.tif") <= 0).sum(axis=1)[64:600]
                rows = np.arange(len(shore))
                self.assertLess(rms(shore - np.polyval(np.polyfit(rows, shore, 1), rows)) / 16, 0.12, slant)


class Grids(TerrainTest):
    def test_any_grid_has_the_extent_of_the_source(self):
        y, x = np.mgrid[:40, :50] + 0.5
        save("plane.tif", (x + 3 * y).astype("f4"))
        save("feet.tif", hills(40, 50), (0, 100, 0, 0, 0, -100), 2263)
        save("degrees.tif", hills(40, 50), (10, 0.001, 0, 60.02, 0, -0.001), 4326)
        self.assertEqual(read("FFC,RESOLUTION=10m:feet.tif").shape, (122, 152))
        self.assertEqual(read("FFC,RESOLUTION=10m:degrees.tif").shape, (445, 278))
        for grid, shape in [("RESOLUTION=10m", (120, 150)), ("RESOLUTION=1m", (1200, 1500)),
                            ("OUTSIZE=433,407", (407, 433)), ("OUTSIZE=50,41", (41, 50))]:
            for method in SMOOTH_METHODS:
                dense = gdal.Open(f"FFC,METHOD={method},{grid}:plane.tif")
                np.testing.assert_allclose(dense.GetGeoTransform(),
                                           (0, 1500 / shape[1], 0, 0, 0, -1200 / shape[0]))
                y, x = np.indices(shape) + 0.5
                plane = 50 * x / shape[1] + 120 * y / shape[0]
                np.testing.assert_allclose(dense.ReadAsArray(), plane, atol=1e-3)
        np.testing.assert_array_equal(read("FFC,OUTSIZE=400,320:feet.tif"),
                                      read("FFC,FACTOR=8,ALIGN=extent:feet.tif"))

    def test_no_stripes(self):
        save("dem.tif", hills(200, 60))
        for method in SMOOTH_METHODS:
            for ratio in (3, 5, 6, 7):
                z = read(f"FFC,METHOD={method},OUTSIZE={60 * ratio},{200 * ratio}:dem.tif")
                bend = abs(np.diff(z, 2)).mean(axis=0)[2 * ratio:-2 * ratio]
                by_position = [bend[i::ratio].mean() for i in range(ratio)]
                self.assertLess(max(by_position) / min(by_position), 1.35, (method, ratio))

    def test_windows_voids_and_water_hold_on_any_grid(self):
        z = np.maximum(hills(), 950)
        z[10:20, 30:33] = np.nan
        save("dem.tif", z)
        cells = ((np.arange(333) + 0.5) * 64 / 333).astype(int)
        level = (neighbourhoods(z, 2) == 950).all(axis=(2, 3))[cells][:, cells]
        for method in SMOOTH_METHODS:
            with warnings() as messages:
                dense = gdal.Open(f"FFC,METHOD={method},OUTSIZE=333,333:dem.tif")
                whole = dense.ReadAsArray()
            self.assertEqual(messages, [])
            np.testing.assert_array_equal(np.isnan(whole), np.isnan(z)[cells][:, cells])
            self.assertTrue(level.any() and (whole[level] == 950).all())
            for x, y in [(0, 0), (293, 5), (140, 293), (131, 47)]:
                np.testing.assert_array_equal(dense.ReadAsArray(x, y, 40, 40), whole[y:y + 40, x:x + 40])


unittest.main()
