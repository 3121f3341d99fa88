/* Real DEMs, thinned to every eighth sample and densified again, against what was thrown away. The measures
 * are those of docs/terrain.md. */
#include "drivers/ffc_rasters.h"

enum { FACTOR = 8, MARGIN = 3 * FACTOR };

#define INSIDE(r, x, y)                                                                                      \
    for (int y = MARGIN; y < (r).height - MARGIN; y++)                                                       \
        for (int x = MARGIN; x < (r).width - MARGIN; x++)

static double bend(raster r, int x, int y, int right, int down)
{
    return AT(r, x - right, y - down) + AT(r, x + right, y + down) - 2 * AT(r, x, y);
}

static double roughness(raster r, int lag)
{
    double sum = 0;
    INSIDE(r, x, y)
    sum += pow(bend(r, x, y, lag, 0), 2) + pow(bend(r, x, y, 0, lag), 2);
    return sqrt(sum);
}

static double crease(raster r)
{
    double sums[FACTOR * FACTOR] = {0}, least = INFINITY, most = 0;
    INSIDE(r, x, y)
    sums[y % FACTOR * FACTOR + x % FACTOR] += fabs(bend(r, x, y, 1, 0) + bend(r, x, y, 0, 1));
    for (int i = 0; i < FACTOR * FACTOR; i++) {
        least = fmin(least, sums[i]);
        most = fmax(most, sums[i]);
    }
    return most / least;
}

static double distance(raster a, raster b)
{
    double sum = 0;
    INSIDE(a, x, y)
    sum += pow(AT(a, x, y) - AT(b, x, y), 2);
    return sqrt(sum);
}

static int pits(raster r)
{
    int count = 0;
    INSIDE(r, x, y)
    {
        int higher = 0;
        for (int i = 0; i < 9; i++)
            higher += AT(r, x + i % 3 - 1, y + i / 3 - 1) > AT(r, x, y);
        count += higher == 8;
    }
    return count;
}

START_TEST(natural_detail_passes_for_real)
{
    static const char *const names[] = {"bigtujunga_30m", "carrizo_2m_southup", "gabilan_1m", "slovenia_1m"};
    const char *path = real_file(text("dem/%s.tif", names[_i % 4]));
    GDALDatasetH dem = open_raster(path);
    int shift = _i / 4 * 3, columns = (GDALGetRasterXSize(dem) - shift) / FACTOR,
        rows = (GDALGetRasterYSize(dem) - shift) / FACTOR;
    raster truth = read_window(GDALGetRasterBand(dem, 1), shift, shift, columns * FACTOR, rows * FACTOR);
    GDALClose(dem);
    assert_runs("gdal_translate -ot Float32 -srcwin %d %d %d %d -outsize %d %d '%s' coarse.tif && "
                "gdal_translate -r cubic -srcwin -0.0625 -0.0625 %d %d -outsize %d %d coarse.tif cubic.tif",
                shift, shift, truth.width, truth.height, columns, rows, path, columns, rows, truth.width,
                truth.height);
    raster dense = read_raster("FFC,FACTOR=8:coarse.tif"), cubic = read_raster("cubic.tif");
    ck_assert_double_eq(AT(dense, 44, 44), AT(truth, 44, 44));
    ck_assert_double_eq_tol(AT(cubic, 44, 44), AT(truth, 44, 44), 1e-3);
    for (int lag = 1; lag <= 4; lag *= 2)
        ck_assert_double_eq_tol(roughness(dense, lag) / roughness(truth, lag), 1.1, 0.4);
    ck_assert_double_le(crease(dense), 1.35);
    ck_assert_double_le(distance(dense, truth), 1.45 * distance(cubic, truth));
    ck_assert_int_le(pits(dense), 3 * pits(truth));
    free(truth.z), free(dense.z), free(cubic.z);
}
END_TEST

START_TEST(an_srtm_tile_keeps_its_sea_and_its_voids)
{
    const char *path = real_file("dem/N43E007.hgt");
    raster source = read_raster(path), dense = read_raster(text("FFC,FACTOR=2:%s", path));
    expect_part_of(dense, 1, 1, 2, read_raster(path));
    INSIDE(dense, x, y)
    {
        bool sea = true;
        for (int i = 0; i < 9; i++)
            sea = sea && AT(source, x / 2 + i % 3 - 1, y / 2 + i / 3 - 1) == 0;
        double z = AT(dense, x, y);
        expect(AT(source, x / 2, y / 2) == -32768 ? z == -32768
               : sea                              ? z == 0
                                                  : z > -100 && z < 3000,
               "%g at %d %d", z, x, y);
    }
    free(source.z), free(dense.z);
}
END_TEST

void add_tests(TCase *tests)
{
    require_real_data();
    tcase_add_loop_test(tests, natural_detail_passes_for_real, 0, 8);
    tcase_add_test(tests, an_srtm_tile_keeps_its_sea_and_its_voids);
}
