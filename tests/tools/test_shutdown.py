"""A program may shut GDAL down while our datasets are still open, as QGIS does when it exits."""
import unittest

from common import SCENE, ScratchTest

PROGRAM = f"""
from osgeo import gdal
gdal.UseExceptions()
left_open = []
for threads in (1, 2, 1):
    terrain = gdal.OpenEx("FFC:{SCENE}/dem.tif", open_options=["FACTOR=2", "ROUGHNESS_MAP=weights.tif"])
    terrain.ReadRaster(0, 0, 9, 9)
    marks = gdal.OpenEx("FRACTMAP:scree:{SCENE}/landcover.geojson", open_options=[
        "SCALE=25000", "DEM=FFC:dem.vrt", "AVOID={SCENE}/roads.geojson", f"NUM_THREADS={{threads}}"])
    assert marks.GetLayer(0).GetNextFeature()
    left_open += [terrain, marks]
for dataset in left_open:
    dataset.this.disown()
gdal.DontUseExceptions()  # with them, the bindings of GDAL 3.10 crash in this call by themselves
gdal.GDALDestroyDriverManager()
print("shut down")
"""


class Shutdown(ScratchTest):
    def test_open_datasets_close_before_their_sources(self):
        (self.folder / "program.py").write_text(PROGRAM)
        self.shell(f'gdal_translate -q "{SCENE}/dem.tif" dem.vrt')
        self.shell("gdalwarp -q -t_srs EPSG:4326 dem.vrt warped.tif")
        self.shell("gdal_translate -q -ot Float32 -scale 0 3000 0 1 warped.tif weights.tif")
        self.assertIn("shut down", self.shell("MALLOC_PERTURB_=85 /usr/bin/python3 program.py"))


unittest.main()
