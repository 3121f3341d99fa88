"""METHOD=eroded on real DEMs that are thinned and densified again. It prints the manual's table."""
import os
import unittest
from pathlib import Path
from types import SimpleNamespace

import numpy as np
from osgeo import gdal
from scipy import ndimage
from skimage.morphology import reconstruction

from common import skip
from terrain_common import TerrainTest, read, rms, save

FOLDER = Path(os.environ["FRACTMAP_REAL_DATA"]) / "dem"
DEMS = {"Andorra, 60 m": "andorra_60m.tif", "Big Tujunga, 30 m": "bigtujunga_30m.tif",
        "Colorado, 10 m": "colorado_10m.tif", "Franconia, 90 m": "franconia_3s.tif",
        "Mandakini, 90 m": "mandakini_90m.tif", "N43E007, 90 m": "N43E007.hgt",
        "Carrizo, 2 m": "carrizo_2m_southup.tif", "Gabilan, 1 m": "gabilan_1m.tif",
        "Slovenia, 1 m": "slovenia_1m.tif"}
INSIDE = np.s_[24:-24, 24:-24]


def land_square(path):
    dataset = gdal.Open(str(path))
    z = dataset.ReadAsArray().astype(float)
    land = (dataset.GetRasterBand(1).GetMaskBand().ReadAsArray() > 0) & np.isfinite(z) & (z != 0)
    clearance = ndimage.distance_transform_cdt(np.pad(land, 1))[1:-1, 1:-1]
    y, x = np.unravel_index(clearance.argmax(), z.shape)
    half = min(clearance[y, x], 512) - 1
    side = (2 * half + 1) // 8 * 8
    return z[y - half:, x - half:][:side, :side]


def bends(z, lag):
    middle = z[lag:-lag, lag:-lag]
    return np.array([z[2 * lag:, lag:-lag] + z[:-2 * lag, lag:-lag] - 2 * middle,
                     z[lag:-lag, 2 * lag:] + z[lag:-lag, :-2 * lag] - 2 * middle])


def measure(z, truth, cubic):
    laplacian = abs(bends(z, 1).sum(axis=0))
    by_position = [laplacian[y::8, x::8].mean() for y in range(8) for x in range(8)]
    lowest_neighbour = ndimage.minimum_filter(z, footprint=[[1, 1, 1], [1, 0, 1], [1, 1, 1]])
    flooded = np.pad(np.full_like(z[1:-1, 1:-1], z.max()), 1, constant_values=z.min()).clip(z)
    return SimpleNamespace(roughness=[rms(bends(z, lag)) / rms(bends(truth, lag)) for lag in (1, 2, 4)],
                           crease=max(by_position) / min(by_position),
                           error=rms(z - truth) / rms(cubic - truth),
                           pits=1e4 * (z < lowest_neighbour).mean(),
                           ponds=100 * (reconstruction(flooded, z, "erosion") > z).mean())


def thin_and_densify(truth):
    """The original, then cubic, natural, eroded and its smooth part."""
    save("thin.tif", truth[4::8, 4::8].astype("f4"))
    cells = len(truth) // 8
    cubic = gdal.Translate("", "thin.tif", format="MEM", resampleAlg="cubic", width=8 * cells,
                           height=8 * cells, srcWin=[-1 / 16, -1 / 16, cells, cells]).ReadAsArray()
    ways = ("natural", "eroded", "eroded,PART=smooth")
    dense = [read(f"FFC,FACTOR=8,METHOD={way}:thin.tif") for way in ways]
    return [z[INSIDE].astype(float) for z in (truth, cubic, *dense)]


class RealGround(TerrainTest):
    def test_eroded_passes_for_real(self):
        errors, ponds = [], []
        for title, name in DEMS.items():
            *surfaces, smooth = thin_and_densify(land_square(FOLDER / name))
            truth, cubic, natural, eroded = (measure(z, *surfaces[:2]) for z in surfaces)
            smooth_error = rms(smooth - surfaces[0]) / rms(surfaces[1] - surfaces[0])
            print(f"| {title} | {', '.join(f'{r:.2f}' for r in eroded.roughness)} "
                  f"| {', '.join(f'{r:.2f}' for r in natural.roughness)} "
                  f"| {eroded.crease:.2f}, {natural.crease:.2f} "
                  f"| {smooth_error:.2f}, {eroded.error:.2f}, {natural.error:.2f} "
                  f"| {eroded.pits:.0f}, {natural.pits:.0f}, {truth.pits:.0f} "
                  f"| {eroded.ponds:.1f}, {natural.ponds:.1f}, {cubic.ponds:.1f}, {truth.ponds:.1f} |")
            with self.subTest(title):
                self.assertTrue(0.6 <= min(eroded.roughness) and max(eroded.roughness) <= 1.5)
                self.assertLessEqual(eroded.crease, 1.35)
                self.assertLessEqual(eroded.error, 1.35)
                self.assertLess(smooth_error, 1)
                self.assertLessEqual(eroded.ponds, cubic.ponds + 0.1)
                self.assertLessEqual(eroded.pits, 1.5 * truth.pits + 5)
            errors.append((smooth_error, eroded.error))
            ponds.append((eroded.ponds, cubic.ponds))
        np.testing.assert_array_less(np.mean(errors, axis=0), (0.95, 1.15))
        self.assertLess(np.divide(*np.sum(ponds, axis=0)), 0.75)


if not FOLDER.is_dir():
    skip(f"no real data in {FOLDER}")
unittest.main()
