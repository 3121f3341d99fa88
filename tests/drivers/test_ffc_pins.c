/* Saved terrain keeps its pixels. tests/golden/terrain_pins.txt has a checksum for each dataset name. A pin
 * changes only to correct a wrong result. */
#include "base/random.h"
#include "drivers/ffc_rasters.h"

#include <stdio.h>

/* Another maths library may change the last bit of a few pixels. One pixel that is off by 2 cm in the heights
 * of the scene is usually more than this. */
static const double TOLERANCE = 0.005;

/* The sum of the heights and of the georeferencing, each value with a random weight of its own. */
static double checksum(const char *name)
{
    const char *overview = strstr(name, " overview ");
    GDALDatasetH dataset = open_raster(overview ? text("%.*s", (int)(overview - name), name) : name);
    GDALRasterBandH band = GDALGetRasterBand(dataset, 1);
    raster pixels = read_band(overview ? GDALGetOverview(band, name[strlen(name) - 1] - '0') : band);
    double transform[6], sum = 0;
    GDALGetGeoTransform(dataset, transform);
    for (int i = 0; i < 6; i++)
        sum += fm_signed(fm_hash(1, i)) * transform[i];
    for (int y = 0; y < pixels.height; y++)
        for (int x = 0; x < pixels.width; x++)
            sum += fm_signed(fm_hash_at(2, x, y)) * (isnan(AT(pixels, x, y)) ? -1000 : AT(pixels, x, y));
    free(pixels.z);
    GDALClose(dataset);
    return sum;
}

static void make_sources(void)
{
    copy_scene();
    write_scene_map("roughness.asc", 3, 2, "0 1 2.5 -1 0.5 3");
    write_scene_map("dimension.asc", 2, 2, "1.8 2.1 2.45 -1");
    copy_source_file("tests/golden/terrain_natural.vrt", "terrain_natural.vrt");
    copy_source_file("tests/golden/terrain_classic.vrt", "terrain_classic.vrt");
    copy_source_file("data/terrain.vrt", "by_hand.vrt");
    ck_assert_int_eq(VSIMkdir("scene", 0755), 0);
    copy_source_file("data/scene/dem.tif", "scene/dem.tif");
    assert_runs(
        "gdal_translate -ot Int16 dem.tif whole.tif && gdal_translate -ot Float64 dem.tif double.tif && "
        "gdal_translate -a_nodata 412 dem.tif holed.tif && "
        "gdal_translate -a_srs EPSG:4326 -a_ullr 10 60.07 10.1 60 dem.tif degrees.tif && "
        "gdal_translate -a_ullr 500000 5000000 503000 5002100 dem.tif south_up.tif");
    /* This is `gdalwarp -r cubic -ts 600 70 dem.tif` on x86-64. On ARM, gdalwarp gives other heights. */
    copy_source_file("tests/golden/terrain_wide.tif", "wide.tif");
}

START_TEST(every_pinned_dataset_has_its_checksum)
{
    make_sources();
    FILE *pins = fopen(source_file("tests/golden/terrain_pins.txt"), "r");
    ck_assert(pins);
    int count = 0, changed = 0;
    for (char line[512], *name; fgets(line, sizeof line, pins);) {
        if (*line == '#')
            continue;
        line[strcspn(line, "\n")] = '\0';
        double pinned = strtod(line, &name), found = checksum(++name);
        count++;
        if (!(fabs(found - pinned) < TOLERANCE)) {
            fprintf(stderr, "now %.4f %s\n", found, name);
            changed++;
        }
    }
    fclose(pins);
    ck_assert_int_gt(count, 40);
    ck_assert_int_eq(changed, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_pinned_dataset_has_its_checksum);
}
