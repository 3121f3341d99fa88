"""The Processing algorithms, in the desktop."""
import os
from pathlib import Path

import numpy as np
import processing
from osgeo import gdal
from qgis.core import (QgsApplication, QgsProcessing, QgsProcessingException,
                       QgsProcessingFeatureSourceDefinition, QgsProcessingFeedback,
                       QgsProcessingModelAlgorithm, QgsProcessingModelChildAlgorithm,
                       QgsProcessingModelChildParameterSource as Source, QgsProcessingModelOutput,
                       QgsProcessingOutputLayerDefinition, QgsProject, QgsVectorLayer)

from desktop import SCENE, Case, ink, memory_layer, part, render, road, scene_layer, wait_until, write_recipe

SETUP = "native"
DEM, COAST = str(SCENE / "dem.tif"), str(SCENE / "coast.geojson")


def run(name, feedback=None, **parameters):
    parameters.setdefault("OUTPUT", QgsProcessing.TEMPORARY_OUTPUT)
    return processing.run(f"fractmap:{name}", parameters, feedback=feedback)["OUTPUT"]


def table(layer):
    """Without src_fid, since QGIS numbers the features of some formats in its own way."""
    return [layer.fields().names()] + [[feature.geometry().asWkt(3), *feature.attributes()[1:]]
                                       for feature in layer.getFeatures()]


class Patterns(Case):
    def test_each_gives_what_the_driver_gives(self):
        landcover, roads = scene_layer("landcover"), scene_layer("roads")
        for name, options in (("marsh", {}), ("crossbed", {"GEOMETRY": "polygons"}),
                              ("points", {"PRESET": "forest"}),
                              ("points", {"KEEP_ONE": "YES", "SEED": 5}), ("pack", {"COUNT": 30}),
                              ("courses", {"COURSES": "dash dot"}),
                              ("fill", {"PRESET": "mangrove", "GEOMETRY": "polygons"}), ("outline", {})):
            with self.subTest(name, **options):
                avoid = {} if name == "outline" else {"AVOID": [roads.source()]}
                recipe = write_recipe(f"{name}{len(options)}.fractmap", source=landcover.source(),
                                      pattern=name,
                                      **options, **avoid)
                ours, theirs = table(run(name, INPUT=landcover, **options,
                                         **avoid)), table(QgsVectorLayer(recipe))
                self.assertGreater(len(ours), 5)
                self.assertTrue(ours == theirs, f"{len(ours)} and {len(theirs)} rows: {ours[0]} {theirs[0]}")

    def test_selection_fields_invalid_geometry_and_a_geopackage(self):
        bowtie = "MULTIPOLYGON(((0 0,400 400,400 0,0 400,0 0)))"
        layer = memory_layer([(bowtie, 7, 30), (bowtie, 8, 50)],
                             fields="&field=fid:integer&field=people:integer")
        layer.selectByExpression("people = 30")
        made = QgsVectorLayer(run("points", INPUT=QgsProcessingFeatureSourceDefinition(layer.id(), True),
                                  COUNT="@people", OUTPUT="dots.gpkg"))
        self.assertEqual([feature["people"] for feature in made.getFeatures()], [30] * 30)

    def test_the_toolbox_dialog_loads_a_styled_layer(self):
        layer, roads = memory_layer(), road()
        dialog = processing.createAlgorithmDialog("fractmap:points", {
            "INPUT": layer, "PRESET": "forest", "AVOID": [roads.id()], "AVOID_DISTANCE": "20m"})
        dialog.show()
        dialog.runAlgorithm()
        wait_until(lambda: QgsProject.instance().mapLayersByName("Point symbols"))
        picture = render(QgsProject.instance().mapLayersByName("Point symbols")[0])
        dialog.close()
        self.assertEqual(ink(part(picture, 0, 635, 1000, 665)).max(), 0)
        self.assertGreater((picture[:, :, 1] - picture[:, :, 0] > 30).sum(), 1000)

    def test_in_a_model(self):
        model = QgsProcessingModelAlgorithm()
        rough, marsh = (QgsProcessingModelChildAlgorithm(f"fractmap:{name}") for name in ("outline", "marsh"))
        rough.setChildId("rough")
        rough.addParameterSources("INPUT", [Source.fromStaticValue(memory_layer().id())])
        marsh.setChildId("marsh")
        marsh.addParameterSources("INPUT", [Source.fromChildOutput("rough", "OUTPUT")])
        marsh.addParameterSources("SCALE", [Source.fromChildOutput("rough", "SCALE_USED")])
        output = QgsProcessingModelOutput("lines")
        output.setChildId("marsh")
        output.setChildOutputName("OUTPUT")
        marsh.setModelOutputs({"lines": output})
        model.addChildAlgorithm(rough)
        model.addChildAlgorithm(marsh)
        model.updateDestinationParameters()
        name = model.destinationParameterDefinitions()[0].name()
        self.assertGreater(processing.run(model, {name: "memory:"})[name].featureCount(), 500)


class Files(Case):
    def test_fmc_export(self):
        source = QgsVectorLayer(COAST)
        coast = QgsVectorLayer(run("exportfmc", INPUT=source, LINK="50m", OUTPUT="coast.fmc"))
        self.assertEqual((coast.featureCount(), coast.crs()), (source.featureCount(), source.crs()))
        for made, original in zip(coast.getFeatures(), source.getFeatures()):
            self.assertLess(made.geometry().hausdorffDistance(original.geometry()), 100)

    def test_densify(self):
        expected = gdal.OpenEx(f"FFC:{DEM}", open_options=["FACTOR=2", "SEED=3"]).ReadAsArray()
        for name in ("dense.tif", "dense.vrt"):
            made = gdal.Open(run("densify", INPUT=DEM, FACTOR=2, SEED=3, OUTPUT=name)).ReadAsArray()
            self.assertLess(np.nanmax(abs(made - expected)), 1e-3)
        self.assertLess(Path("dense.vrt").stat().st_size, 10000)


class Overwriting(Case):
    def assert_refused(self, name, lost, **parameters):
        def files():
            """But for those that QGIS touches when it reads: logs, and VRTs, which get statistics."""
            return {path: path.read_bytes() for path in Path().rglob("*")
                    if path.is_file() and not path.name.endswith(("-wal", "-shm", ".vrt"))}
        before = files()
        with self.assertRaisesRegex(QgsProcessingException, f"overwrite {lost}", msg=repr(parameters)):
            run(name, **parameters)
        self.assertTrue(files() == before, parameters)

    def setUp(self):
        super().setUp()
        for name in ("areas.gpkg", "areas.shp"):
            gdal.VectorTranslate(name, str(SCENE / "landcover.geojson"), layerName="areas")
        self.areas = QgsProject.instance().addMapLayer(QgsVectorLayer(str(Path("areas.gpkg").resolve())))

    def test_the_source_by_any_spelling(self):
        Path("folder").mkdir()
        os.symlink("areas.gpkg", "soft.gpkg")
        os.link("areas.gpkg", "hard.gpkg")
        for output in ("areas.gpkg", "./folder/../areas.gpkg", "soft.gpkg", "hard.gpkg", "areas",
                       "ogr:dbname='areas.gpkg' table=\"Areas\" (geom)",
                       QgsProcessingOutputLayerDefinition("areas.gpkg", QgsProject.instance())):
            self.assert_refused("marsh", "INPUT", INPUT=self.areas, OUTPUT=output)
        for source in (self.areas.id(), "areas.gpkg|layername=areas",
                       QgsProcessingFeatureSourceDefinition(self.areas.id(), True)):
            for name in ("outline", "exportfmc"):
                self.assert_refused(name, "INPUT", INPUT=source, OUTPUT="areas.gpkg")
        self.assert_refused("pack", "INPUT", INPUT="areas.dbf", OUTPUT="areas.SHP")
        rough = QgsVectorLayer("FRACTMAP:outline:areas.gpkg")
        self.assert_refused("marsh", "INPUT", INPUT=rough, OUTPUT="areas.gpkg")

    def test_obstacles_symbols_maps_and_the_sources_of_a_vrt(self):
        Path("own.csv").write_text('name,WKT\nwedge,"POLYGON((0 0,3 0,0 1,0 0))"\n')
        self.assert_refused("points", "AVOID", INPUT=self.areas, AVOID=["areas.shp"], OUTPUT="areas.shp")
        self.assert_refused("points", "SYMBOL_FILE", INPUT=self.areas, SYMBOL_FILE="own.csv",
                            OUTPUT="own.csv")
        gdal.Translate("dem.tif", DEM)
        gdal.BuildVRT("inner.vrt", ["dem.tif"])
        gdal.BuildVRT("outer.vrt", ["inner.vrt"])
        self.assert_refused("densify", "INPUT", INPUT="outer.vrt", OUTPUT="dem.tif")
        densify = QgsApplication.processingRegistry().algorithmById("fractmap:densify")
        maps = [each.name() for each in densify.parameterDefinitions()[1:] if each.type() == "raster"]
        self.assertTrue(maps)
        for name in maps:
            self.assert_refused("densify", name, INPUT=DEM, OUTPUT="dem.tif", **{name: "dem.tif"})

    def test_another_table_of_the_same_file_and_an_old_result_may_be_written(self):
        count = self.areas.featureCount()
        for output in ("ogr:dbname='areas.gpkg' table=\"marsh\" (geom)", "areas.shp"):
            made = run("marsh", INPUT=self.areas, SCALE=100000, OUTPUT=output)
            self.assertGreater(QgsVectorLayer(made).featureCount(), count)
        self.assertEqual(QgsVectorLayer("areas.gpkg|layername=areas").featureCount(), count)


class Manners(Case):
    def test_help_names_every_parameter(self):
        algorithms = QgsApplication.processingRegistry().providerById("fractmap").algorithms()
        self.assertEqual({algorithm.name() for algorithm in algorithms},
                         {"marsh", "crossbed", "courses", "points", "scree", "pack", "fill", "outline",
                          "exportfmc", "densify"})
        for algorithm in algorithms:
            for parameter in algorithm.parameterDefinitions()[1:-1]:
                self.assertIn(f"<b>{parameter.description().split(' (')[0]}</b>", algorithm.shortHelpString())

    def test_progress_and_cancel(self):
        many = memory_layer([(f"LINESTRING(0 {y},300 {y + 40},900 {y})",) for y in range(200)], "LineString")
        for name, parameters in (("points", {"INPUT": memory_layer(), "SCALE": 1000, "OUTPUT": "a.gpkg"}),
                                 ("exportfmc", {"INPUT": many, "OUTPUT": "a.fmc"}),
                                 ("densify", {"INPUT": DEM, "FACTOR": 32, "OUTPUT": "a.tif"})):
            feedback, seen = QgsProcessingFeedback(), []
            feedback.progressChanged.connect(lambda percent: seen.append(percent)
                                             or percent > 10 and feedback.cancel())
            processing.run(f"fractmap:{name}", parameters, feedback=feedback, onFinish=lambda *ignored: None)
            self.assertTrue(10 < max(seen) < 60, (name, seen))
        self.assertFalse(Path("a.fmc").exists() or Path("a.tif").exists())

    def test_errors_name_their_cause(self):
        layer = memory_layer()
        for name, parameters, cause in (
                ("marsh", {"INPUT": layer, "SPACING": "3"}, "SPACING.*needs a unit"),
                ("points", {"INPUT": layer, "COUNT": "@people"}, "no such field"),
                ("points", {"INPUT": layer, "SCALE": 10}, "MAX_FEATURES"),
                ("points", {"INPUT": layer, "AVOID": ["missing.gpkg"]}, "AVOID"),
                ("points", {"INPUT": layer, "AVOID": [layer.id()]}, "its own layer"),
                ("exportfmc", {"INPUT": layer, "OUTPUT": "out.fmc", "LINK": "5"}, "LINK.*needs a unit"),
                ("densify", {"INPUT": DEM, "FACTOR": 3}, "power of two"),
                ("densify", {"INPUT": gdal.Translate("own.tif", DEM).GetDescription(), "OUTPUT": "own.tif"},
                 "overwrite")):
            with self.subTest(cause), self.assertRaisesRegex(QgsProcessingException, cause):
                run(name, **parameters)
