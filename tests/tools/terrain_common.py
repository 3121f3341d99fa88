"""What the tests of terrain through GDAL's Python bindings share."""
import contextlib
import os

import numpy as np
from osgeo import gdal, gdal_array, osr

from common import ScratchTest

METHODS = ("natural", "classic", "eroded")
gdal.UseExceptions()


def relief(rows, columns, power=2.1, seed=1):
    """Periodic ground that is alike in all directions, with a standard deviation of 1."""
    frequency = np.hypot(np.fft.fftfreq(rows)[:, None], np.fft.fftfreq(columns))
    frequency[0, 0] = np.inf
    noise = np.random.default_rng(seed).normal(size=frequency.shape)
    z = np.fft.ifft2(np.fft.fft2(noise) / frequency ** power).real
    return z / z.std()


def hills(rows=64, columns=64, seed=1):
    return (1000 + 120 * relief(rows, columns, seed=seed)).astype("f4")


def save(name, z, transform=(0, 30, 0, 0, 0, -30), epsg=32611, nodata=None):
    kind = gdal_array.NumericTypeCodeToGDALTypeCode(z.dtype.type)
    dataset = gdal.GetDriverByName("GTiff").Create(name, z.shape[1], z.shape[0], 1, kind)
    dataset.SetGeoTransform(transform)
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(epsg)
    dataset.SetSpatialRef(crs)
    if nodata is not None:
        dataset.GetRasterBand(1).SetNoDataValue(nodata)
    dataset.GetRasterBand(1).WriteArray(z)


def read(name):
    return gdal.Open(name).ReadAsArray().astype(float)


def enlarged(cells, factor):
    return cells.repeat(factor, 0).repeat(factor, 1)


def rms(values):
    return float(np.sqrt(np.mean(np.square(values))))


@contextlib.contextmanager
def warnings():
    """Collects GDAL's warnings in a list."""
    messages = []
    gdal.PushErrorHandler(lambda level, _, text: messages.append(text) if level == gdal.CE_Warning else None)
    try:
        yield messages
    finally:
        gdal.PopErrorHandler()


class TerrainTest(ScratchTest):
    """Runs in its scratch folder."""

    def setUp(self):
        super().setUp()
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.folder)

    def warnings_of(self, name):
        with warnings() as messages:
            read(name)
        return messages

    def assert_one_warning(self, name, words):
        messages = self.warnings_of(name)
        self.assertEqual(len(messages), 1, messages)
        self.assertIn(words, messages[0])
