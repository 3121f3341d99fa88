/* The ffc pixel function, in VRTs that the driver writes and in VRTs written by hand. */
#include "base/random.h"
#include "drivers/ffc_rasters.h"

START_TEST(a_written_vrt_equals_the_driver)
{
    static const char *const cases[][3] = {
        {"-a_nodata none", "-co NODATA=-9999", ",NODATA=-9999"},
        {"-ot Int16", "-co OUTSIZE=333,222 -co DETERRACE=YES", ",OUTSIZE=333,222,DETERRACE=YES"},
        {"", "-co RESOLUTION=7m -co SEA_LEVEL=500", ",RESOLUTION=7m,SEA_LEVEL=500"},
        {"-ot Float64", "-co SEA_LEVEL=500.1 -co ROUGHNESS=3", ",SEA_LEVEL=500.1,ROUGHNESS=3"},
        {"-ot Int16", "-co METHOD=eroded -co ROUGHNESS=1.3", ",METHOD=eroded,ROUGHNESS=1.3"},
        {"-ot Int32", "-co ALIGN=extent -co ROUGHNESS=-2", ",ALIGN=extent,ROUGHNESS=-2"},
        {"-ot Int16", "-co METHOD=classic -co FACTOR=8", ",METHOD=classic,FACTOR=8"},
        {"-ot Float64 -a_scale 2 -a_offset 5", "-co SEED=7", ",SEED=7"},
        {"-b mask -b 1 -a_nodata -9999", "-co BAND=2 -co DIMENSION_MAP=map.asc",
         ",BAND=2,DIMENSION_MAP=map.asc"}};
    copy_scene();
    write_scene_map("map.asc", 2, 1, "2.0 2.4");
    assert_runs("gdalwarp -srcnodata 412 -dstnodata -9999 dem.tif holed.tif && gdal_translate %s holed.tif "
                "in.tif && gdal_translate -of FFC %s in.tif dense.vrt",
                cases[_i][0], cases[_i][1]);
    const char *direct = text("FFC%s:in.tif", cases[_i][2]), *vrt = run("cat dense.vrt").output;
    assert_contains(vrt, "<PixelFunctionType>ffc<");
    ck_assert_uint_lt(strlen(vrt), 3000);
    expect_same_pixels("dense.vrt", direct);
    const char *described = "grep -E 'Size|Origin|EPSG|DIMENSION=[0-9.]*$|AREA_OR|Type|NoData|Offset' | sort";
    ck_assert_str_eq(run("gdalinfo dense.vrt | %s", described).output,
                     run("gdalinfo %s | %s", direct, described).output);
}
END_TEST

START_TEST(a_vrt_moves_with_its_sources_whatever_their_names)
{
    copy_scene();
    const char *dem = "hé: <a> &amp; \"b\",c=%41.tif", *map = "x/ré: <1>,a=%41&.asc";
    assert_runs("mkdir -p 'old: ü/x' && cp dem.tif 'old: ü/%s'", dem);
    write_scene_map("map.asc", 2, 1, "0 2.0");
    assert_runs("cp map.asc 'old: ü/%s'", map);
    assert_runs(
        "gdal_translate -of FFC -co FACTOR=8 -co 'ROUGHNESS_MAP=old: ü/%s' 'old: ü/%s' './old: ü/dense.vrt'",
        map, dem);
    /* Statistics make GDAL save the file again. */
    assert_runs("gdalinfo -stats 'old: ü/dense.vrt' && mv 'old: ü' 'new place'");
    expect_same_pixels("new place/dense.vrt", "FFC,FACTOR=8,ROUGHNESS_MAP=map.asc:dem.tif");
    assert_contains(run("cd 'new place' && gdalinfo dense.vrt").output, "Overviews: 400x280, 200x140");
}
END_TEST

START_TEST(a_vrt_is_quick_when_zoomed_out)
{
    copy_scene();
    assert_runs("gdal_translate -of FFC -co FACTOR=1024 dem.tif dense.vrt && gdal_translate -outsize 400 280 "
                "dense.vrt far.tif && "
                "gdalwarp -ts 400 280 dense.vrt warped.tif");
    GDALDatasetH direct = open_raster("FFC,FACTOR=1024:dem.tif");
    raster overview = read_band(GDALGetOverview(GDALGetRasterBand(direct, 1), 7));
    expect_part_of(overview, 0, 0, 1, read_raster("far.tif"));
    expect_part_of(overview, 0, 0, 1, read_raster("warped.tif"));
    free(overview.z);
    GDALClose(direct);
    run("gdaladdo -clean dense.vrt");
    assert_runs("cmp dem.tif '%s'", source_file("data/scene/dem.tif"));
}
END_TEST

START_TEST(vrts_can_be_joined_in_a_mosaic)
{
    copy_scene();
    assert_runs("gdal_translate -srcwin 0 0 50 70 dem.tif west.tif && gdal_translate -srcwin 50 0 50 70 "
                "dem.tif east.tif && "
                "for n in west east; do gdal_translate -of FFC $n.tif $n.vrt; done && gdalbuildvrt both.vrt "
                "west.vrt east.vrt");
    raster both = read_raster("both.vrt");
    expect_part_of(both, 0, 0, 1, read_raster("FFC:west.tif"));
    expect_part_of(both, 200, 0, 1, read_raster("FFC:east.tif"));
    free(both.z);
    assert_refuses("west.tif", "rm west.tif && gdal_translate west.vrt out.tif");
}
END_TEST

START_TEST(a_source_that_is_no_file_is_saved_beside_the_vrt)
{
    copy_scene();
    assert_runs("mkdir a && cp dem.tif a && gdal_translate -srcwin 10 5 50 40 dem.tif crop.tif && "
                "gdal_translate -of FFC -srcwin 10 5 50 40 a/dem.tif a/dense.vrt && mv a b");
    expect_same_pixels("b/dense.vrt", "FFC:crop.tif");
    assert_refuses("FACTOR=5", "gdal_translate -of FFC -co FACTOR=5 -srcwin 10 5 50 40 dem.tif bad.vrt");
    ck_assert_str_eq(run("ls").output, "b\ncrop.tif\ndem.tif\n");
    assert_refuses("cannot write", "gdal_translate -of FFC dem.tif none/dense.vrt");
}
END_TEST

START_TEST(writing_over_the_source_loses_nothing)
{
    copy_scene();
    assert_refuses("is the source", "gdal_translate -of FFC dem.tif ./dem.tif");
    expect_same_pixels("dem.tif", source_file("data/scene/dem.tif"));
}
END_TEST

START_TEST(a_vrt_that_includes_itself_is_refused)
{
    copy_scene();
    if (_i)
        assert_runs(
            "gdal_translate -of FFC dem.tif dense.vrt && sed 's/:dem.tif/:self.vrt/' dense.vrt > self.vrt");
    else
        write_file(
            "self.vrt",
            "<VRTDataset rasterXSize='40' rasterYSize='40'><VRTRasterBand dataType='Float32'><SimpleSource>"
            "<SourceFilename relativeToVRT='1'>FFC:self.vrt</SourceFilename>"
            "<SrcRect xOff='0' yOff='0' xSize='40' ySize='40'/><DstRect xOff='0' yOff='0' xSize='40' "
            "ySize='40'/></SimpleSource></VRTRasterBand></VRTDataset>");
    outcome result = run("gdal_translate %sself.vrt out.tif", _i ? "" : "FFC:");
    ck_assert_int_eq(result.status, 1);
    ck_assert_msg(strstr(result.output, "includes itself") || strstr(result.output, "ecursi"), "%.900s",
                  result.output);
}
END_TEST

/* Copies the shipped example to hand.vrt, through a sed script. */
static void edit_example(const char *script)
{
    assert_runs("ln -sfn '%s' scene && sed '%s' '%s' > hand.vrt", source_file("data/scene"), script,
                source_file("data/terrain.vrt"));
}

START_TEST(the_example_keeps_the_samples_in_every_window)
{
    GDALDatasetH example = open_raster(source_file("data/terrain.vrt"));
    GDALRasterBandH band = GDALGetRasterBand(example, 1);
    raster whole = read_window(band, 1, 1, 799, 559);
    expect_part_of(whole, 3, 3, 8, read_raster(source_file("data/scene/dem.tif")));
    for (int i = 0; i < 100; i++) {
        /* GDAL's cubic rounds differently in a window that holds the half-covered first row or column. */
        int x = 1 + fm_hash(1, i) % 799, y = 1 + fm_hash(2, i) % 559;
        expect_part_of(whole, x - 1, y - 1, 1,
                       read_window(band, x, y, 1 + fm_hash(3, i) % (800 - x),
                                   1 + fm_hash(4, i) % (i % 2 ? 560 - y : 1)));
    }
    free(whole.z);
    GDALClose(example);
}
END_TEST

START_TEST(a_third_source_gives_the_amplitude)
{
    edit_example("s/roughness=\"1.5\"/roughness=\"0\"/");
    raster cubic = read_raster("hand.vrt"),
           noise = read_raster("FFC,FACTOR=8,SEED=2,PART=noise:scene/dem.tif");
    write_scene_map("amplitudes.asc", 2, 1, "0 4");
    edit_example(
        "s/>detail</>noise</; s|<!-- A third.*|<SimpleSource><SourceFilename>amplitudes.asc</SourceFilename>"
        "<SrcRect xOff=\"0\" yOff=\"0\" xSize=\"2\" ySize=\"1\"/><DstRect xOff=\"0\" yOff=\"0\" "
        "xSize=\"800\" ySize=\"560\"/></SimpleSource>|");
    raster rough = read_raster("hand.vrt");
    for (int i = 0; i < 800 * 560; i++)
        expect(fabs(rough.z[i] - cubic.z[i] - (i % 800 < 400 ? 0 : 1.5 * 4) * noise.z[i]) < 1e-3, "at %d", i);
    ck_assert_double_ne(AT(noise, 601, 101), 0);
    free(cubic.z), free(noise.z), free(rough.z);
}
END_TEST

START_TEST(mistakes_say_what_to_add)
{
    static const char *const cases[][2] = {{"/Second source/,/<.SimpleSource>/d", "add a <SimpleSource>"},
                                           {"/SourceTransferType/d", "add <SourceTransferType>"},
                                           {"s/roughness=/seed=/", "to the detail source"},
                                           {"s/1.5\"/1,5\"/", "decimal comma"},
                                           {"s/1.5\"/much\"/", "ROUGHNESS=much"},
                                           {"s/roughness=\"1.5/nodata=\"none/", "NoDataValue"},
                                           {"s/roughness=\"1.5/version=\"2/", "newer Fractmap"},
                                           {"s/>8</>7</", "power of two"},
                                           {"s/FFC:scene/FFC:lost/", "lost/dem.tif"}};
    edit_example(cases[_i][0]);
    assert_refuses(cases[_i][1], "gdal_translate -ot Int16 hand.vrt out.tif");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_written_vrt_equals_the_driver, 0, 9);
    tcase_add_test(tests, a_vrt_moves_with_its_sources_whatever_their_names);
    tcase_add_test(tests, a_vrt_is_quick_when_zoomed_out);
    tcase_add_test(tests, vrts_can_be_joined_in_a_mosaic);
    tcase_add_test(tests, a_source_that_is_no_file_is_saved_beside_the_vrt);
    tcase_add_test(tests, writing_over_the_source_loses_nothing);
    tcase_add_loop_test(tests, a_vrt_that_includes_itself_is_refused, 0, 2);
    tcase_add_test(tests, the_example_keeps_the_samples_in_every_window);
    tcase_add_test(tests, a_third_source_gives_the_amplitude);
    tcase_add_loop_test(tests, mistakes_say_what_to_add, 0, 9);
}
