#!/usr/bin/python3
"""Fractmap beside QGIS's own tools, on 100 polygons of 500 vertices and on real land cover.

Usage: bench_qgis.py BUILD_FOLDER [WORD], where WORD chooses the benchmarks that have it in their names.
The land cover is read from the folder FRACTMAP_REAL_DATA.

Each figure is the best of several runs, taken in turn with the peer's, in processor time.
"""
import math
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

CELL, ROUNDS = 2400, 9  # each polygon lies in a cell this many metres high
GAP = 20  # the least distance between points, in metres


def processor_time():
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def race(*contestants, rounds=ROUNDS):
    best = [math.inf] * len(contestants)
    for _ in range(rounds):
        for i, work in enumerate(contestants):
            start = processor_time()
            work()
            best[i] = min(best[i], processor_time() - start)
    return best


def write_polygons(path):
    """Ten rows of ten, which together have the shape of a 1920x1080 screen."""
    rows = ["WKT,id"]
    for i in range(100):
        ring = []
        for angle in (2 * math.pi * k / 500 for k in range(500)):
            radius = 0.44 + 0.03 * math.sin(5 * angle + i) + 0.015 * math.sin(23 * angle)
            ring.append(f"{500000 + (i % 10 + 0.5 + radius * math.cos(angle)) * CELL * 16 / 9} "
                        f"{5500000 + (i // 10 + 0.5 + radius * math.sin(angle)) * CELL}")
        rows.append(f'"POLYGON(({",".join(ring + ring[:1])}))",{i}')
    Path("polygons.csv").write_text("\n".join(rows))
    subprocess.run(["ogr2ogr", path, "polygons.csv", "-a_srs", "EPSG:32633", "-nlt", "POLYGON", "-select",
                    "id"],
                   check=True)


def report(work, ours, peer, ratio, target):
    print(f"{work}\n  Fractmap: {ours}\n  QGIS:     {peer}\n"
          f"  {ratio:.2f}x the speed (target {target}x): {'met' if ratio >= target else 'MISSED'}")


def bench_fill(core, polygons):
    from osgeo import gdal
    from qgis.PyQt.QtCore import QSize
    settings = core.QgsMapSettings()
    settings.setDestinationCrs(polygons.crs())
    settings.setOutputSize(QSize(1920, 1080))
    settings.setOutputDpi(96)
    settings.setExtent(polygons.extent())
    options = {"symbols": "dot", "size": "0.3mm", "spacing": "0.67mm", "line_width": "0"}
    given = [f"{name}={value}" for name, value in dict(options, scale=round(settings.scale())).items()]
    dots = gdal.OpenEx("FRACTMAP:points:polygons.gpkg", gdal.OF_VECTOR, open_options=given)
    count = sum(1 for _ in dots.GetLayer())

    def renderer_of(make_fill):
        def render():
            # A new fill each time, so that nothing is kept from the run before.
            symbol = core.QgsFillSymbol()
            symbol.changeSymbolLayer(0, make_fill())
            polygons.setRenderer(core.QgsSingleSymbolRenderer(symbol))
            settings.setLayers([polygons])
            job = core.QgsMapRendererSequentialJob(settings)
            job.start()
            job.waitForFinished()
        return render

    def random_markers():
        fill = core.QgsRandomMarkerFillSymbolLayer(round(count / 100), seed=1)
        fill.setSubSymbol(core.QgsMarkerSymbol.createSimple({"size": "0.3", "outline_style": "no",
                                                             "color": "black"}))
        return fill

    registry = core.QgsApplication.symbolLayerRegistry()
    ours, peer = race(renderer_of(lambda: registry.createSymbolLayer("FractmapFill",
                                                                     dict(options, pattern="points"))),
                      renderer_of(random_markers))
    report(f"The fill, {count:,} dots at 1920x1080, beside the random marker fill", f"{ours:.3f} s",
           f"{peer:.3f} s",
           peer / ours, 1)


def bench_panning(core, polygons):
    """A packing at a fixed scale is laid out for the first view, and kept for the next."""
    from qgis.PyQt.QtCore import QSize
    symbol = core.QgsFillSymbol()
    symbol.changeSymbolLayer(0, core.QgsApplication.symbolLayerRegistry().createSymbolLayer(
        "FractmapFill", {"preset": "conglomerate", "scale": "85000"}))
    polygons.setRenderer(core.QgsSingleSymbolRenderer(symbol))
    settings = core.QgsMapSettings()
    settings.setDestinationCrs(polygons.crs())
    settings.setOutputSize(QSize(1920, 1080))
    settings.setOutputDpi(96)
    settings.setLayers([polygons])
    settings.setExtent(polygons.extent())

    def pan():
        settings.setExtent(settings.extent() + core.QgsVector(CELL / 20, 0))
        job = core.QgsMapRendererSequentialJob(settings)
        job.start()
        job.waitForFinished()

    (first,), (later,) = race(pan, rounds=1), race(pan, rounds=3)
    print(f"Panning a packing at a fixed scale\n  first view: {first:.3f} s\n  later ones: {later:.3f} s\n"
          f"  {first / later:.2f}x the speed")


class LandCover:
    """The land cover of Andorra from OpenStreetMap, in 1920x1080 views."""

    PATH = Path(os.environ.get("FRACTMAP_REAL_DATA", "")).absolute() / "poly/andorra_landcover.gpkg"
    CENTRES = [(376000, 4712000), (385000, 4721000), (395500, 4717500)]

    def __init__(self, core):
        self.core = core
        self.polygons = core.QgsVectorLayer(f"{self.PATH}|layername=landcover")

    def obstacles(self):
        """A new layer, of which no fill has kept anything."""
        layer = self.core.QgsVectorLayer(f"{self.PATH}|layername=obstacles")
        return [self.core.QgsProject.instance().addMapLayer(layer).id()]

    def fill(self, **options):
        return self.core.QgsApplication.symbolLayerRegistry().createSymbolLayer(
            "FractmapFill", dict(options, preset="mixed_forest"))

    def views(self, scale, make_fill, keep=False):
        """Work that draws three views. Unless it is to `keep` its fill, each view is a first one."""
        from qgis.PyQt.QtCore import QSize
        core, settings = self.core, self.core.QgsMapSettings()
        settings.setDestinationCrs(self.polygons.crs())
        settings.setOutputSize(QSize(1920, 1080))
        settings.setOutputDpi(96)
        settings.setLayers([self.polygons])
        pixel, kept = scale * 0.0254 / 96, make_fill()

        def work():
            for x, y in self.CENTRES:
                symbol = core.QgsFillSymbol()
                symbol.changeSymbolLayer(0, kept.clone() if keep else make_fill())
                self.polygons.setRenderer(core.QgsSingleSymbolRenderer(symbol))
                settings.setExtent(core.QgsRectangle(x - 960 * pixel, y - 540 * pixel, x + 960 * pixel,
                                                     y + 540 * pixel))
                job = core.QgsMapRendererSequentialJob(settings)
                job.start()
                job.waitForFinished()
        return work


def bench_land_cover(core, _):
    from osgeo import gdal
    if not LandCover.PATH.exists():
        return print("skipped: land cover needs FRACTMAP_REAL_DATA")
    land = LandCover(core)
    trees = gdal.OpenEx(f"FRACTMAP:points:{land.PATH}", gdal.OF_VECTOR,
                        open_options=["LAYER=landcover", "PRESET=mixed_forest", "SCALE=25000",
                                      "KEEP_ONE=NO"])
    area = sum(feature.geometry().area() for feature in land.polygons.getFeatures())
    square_mm_each = area / 25 ** 2 / sum(1 for _ in trees.GetLayer())

    def random_markers():
        fill = core.QgsRandomMarkerFillSymbolLayer(1, core.QgsRandomMarkerFillSymbolLayer.DensityBasedCount,
                                                   square_mm_each, 1)
        tree = core.QgsSymbolLayerUtils.svgSymbolNameToPath("gpsicons/tree.svg", core.QgsPathResolver())
        fill.subSymbol().changeSymbolLayer(0, core.QgsSvgMarkerSymbolLayer(tree, 2.2))
        return fill

    first, later, peer = race(land.views(25000, land.fill), land.views(25000, land.fill, True),
                              land.views(25000, random_markers))
    for name, ours in (("first views", first), ("later views", later)):
        report(f"Trees on real land cover at 1:25,000, {name}, beside as many random SVG markers",
               f"{ours:.3f} s", f"{peer:.3f} s", peer / ours, 1)


def bench_obstacles(core, _):
    if not LandCover.PATH.exists():
        return print("skipped: obstacles need FRACTMAP_REAL_DATA")
    land = LandCover(core)
    for scale, target in ((25000, 2.5), (5000000, 1.5)):
        unread = [land.obstacles() for _ in range(2 + ROUNDS * len(land.CENTRES))]
        for name, keep in (("first views", False), ("later views", True)):
            free, avoiding = race(land.views(scale, land.fill, keep),
                                  land.views(scale, lambda: land.fill(avoid=unread.pop()), keep))
            print(f"Trees on real land cover at 1:{scale:,}, {name}, clear of 2,435 paths and streams\n"
                  f"  without: {free:.3f} s\n  with:    {avoiding:.3f} s\n"
                  f"  {avoiding / free:.2f}x the time (target {target}x): "
                  f"{'met' if avoiding / free <= target else 'MISSED'}")


def bench_points(core, polygons):
    def ogr2ogr():
        subprocess.run(["ogr2ogr", "ours.fgb", "FRACTMAP:points:polygons.gpkg", "-lco", "SPATIAL_INDEX=NO",
                        "-oo", "SYMBOLS=dot", "-oo", f"SIZE={GAP / 2}m", "-oo", f"MIN_DISTANCE={GAP / 2}m",
                        "-oo", "SPACING=35m", "-oo", "SCALE=25000"], check=True)

    def random_points():
        registry = core.QgsApplication.processingRegistry()
        algorithm = registry.createAlgorithmById("native:randompointsinpolygons")
        parameters = {"INPUT": polygons, "POINTS_NUMBER": 5000, "MIN_DISTANCE": GAP, "SEED": 1,
                      "OUTPUT": "memory:"}
        results.update(algorithm.run(parameters, core.QgsProcessingContext(),
                                     core.QgsProcessingFeedback())[0])

    results = {}
    ours, peer = race(ogr2ogr, random_points, rounds=3)
    counts = core.QgsVectorLayer("ours.fgb").featureCount(), results["OUTPUT_POINTS"]
    rates = counts[0] / ours, counts[1] / peer
    report(f"Points {GAP} m apart: the whole ogr2ogr process to FlatGeobuf, "
           "beside 'Random points in polygons' to memory",
           *(f"{count:,} at {rate:,.0f} a second" for count, rate in zip(counts, rates)),
           rates[0] / rates[1], 10)


def main(build, word=""):
    if not (build / "qgisplugins/fractmap").exists():
        print("skipped: the QGIS plugin is not built")
        return
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        os.environ.update(GDAL_DRIVER_PATH=str(build / "gdalplugins"), QT_QPA_PLATFORM="offscreen",
                          QGIS_CUSTOM_CONFIG_PATH=folder, XDG_RUNTIME_DIR=folder)
        sys.dont_write_bytecode = True
        sys.path.insert(0, str(build / "qgisplugins"))
        import fractmap
        from qgis import analysis, core
        application = core.QgsApplication([], False)
        application.initQgis()
        application.processingRegistry().addProvider(analysis.QgsNativeAlgorithms())
        fractmap.classFactory(None).initProcessing()
        write_polygons("polygons.gpkg")
        for bench in (bench_fill, bench_panning, bench_land_cover, bench_obstacles, bench_points):
            if word in bench.__name__:
                bench(core, core.QgsVectorLayer("polygons.gpkg"))
        core.QgsProject.instance().clear()
        application.exitQgis()


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), *sys.argv[2:])
