"""Write the sample scene's dem.tif beside this file: invented hills, and a valley with a level lake."""
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from osgeo import gdal, osr

Grid = NDArray[np.float64]
WEST, NORTH, CELL, COLUMNS, ROWS = 500000, 5002100, 30, 100, 70
LAKE_X, LAKE_Y, LAKE_LEVEL = 1500, 1030, 412.0  # under the pond of landcover.geojson


def waves(x: Grid, y: Grid, length: float, seed: int) -> Grid:
    """A smooth random field with unit variance, of about one wavelength."""
    random = np.random.RandomState(seed)
    total = np.zeros_like(x)
    for _ in range(16):
        angle, phase = random.uniform(0, 2 * np.pi, 2)
        number = 2 * np.pi / (length * random.uniform(0.7, 1.4))
        total += np.sin(number * (x * np.cos(angle) + y * np.sin(angle)) + phase)
    return total / 8 ** 0.5


def heights() -> Grid:
    x, y = np.meshgrid((np.arange(COLUMNS) + 0.5) * CELL, (ROWS - 0.5 - np.arange(ROWS)) * CELL)
    east, north = x - LAKE_X, y - LAKE_Y
    from_river = np.abs(north + 0.18 * east - 130 * np.sin(east / 330))
    from_lake = np.maximum(np.hypot(east / 1.4, north) - 135, 0)
    floor = LAKE_LEVEL - 0.016 * np.sign(east) * np.maximum(np.abs(east) - 170, 0)
    flank = 1 - np.exp(-(np.minimum(from_river, from_lake) / 480) ** 1.4)
    # Folding a field at zero makes sharp side valleys between rounded spurs.
    spurs = sum(np.abs(waves(x, 0.85 * y, length, length)) * (length / 1200) ** 1.15
                for length in (1200, 560, 260))
    rubble = waves(x, y, 150, 1) + 0.7 * waves(x, y, 75, 2)
    land = floor + flank * (130 + 62 * spurs + 1.7 * rubble)
    return np.where(from_lake > 0, land, LAKE_LEVEL).round(2)


def main() -> None:
    gdal.UseExceptions()
    dem = gdal.GetDriverByName("GTiff").Create(str(Path(__file__).with_name("dem.tif")), COLUMNS, ROWS, 1,
                                               gdal.GDT_Float32, ["COMPRESS=DEFLATE", "PREDICTOR=3"])
    dem.SetGeoTransform([WEST, CELL, 0, NORTH, 0, -CELL])
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(32633)
    dem.SetSpatialRef(crs)
    dem.GetRasterBand(1).SetUnitType("m")
    dem.WriteArray(heights())


if __name__ == "__main__":
    main()
