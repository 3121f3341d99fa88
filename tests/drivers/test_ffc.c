/* The FFC driver as a reader. */
#include "base/random.h"
#include "drivers/ffc_rasters.h"

#include <locale.h>

#include <unistd.h>

START_TEST(translates_and_keeps_the_samples)
{
    copy_scene();
    assert_runs("gdal_translate -oo FACTOR=8 FFC:dem.tif dense.tif && cmp dem.tif '%s'",
                source_file("data/scene/dem.tif"));
    raster dense = read_raster("dense.tif");
    ck_assert(dense.width == 800 && dense.height == 560);
    expect_part_of(dense, 4, 4, 8, read_raster("dem.tif"));
    free(dense.z);
    expect_same_pixels("dense.tif", "ffc,factor=8:dem.tif");
    assert_contains(run("gdalinfo --format FFC").output, "name=\"ROUGHNESS_MAP\"");
    ck_assert_str_eq(run("gdalinfo -stats FFC:dem.tif >/dev/null; ls").output, "dem.tif\ndense.tif\n");
}
END_TEST

/* An Int16 ramp that is a tilted plane on the ground, however the raster lies on it. */
START_TEST(a_plane_stays_in_place_on_the_ground)
{
    static const char *const transforms[] = {"500,30,0,900,0,-30", "500,2,0,900,0,2", "500,8,3,900,4,-20",
                                             "7,0.001,0,44,0,-0.002"};
    write_file("ramp.asc",
               "ncols 4\nnrows 3\nxllcorner 0\nyllcorner 0\ncellsize 1\n0 1 2 3\n5 6 7 8\n10 11 12 13\n");
    write_file(
        "ramp.vrt",
        text("<VRTDataset rasterXSize='4' rasterYSize='3'><GeoTransform>%s</GeoTransform><SRS>EPSG:%d</SRS>"
             "<Metadata><MDI key='AREA_OR_POINT'>%s</MDI></Metadata><VRTRasterBand dataType='Int16'>"
             "<SimpleSource><SourceFilename>ramp.asc</SourceFilename></SimpleSource></VRTRasterBand></"
             "VRTDataset>",
             transforms[_i % 4], _i % 4 == 3 ? 4326 : 32633, _i % 2 ? "Point" : "Area"));
    assert_runs("gdal_translate ramp.vrt ramp.tif && gdal_translate -oo ALIGN=%s FFC:ramp.tif dense.tif",
                _i / 4 ? "extent" : "samples");
    GDALDatasetH ramp = open_raster("ramp.tif"), dense = open_raster("dense.tif");
    ck_assert_str_eq(GDALGetMetadataItem(dense, "AREA_OR_POINT", NULL), _i % 2 ? "Point" : "Area");
    double from_cells[6], to_cells[6], from_pixels[6];
    GDALGetGeoTransform(ramp, from_cells);
    GDALGetGeoTransform(dense, from_pixels);
    ck_assert(GDALInvGeoTransform(from_cells, to_cells));
    ck_assert((fabs(from_pixels[0] - from_cells[0]) < 1e-9) == _i / 4);
    raster heights = read_band(GDALGetRasterBand(dense, 1));
    for (int y = 0; y < heights.height; y++) {
        for (int x = 0; x < heights.width; x++) {
            double east, north, column, row;
            GDALApplyGeoTransform(from_pixels, x + 0.5, y + 0.5, &east, &north);
            GDALApplyGeoTransform(to_cells, east, north, &column, &row);
            ck_assert_double_eq_tol(AT(heights, x, y), column - 0.5 + 5 * (row - 0.5), 1e-5);
        }
    }
    free(heights.z);
    GDALClose(ramp);
    GDALClose(dense);
}
END_TEST

START_TEST(the_band_carries_over_what_describes_it)
{
    copy_scene();
    assert_runs(
        "gdal_translate -a_scale 0.5 -a_offset 100 -a_nodata -32768 -ot Int16 -stats dem.tif scaled.tif");
    const char *info = run("gdalinfo FFC:scaled.tif").output;
    const char *wanted[] = {
        "32633",      "Type=Float32",     "Offset: 100,   Scale:0.5", "NoData Value=-32768",
        "DIMENSION=", "Files: scaled.tif"};
    for (size_t i = 0; i < sizeof wanted / sizeof *wanted; i++)
        assert_contains(info, wanted[i]);
    ck_assert(!strstr(info, "STATISTICS"));
    assert_contains(run("gdalinfo FFC:dem.tif").output, "Unit Type: m");
    assert_runs(
        "gdal_translate -gcp 10 20 1 2 dem.tif tied.tif && gdal_create -outsize 1 1 -burn 7 bare.tif");
    assert_contains(run("gdalinfo FFC:tied.tif").output, "(40.5,80.5) -> (1,2,0)");
    info = run("gdalinfo -mm FFC:bare.tif").output;
    assert_contains(info, "Computed Min/Max=7.000,7.000");
    ck_assert(!strstr(info, "Origin"));
}
END_TEST

START_TEST(float64_keeps_its_precision)
{
    copy_scene();
    assert_runs("gdal_translate -ot Float64 -scale 0 3000 1e9 1000000001 dem.tif precise.tif");
    raster dense = read_raster("FFC,ROUGHNESS=0:precise.tif"), usual = read_raster("FFC,ROUGHNESS=0:dem.tif");
    expect_part_of(dense, 2, 2, 4, read_raster("precise.tif"));
    for (int i = 0; i < dense.width * dense.height; i++)
        expect(fabs((dense.z[i] - 1e9) * 3000 - usual.z[i]) < 0.01, "at %d", i);
    free(dense.z), free(usual.z);
}
END_TEST

START_TEST(classic_measures_its_distance_in_metres)
{
    static const char *const placings[] = {"EPSG:32633 -a_ullr 0 300 300 0",
                                           "EPSG:2263 -a_ullr 0 984.25 984.25 0",
                                           "EPSG:4326 -a_ullr 0 60.001349 0.005396 59.998651"};
    assert_runs("gdal_create -outsize 30 30 -a_srs %s level.tif", placings[_i]);
    raster detail = read_raster("FFC,METHOD=classic,DIMENSION=2:level.tif");
    raster noise = read_raster("FFC,METHOD=classic,DIMENSION=2,PART=noise:level.tif");
    ck_assert_double_eq_tol(AT(detail, 60, 60) / AT(noise, 60, 60), sqrt(50), 0.001);
    free(detail.z), free(noise.z);
}
END_TEST

START_TEST(nodata_and_masks_keep_their_footprint)
{
    static const char *const ways[] = {"gdal_translate", "gdal_translate -a_nodata none -b 1 -mask mask,1",
                                       "gdalwarp -ot UInt16 -dstalpha -dstnodata None",
                                       "gdal_translate -ot Int32"};
    copy_scene();
    assert_runs("gdal_translate -a_nodata 412 dem.tif lake.tif && %s lake.tif holed.tif", ways[_i]);
    GDALDatasetH source = open_raster("holed.tif"), dense = open_raster("FFC:holed.tif");
    raster valid = read_band(GDALGetMaskBand(GDALGetRasterBand(source, 1)));
    raster mask = read_band(GDALGetMaskBand(GDALGetRasterBand(dense, 1)));
    ck_assert(AT(valid, 50, 35) == 0 && AT(valid, 5, 5) != 0);
    for (int y = 0; y < mask.height; y++)
        for (int x = 0; x < mask.width; x++)
            expect(!AT(mask, x, y) == !AT(valid, x / 4, y / 4), "at %d %d", x, y);
    free(valid.z), free(mask.z);
    GDALClose(source);
    GDALClose(dense);
}
END_TEST

START_TEST(a_map_may_have_any_grid_and_crs)
{
    copy_scene();
    write_scene_map("map.asc", 6, 1, "0 0 0 -1 -1 -1");
    assert_runs("gdalwarp -s_srs EPSG:32633 -t_srs EPSG:4326 -ts 60 60 map.asc map.tif");
    raster mapped = read_raster(text("FFC,ROUGHNESS_MAP=map.%s:dem.tif", _i ? "tif" : "asc"));
    GDALDatasetH plain = open_raster("FFC,ROUGHNESS=0:dem.tif"), usual = open_raster("FFC:dem.tif");
    expect_part_of(mapped, 12, 12, 1, read_window(GDALGetRasterBand(plain, 1), 12, 12, 150, 250));
    expect_part_of(mapped, 240, 0, 1, read_window(GDALGetRasterBand(usual, 1), 240, 0, 160, 280));
    free(mapped.z);
    GDALClose(plain);
    GDALClose(usual);
}
END_TEST

START_TEST(tiles_of_a_mosaic_join_without_seams)
{
    copy_scene();
    assert_runs(
        "gdal_translate -srcwin 0 0 43 70 dem.tif a.tif && gdal_translate -srcwin 43 0 57 70 dem.tif b.tif "
        "&& "
        "gdalbuildvrt mosaic.vrt a.tif b.tif && gdal_translate -srcwin 0 0 150 280 FFC:mosaic.vrt c.tif && "
        "gdal_translate -srcwin 150 0 250 280 FFC:mosaic.vrt d.tif && gdalbuildvrt joined.vrt c.tif d.tif");
    expect_same_pixels("joined.vrt", "FFC:dem.tif");
}
END_TEST

START_TEST(tools_that_use_overviews_work)
{
    copy_scene();
    assert_runs("gdal_translate -of COG -oo FACTOR=16 FFC:dem.tif cog.tif && gdalwarp -oo FACTOR=1024 -ts "
                "200 140 -t_srs EPSG:4326 FFC:dem.tif far.tif");
}
END_TEST

/* Its 10^12 cells could not be visited in the time that a test has. */
START_TEST(a_continent_opens_and_reads_anywhere)
{
    copy_scene();
    write_file("continent.vrt",
               "<VRTDataset rasterXSize='1000000' rasterYSize='1000000'><VRTRasterBand dataType='Float32'>"
               "<SimpleSource><SourceFilename>dem.tif</SourceFilename><SrcRect xOff='0' yOff='0' xSize='100' "
               "ySize='70'/>"
               "<DstRect xOff='0' yOff='0' xSize='1000000' "
               "ySize='1000000'/></SimpleSource></VRTRasterBand></VRTDataset>");
    assert_contains(run("gdalinfo -approx_stats -oo FACTOR=1024 FFC:continent.vrt").output,
                    "Size is 1024000000, 1024000000");
    assert_runs("gdal_translate -oo FACTOR=1024 -srcwin 1023999700 1023999700 300 300 FFC:continent.vrt "
                "corner.tif && "
                "gdal_translate -oo FACTOR=1024 -outsize 300 300 FFC:continent.vrt far.tif");
    assert_refuses(
        "FACTOR=1024 is too large",
        "gdal_create -of VRT -outsize 3000000 1 wide.vrt && gdalinfo -oo FACTOR=1024 FFC:wide.vrt");
}
END_TEST

START_TEST(approximate_statistics_are_of_the_densified_data)
{
    assert_runs("gdal_create -outsize 200 200 -a_ullr 0 6000 6000 0 level.tif && gdal_translate -of FFC -co "
                "METHOD=classic -co FACTOR=8 level.tif dense.vrt");
    GDALDatasetH dense = open_raster(_i ? "dense.vrt" : "FFC,METHOD=classic,FACTOR=8:level.tif");
    double rough, exact;
    GDALComputeRasterStatistics(GDALGetRasterBand(dense, 1), true, NULL, NULL, NULL, &rough, NULL, NULL);
    GDALComputeRasterStatistics(GDALGetRasterBand(dense, 1), false, NULL, NULL, NULL, &exact, NULL, NULL);
    /* A VRT takes them from an overview, whose averages hold less of the detail. */
    ck_assert(exact > 5 && fabs(rough / exact - 1) < (_i ? 0.4 : 0.15));
    GDALClose(dense);
}
END_TEST

START_TEST(every_window_type_and_stride_gives_the_same_values)
{
    copy_scene();
    assert_runs("gdal_translate -of FFC -co FACTOR=8 dem.tif dense.vrt");
    raster whole = read_raster("FFC,FACTOR=8:dem.tif");
    GDALDatasetH dense = open_raster(_i ? "dense.vrt" : "FFC,FACTOR=8:dem.tif");
    for (int i = 0; i < 6 * (GDT_TypeCount - 1); i++) {
        GDALDataType type = 1 + i / 6;
        int x = fm_hash(1, i) % 700, y = fm_hash(2, i) % 460, width = 1 + fm_hash(3, i) % 100,
            height = 1 + fm_hash(4, i) % 100;
        int size = GDALGetDataTypeSizeBytes(type), pixel = size * (1 + i % 2), line = pixel * (width + i % 3);
        char *buffer = calloc(line, height), *top = buffer, wanted[16];
        if (i % 6 > 3) { /* bottom up */
            top += line * (height - 1);
            line = -line;
        }
        ck_assert(!GDALRasterIO(GDALGetRasterBand(dense, 1), GF_Read, x, y, width, height, top, width, height,
                                type, pixel, line));
        for (int at = 0; at < width * height; at++) {
            float value = (float)AT(whole, x + at % width, y + at / width);
            GDALCopyWords(&value, GDT_Float32, 0, wanted, type, 0, 1);
            expect(!memcmp(wanted, top + at / width * line + at % width * pixel, size), "window %d, pixel %d",
                   i, at);
        }
        free(buffer);
    }
    static float block[256 * 256];
    ck_assert(!GDALReadBlock(GDALGetRasterBand(dense, 1), 3, 2, block));
    ck_assert_double_eq(block[47 * 256 + 31], AT(whole, 799, 559));
    free(whole.z);
    GDALClose(dense);
}
END_TEST

START_TEST(bad_values_name_their_option)
{
    static const char *const cases[][2] = {
        {"FACTOR=3", "FACTOR=3: must be a power of two"},
        {"RESOLUTION=40m", "coarser than the source, whose cells are 30 by 30 m"},
        {"RESOLUTION=2mm", "on the ground"},
        {"RESOLUTION=10", "RESOLUTION=10"},
        {"RESOLUTION=0.001m", "1024 times"},
        {"OUTSIZE=400", "the width and the height"},
        {"OUTSIZE=99,400", "smaller than the source"},
        {"OUTSIZE=400,400 -oo FACTOR=8", "only one of"},
        {"OUTSIZE=400,400 -oo RESOLUTION=5m", "only one of"},
        {"DETERRACE=-1", "DETERRACE=-1"},
        {"NODATA=void", "NODATA=void"},
        {"SEA_LEVEL=low", "SEA_LEVEL=low"},
        {"FACTOR=0", "FACTOR=0"},
        {"FACTOR=2048", "FACTOR=2048"},
        {"DIMENSION=nan", "DIMENSION=nan"},
        {"DIMENSION=3.5", "from 1 to 3"},
        {"DIMENSION=2,2", "decimal comma"},
        {"ROUGHNESS=1e30", "ROUGHNESS=1e30"},
        {"METHOD=clasic", "did you mean classic"},
        {"FACTER=2", "did you mean FACTOR"},
        {"BAND=2", "BAND=2"},
        {"NUM_THREADS=-1", "NUM_THREADS=-1"},
        {"SEED=@id", "SEED"},
        {"ROUGHNESS_MAP=none.tif", "ROUGHNESS_MAP"}};
    copy_scene();
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        assert_refuses(cases[i][1], "gdalinfo -oo %s FFC:dem.tif", cases[i][0]);
}
END_TEST

START_TEST(bad_sources_are_refused_and_inputs_are_safe)
{
    copy_scene();
    assert_refuses("none.tif", "gdalinfo FFC:none.tif");
    assert_refuses("the source is missing", "gdalinfo FFC:");
    assert_refuses("NAME=value", "gdalinfo FFC,8:dem.tif");
    assert_refuses("complex", "gdal_translate -ot CFloat32 dem.tif complex.tif && gdalinfo FFC:complex.tif");
    assert_contains(
        run("gdalmanage delete FFC:dem.tif; gdalmanage rename FFC:dem.tif other.tif; gdaladdo FFC:dem.tif 2")
            .output,
        "no files of its own");
    assert_runs("cmp dem.tif '%s'", source_file("data/scene/dem.tif"));
}
END_TEST

START_TEST(a_source_that_fails_partway_fails_the_translation)
{
    copy_scene();
    assert_runs("gdal_translate -outsize 300 600 dem.tif cut.tif && gdal_translate -of FFC cut.tif dense.vrt "
                "&& truncate -s 600000 cut.tif");
    assert_refuses("cannot read cut.tif",
                   "gdal_translate -oo DIMENSION=2 -oo NUM_THREADS=2 FFC:cut.tif dense.tif");
    assert_refuses("cannot read", "gdal_translate dense.vrt dense.tif");
    assert_refuses("cannot read cut.tif", "gdalinfo FFC:cut.tif");
}
END_TEST

START_TEST(a_german_locale_changes_nothing)
{
    copy_scene();
    assert_runs("gdal_translate -of FFC -co ROUGHNESS=1.5 dem.tif c.vrt");
    assert_runs("localedef -i de_DE -f UTF-8 ./de_DE.UTF-8");
    raster example = read_raster(source_file("data/terrain.vrt"));
    char folder[4096];
    setenv("LOCPATH", getcwd(folder, sizeof folder), true);
    ck_assert(setlocale(LC_NUMERIC, "de_DE.UTF-8"));
    GDALDatasetH dem = open_raster("dem.tif");
    GDALClose(GDALCreateCopy(GDALGetDriverByName("FFC"), "de.vrt", dem, false,
                             (char *[]){"ROUGHNESS=1.5", NULL}, NULL, NULL));
    GDALClose(dem);
    expect_part_of(example, 0, 0, 1, read_raster(source_file("data/terrain.vrt")));
    assert_runs("cmp c.vrt de.vrt");
    free(example.z);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, translates_and_keeps_the_samples);
    tcase_add_loop_test(tests, a_plane_stays_in_place_on_the_ground, 0, 8);
    tcase_add_test(tests, the_band_carries_over_what_describes_it);
    tcase_add_test(tests, float64_keeps_its_precision);
    tcase_add_loop_test(tests, classic_measures_its_distance_in_metres, 0, 3);
    tcase_add_loop_test(tests, nodata_and_masks_keep_their_footprint, 0, 4);
    tcase_add_loop_test(tests, a_map_may_have_any_grid_and_crs, 0, 2);
    tcase_add_test(tests, tiles_of_a_mosaic_join_without_seams);
    tcase_add_test(tests, tools_that_use_overviews_work);
    tcase_add_test(tests, a_continent_opens_and_reads_anywhere);
    tcase_add_loop_test(tests, approximate_statistics_are_of_the_densified_data, 0, 2);
    tcase_add_loop_test(tests, every_window_type_and_stride_gives_the_same_values, 0, 2);
    tcase_add_test(tests, bad_values_name_their_option);
    tcase_add_test(tests, bad_sources_are_refused_and_inputs_are_safe);
    tcase_add_test(tests, a_source_that_fails_partway_fails_the_translation);
    tcase_add_test(tests, a_german_locale_changes_nothing);
}
