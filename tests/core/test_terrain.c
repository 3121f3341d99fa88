/* The promises of natural and classic. Loops run over both methods, and often both alignments. */
#include "core/terrain_grids.h"

static const char *const MODES[] = {"METHOD=natural", "METHOD=classic", "METHOD=natural ALIGN=extent",
                                    "METHOD=classic ALIGN=extent"};

START_TEST(every_window_is_its_part_of_the_whole)
{
    grid dem = awkward_hills(_i / 4 ? 70 : 40, 45);
    const char *settings = text("%s FACTOR=%d", MODES[_i % 4], _i / 4 ? 4 : 16);
    raster whole = densify(&dem, settings);
    fm_terrain *terrain;
    assert_ok(create(&dem, settings, &terrain, &error));
    for (int i = 0; i < 60; i++) {
        fm_terrain_window window = {fm_hash(1, i) % whole.width, fm_hash(2, i) % whole.height, 1, 1};
        window.width += fm_hash(3, i) % (i % 3 ? whole.width - window.x : 1);
        window.height += fm_hash(4, i) % (i % 5 ? whole.height - window.y : 1);
        expect_part_of(whole, window.x, window.y, render(terrain, window));
    }
    fm_terrain_destroy(terrain);
    free(whole.z);
}
END_TEST

START_TEST(instruction_sets_and_thread_counts_give_the_same_bits)
{
    grid dem = _i / 4 ? hills(80, 70) : awkward_hills(80, 70);
    raster whole = densify(&dem, text("%s FACTOR=8", MODES[_i % 4]));
    for (fm_terrain_instruction_set set = 0; set < FM_TERRAIN_INSTRUCTION_SETS; set++) {
        fm_terrain *terrain;
        assert_ok(
            create(&dem, text("%s FACTOR=8 NUM_THREADS=%d", MODES[_i % 4], 2 + 2 * set), &terrain, &error));
        if (fm_terrain_use(terrain, set))
            expect_part_of(whole, 0, 0,
                           render(terrain, (fm_terrain_window){0, 0, whole.width, whole.height}));
        else
            ck_assert_int_ne(set, FM_TERRAIN_PORTABLE);
        fm_terrain_destroy(terrain);
    }
    free(whole.z);
}
END_TEST

/* Stored VRTs must give tomorrow what they gave today. */
START_TEST(the_detail_never_changes)
{
    static const float recorded[2][3] = {{-0.55685f, 0.88789f, -0.27099f}, {2.03221f, 2.90209f, 4.02082f}};
    grid dem = hills(30, 30);
    raster detail = densify(&dem, text("%s FACTOR=8 DIMENSION=2.2 PART=detail", MODES[_i]));
    for (int i = 0; i < 3; i++)
        ck_assert_float_eq_tol(AT(detail, 41 + 50 * i, 63 + 31 * i), recorded[_i][i], 1e-4f);
    free(detail.z);
}
END_TEST

START_TEST(each_factor_is_every_second_pixel_of_the_next)
{
    grid dem = awkward_hills(34, 38);
    AT(dem, 3, 3) = -0.0;
    raster coarse = {dem.width, dem.height, malloc(sizeof(float) * MOST_CELLS)};
    EACH(dem, x, y)
    AT(coarse, x, y) = isnan(AT(dem, x, y)) ? NODATA : (float)AT(dem, x, y);
    for (int factor = 2; factor <= 32; factor *= 2) {
        raster fine = densify(&dem, text("%s FACTOR=%d", MODES[_i], factor));
        int shift = factor == 2; /* the samples themselves */
        EACH(coarse, x, y)
        {
            float value = AT(fine, 2 * x + shift, 2 * y + shift);
            expect(value == AT(coarse, x, y) && !signbit(value) == !signbit(AT(coarse, x, y)),
                   "factor %d at %d %d", factor, x, y);
        }
        free(coarse.z);
        coarse = fine;
    }
    free(coarse.z);
}
END_TEST

START_TEST(the_largest_factor_holds_the_smaller_ones)
{
    grid dem = hills(20, 20);
    raster coarse = densify(&dem, text("%s FACTOR=8", MODES[_i]));
    fm_terrain *terrain;
    assert_ok(create(&dem, text("%s FACTOR=1024", MODES[_i]), &terrain, &error));
    raster fine = render(terrain, (fm_terrain_window){128 * 70, 128 * 50, 700, 700});
    for (int i = 0; i < 6; i++)
        ck_assert_float_eq(AT(fine, 128 * i, 128 * i), AT(coarse, 70 + i, 50 + i));
    fm_terrain_destroy(terrain);
    free(coarse.z);
    free(fine.z);
}
END_TEST

START_TEST(extent_pixels_lie_between_those_of_twice_the_factor)
{
    grid dem = awkward_hills(40, 40);
    raster extent = densify(&dem, text("%s FACTOR=8 ALIGN=extent", MODES[_i]));
    raster samples = densify(&dem, text("%s FACTOR=16", MODES[_i]));
    EACH(extent, x, y)
    expect(AT(extent, x, y) == AT(samples, 2 * x + 1, 2 * y + 1), "at %d %d", x, y);
    free(extent.z);
    free(samples.z);
}
END_TEST

START_TEST(a_plane_stays_a_plane_to_the_edges_and_around_a_hole)
{
    grid dem = _i / 2 ? level_ground(2, 3) : level_ground(25, 19);
    EACH(dem, x, y)
    AT(dem, x, y) = hypot(x - 12, y - 9) < 4 ? NAN : 100 + 3 * x - 7 * y;
    raster dense = densify(&dem, text("%s FACTOR=8", MODES[_i % 2 * 2]));
    double start = _i % 2 * 0.5 - 4;
    EACH(dense, x, y)
    expect(AT(dense, x, y) == NODATA ||
               fabs(AT(dense, x, y) - (100 + (3 * (x + start) - 7 * (y + start)) / 8)) < 1e-4,
           "at %d %d", x, y);
    free(dense.z);
}
END_TEST

START_TEST(a_crop_agrees_with_the_whole_past_ten_cells)
{
    enum { LEFT = 3, TOP = 8, SIDE = 41, MARGIN = 10 * 4 };
    grid dem = awkward_hills(60, 60), crop = level_ground(SIDE, SIDE);
    crop.west += 30 * LEFT;
    crop.north -= 30 * TOP;
    EACH(crop, x, y)
    AT(crop, x, y) = AT(dem, LEFT + x, TOP + y);
    const char *settings = text("%s DIMENSION=2.1", MODES[_i]);
    raster whole = densify(&dem, settings);
    fm_terrain *terrain;
    assert_ok(create(&crop, settings, &terrain, &error));
    expect_part_of(
        whole, 4 * LEFT + MARGIN, 4 * TOP + MARGIN,
        render(terrain, (fm_terrain_window){MARGIN, MARGIN, 4 * SIDE - 2 * MARGIN, 4 * SIDE - 2 * MARGIN}));
    fm_terrain_destroy(terrain);
    free(whole.z);
}
END_TEST

START_TEST(a_south_up_copy_gets_the_same_ground)
{
    grid dem = hills(30, 30), flipped = dem;
    flipped.north -= 30 * dem.height;
    flipped.step_y = 30;
    EACH(dem, x, y)
    AT(flipped, x, y) = AT(dem, x, dem.height - 1 - y);
    const char *settings = text("%s DIMENSION=2.1", MODES[2 + _i]);
    raster north_up = densify(&dem, settings), south_up = densify(&flipped, settings);
    EACH(north_up, x, y)
    expect(fabsf(AT(north_up, x, y) - AT(south_up, x, north_up.height - 1 - y)) < 1e-3f, "at %d %d", x, y);
    free(north_up.z);
    free(south_up.z);
}
END_TEST

START_TEST(voids_keep_their_footprint_and_never_leak)
{
    grid dem = awkward_hills(40, 40);
    AT(dem, 30, 30) = INFINITY;
    AT(dem, 33, 30) = -FLT_MAX;
    AT(dem, 12, 30) = 500; /* an island */
    raster dense = densify(&dem, text("%s FACTOR=8", MODES[_i]));
    EACH(dense, x, y)
    {
        float z = AT(dense, x, y);
        expect(fm_terrain_is_height(AT(dem, x / 8, y / 8)) ? z > 350 && z < 650 : z == NODATA, "%g at %d %d",
               z, x, y);
    }
    free(dense.z);
}
END_TEST

START_TEST(no_height_is_taken_for_nodata)
{
    grid dem = level_ground(2, 2);
    EACH(dem, x, y)
    AT(dem, x, y) = NODATA - 1 + 2 * x;
    raster dense = densify(&dem, "FACTOR=2");
    ck_assert_float_eq_tol(AT(dense, 2, 1), NODATA, 0.02f);
    ck_assert(fabsf(AT(dense, 2, 1) - NODATA) > 4 * FLT_EPSILON * -NODATA);
    free(dense.z);
}
END_TEST

START_TEST(water_stays_level_below_a_cliff)
{
    grid dem = hills(30, 30);
    EACH(dem, x, y)
    AT(dem, x, y) = x < 9 + y / 4 ? 12.25 : AT(dem, x, y);
    raster dense = densify(&dem, text("%s FACTOR=8 ROUGHNESS=5", MODES[2 * _i]));
    EACH(dense, x, y)
    expect(x / 8 + 1 >= 9 + (y / 8 - 1) / 4 || AT(dense, x, y) == 12.25f, "at %d %d", x, y);
    free(dense.z);
}
END_TEST

START_TEST(roughness_scales_and_inverts_the_detail)
{
    grid dem = hills(20, 20);
    raster plain = densify(&dem, text("%s ROUGHNESS=0", MODES[_i])), usual = densify(&dem, MODES[_i]);
    raster inverted = densify(&dem, text("%s ROUGHNESS=-2", MODES[_i]));
    raster reseeded = densify(&dem, text("%s SEED=2", MODES[_i]));
    double power = 0, shared = 0;
    EACH(plain, x, y)
    {
        double detail = AT(usual, x, y) - AT(plain, x, y);
        expect(fabs(AT(inverted, x, y) - AT(plain, x, y) + 2 * detail) < 1e-3, "at %d %d", x, y);
        power += detail * detail;
        shared += detail * (AT(reseeded, x, y) - AT(plain, x, y));
    }
    ck_assert_double_gt(power / (plain.width * plain.height), 0.1);
    ck_assert_double_lt(fabs(shared), 0.15 * power);
    free(plain.z), free(usual.z), free(inverted.z), free(reseeded.z);
}
END_TEST

START_TEST(maps_act_like_their_options_place_by_place)
{
    static const struct {
        const char *option;
        double west, otherwise;
    } cases[] = {{"ROUGHNESS", 0.5, 1}, {"DIMENSION", 2.6, 2.1}};
    grid dem = hills(20, 20);
    EACH(dem, x, y)
    dem.map[y * dem.width + x] = x < 10 ? cases[_i / 2].west : NAN;
    const char *common = text("%s DIMENSION=2.1 %s", MODES[_i % 2], cases[_i / 2].option);
    raster mapped = densify(&dem, text("%s_MAP=given", common));
    raster west = densify(&dem, text("%s=%s", common, fm_number_text(cases[_i / 2].west).text));
    raster east = densify(&dem, text("%s=%s", common, fm_number_text(cases[_i / 2].otherwise).text));
    EACH(mapped, x, y)
    expect((x > 38 && x < 42) || AT(mapped, x, y) == AT(*(x < 40 ? &west : &east), x, y), "at %d %d", x, y);
    free(mapped.z), free(west.z), free(east.z);
}
END_TEST

START_TEST(classic_takes_corner_means_and_three_on_the_edge)
{
    grid dem = hills(3, 3);
    raster dense = densify(&dem, "METHOD=classic ROUGHNESS=0 FACTOR=2");
    double upper = (AT(dem, 0, 0) + AT(dem, 1, 0) + AT(dem, 0, 1) + AT(dem, 1, 1)) / 4;
    double lower = (AT(dem, 0, 2) + AT(dem, 1, 2) + AT(dem, 0, 1) + AT(dem, 1, 1)) / 4;
    ck_assert_double_eq_tol(AT(dense, 2, 2), upper, 1e-4);
    ck_assert_double_eq_tol(AT(dense, 2, 3), (upper + lower + AT(dem, 0, 1) + AT(dem, 1, 1)) / 4, 1e-4);
    ck_assert_double_eq_tol(AT(dense, 2, 1), (upper + AT(dem, 0, 0) + AT(dem, 1, 0)) / 3, 1e-4);
    free(dense.z);
}
END_TEST

START_TEST(classic_displaces_by_a_cut_off_gaussian_times_the_distance_in_metres)
{
    grid dem = level_ground(80, 80);
    raster dense = densify(&dem, "METHOD=classic DIMENSION=2.2 FACTOR=2");
    double sigma = pow(30 / sqrt(2), 0.8), squares = 0, largest = 0;
    EACH(dem, x, y)
    {
        squares += pow(AT(dense, 2 * x, 2 * y) / sigma, 2);
        largest = fmax(largest, fabs(AT(dense, 2 * x, 2 * y) / sigma));
    }
    ck_assert_double_eq_tol(sqrt(squares / MOST_CELLS), 0.987, 0.03);
    ck_assert(largest > 2.8 && largest <= 3);
    free(dense.z);
}
END_TEST

/* The root mean square of second differences at a lag, at every position. */
static double second_differences(raster r, int lag)
{
    double sum = 0;
    for (int y = 0; y < r.height; y++)
        for (int x = lag; x < r.width - lag; x++)
            sum += pow(AT(r, x - lag, y) + AT(r, x + lag, y) - 2.0 * AT(r, x, y), 2);
    return sqrt(sum / r.height / (r.width - 2 * lag));
}

START_TEST(the_dimension_is_recovered_from_a_classic_surface)
{
    double dimension = (double[]){2.05, 2.2, 2.4, 2.8}[_i];
    grid dem = level_ground(4, 4);
    raster dense =
        densify(&dem, text("METHOD=classic FACTOR=256 DIMENSION=%s", fm_number_text(dimension).text));
    double exponent = log2(second_differences(dense, 32) / second_differences(dense, 8)) / 2;
    ck_assert_double_eq_tol(3 - exponent, dimension, 0.08);
    free(dense.z);
}
END_TEST

START_TEST(the_fitted_dimension_follows_the_ground_and_reproduces_the_output)
{
    double dimension = _i ? 2.6 : 2.1;
    grid seed = hills(5, 5), dem = level_ground(80, 80);
    raster made = densify(&seed, text("PART=noise FACTOR=16 DIMENSION=%s", fm_number_text(dimension).text));
    EACH(dem, x, y)
    AT(dem, x, y) = AT(made, x, y);
    fm_terrain *terrain;
    assert_ok(create(&dem, "FACTOR=2", &terrain, &error));
    double fitted = fm_terrain_describe(terrain)->dimension;
    ck_assert_double_eq_tol(fitted, dimension - 0.23, 0.12); /* the detail is meant to be smoother */
    raster again = densify(&dem, text("FACTOR=2 DIMENSION=%s", fm_number_text(fitted).text));
    expect_part_of(again, 0, 0, render(terrain, (fm_terrain_window){0, 0, 160, 160}));
    fm_terrain_destroy(terrain);
    free(made.z), free(again.z);
}
END_TEST

START_TEST(the_noise_has_no_pattern_along_rows_or_columns)
{
    grid dem = level_ground(80, 80);
    EACH(dem, x, y)
    AT(dem, x, y) = x;
    raster noise = densify(&dem, "PART=noise FACTOR=2");
    for (int lag = 1; lag <= 16; lag++) {
        double power = 0, across = 0, down = 0;
        EACH(((fm_terrain_window){.width = 64, .height = 64}), x, y)
        {
            double here = AT(noise, 2 * x, 2 * y); /* a centre: one displacement and nothing else */
            power += here * here;
            across += here * AT(noise, 2 * (x + lag), 2 * y);
            down += here * AT(noise, 2 * x, 2 * (y + lag));
        }
        ck_assert(fabs(across) < 0.06 * power && fabs(down) < 0.06 * power);
    }
    free(noise.z);
}
END_TEST

START_TEST(sources_one_cell_wide_work)
{
    grid dot = hills(1, 1), line = hills(1, 9);
    raster from_dot = densify(&dot, text("%s ROUGHNESS=0", MODES[_i])), from_line = densify(&line, MODES[_i]);
    EACH(from_dot, x, y)
    ck_assert_float_eq(AT(from_dot, x, y), (float)*dot.z);
    EACH(from_line, x, y)
    ck_assert_double_eq_tol(AT(from_line, x, y), line.z[y / 4], 60);
    free(from_dot.z), free(from_line.z);
}
END_TEST

static fm_status create_and_render(void *dem)
{
    static float pixels[320 * 320];
    fm_terrain *terrain;
    FM_TRY(create(dem, "FACTOR=8 NUM_THREADS=2 ROUGHNESS_MAP=given", &terrain, NULL));
    fm_status status = fm_terrain_render(
        terrain, 0, (fm_terrain_window){0, 0, 320, 320},
        &(fm_terrain_canvas){sizeof(fm_terrain_canvas), pixels, 320 * sizeof(float), false, NODATA}, NULL);
    fm_terrain_destroy(terrain);
    return status;
}

START_TEST(any_allocation_may_fail)
{
    grid dem = hills(40, 40);
    fail_each_allocation(create_and_render, &dem);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_window_is_its_part_of_the_whole, 0, 8);
    tcase_add_loop_test(tests, instruction_sets_and_thread_counts_give_the_same_bits, 0, 8);
    tcase_add_loop_test(tests, the_detail_never_changes, 0, 2);
    tcase_add_loop_test(tests, each_factor_is_every_second_pixel_of_the_next, 0, 2);
    tcase_add_loop_test(tests, the_largest_factor_holds_the_smaller_ones, 0, 2);
    tcase_add_loop_test(tests, extent_pixels_lie_between_those_of_twice_the_factor, 0, 2);
    tcase_add_loop_test(tests, a_plane_stays_a_plane_to_the_edges_and_around_a_hole, 0, 4);
    tcase_add_loop_test(tests, a_crop_agrees_with_the_whole_past_ten_cells, 0, 4);
    tcase_add_loop_test(tests, a_south_up_copy_gets_the_same_ground, 0, 2);
    tcase_add_loop_test(tests, voids_keep_their_footprint_and_never_leak, 0, 4);
    tcase_add_test(tests, no_height_is_taken_for_nodata);
    tcase_add_loop_test(tests, water_stays_level_below_a_cliff, 0, 2);
    tcase_add_loop_test(tests, roughness_scales_and_inverts_the_detail, 0, 2);
    tcase_add_loop_test(tests, maps_act_like_their_options_place_by_place, 0, 4);
    tcase_add_test(tests, classic_takes_corner_means_and_three_on_the_edge);
    tcase_add_test(tests, classic_displaces_by_a_cut_off_gaussian_times_the_distance_in_metres);
    tcase_add_loop_test(tests, the_dimension_is_recovered_from_a_classic_surface, 0, 4);
    tcase_add_loop_test(tests, the_fitted_dimension_follows_the_ground_and_reproduces_the_output, 0, 2);
    tcase_add_test(tests, the_noise_has_no_pattern_along_rows_or_columns);
    tcase_add_loop_test(tests, sources_one_cell_wide_work, 0, 4);
    tcase_add_test(tests, any_allocation_may_fail);
}
