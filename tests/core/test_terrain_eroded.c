/* The promises of METHOD=eroded, and of the public interface that all methods share. */
#include "core/terrain_grids.h"

static const char *const GRIDS[] = {"FACTOR=8", "FACTOR=8 ALIGN=extent", "FACTOR=2", "FACTOR=16",
                                    "OUTSIZE=301,277 DETERRACE=2 SEA_LEVEL=470"};

START_TEST(every_window_is_its_part_of_the_whole_whatever_came_before)
{
    grid dem = awkward_hills(_i == 2 ? 70 : _i == 3 ? 18 : 36, _i == 3 ? 17 : 34);
    dem.step_y = _i % 2 ? -30 : -55;
    const char *settings = text("METHOD=eroded %s", GRIDS[_i]);
    raster whole = densify(&dem, settings);
    for (int fresh = 0; fresh < 2; fresh++) {
        fm_terrain *terrain;
        assert_ok(create(&dem, settings, &terrain, &error));
        for (int i = 8 * fresh; i < 8 * fresh + 8; i++) {
            fm_terrain_window window = {fm_hash(1, i) % whole.width, fm_hash(2, i) % whole.height, 1, 1};
            window.width += fm_hash(3, i) % (i % 4 ? whole.width - window.x : 1);
            window.height += fm_hash(4, i) % (i % 5 ? whole.height - window.y : 1);
            expect_part_of(whole, window.x, window.y, render(terrain, window));
        }
        fm_terrain_destroy(terrain);
    }
    free(whole.z);
}
END_TEST

START_TEST(instruction_sets_and_thread_counts_give_the_same_bits)
{
    grid dem = awkward_hills(36, 34);
    raster whole = densify(&dem, "METHOD=eroded FACTOR=8");
    for (fm_terrain_instruction_set set = 0; set < FM_TERRAIN_INSTRUCTION_SETS; set++) {
        fm_terrain *terrain;
        assert_ok(create(&dem, text("METHOD=eroded FACTOR=8 NUM_THREADS=%d", 2 + set), &terrain, &error));
        if (fm_terrain_use(terrain, set))
            expect_part_of(whole, 0, 0,
                           render(terrain, (fm_terrain_window){0, 0, whole.width, whole.height}));
        fm_terrain_destroy(terrain);
    }
    free(whole.z);
}
END_TEST

START_TEST(the_largest_factor_keeps_the_samples)
{
    grid dem = hills(20, 20);
    fm_terrain *terrain;
    assert_ok(create(&dem, "METHOD=eroded FACTOR=1024", &terrain, &error));
    raster first = render(terrain, (fm_terrain_window){512, 512, 9, 9});
    for (int i = 0; i < 20; i += 6) {
        raster pixel = render(terrain, (fm_terrain_window){1024 * i + 512, 1024 * (19 - i) + 512, 1, 1});
        ck_assert_float_eq(*pixel.z, AT(dem, i, 19 - i));
        free(pixel.z);
    }
    expect_part_of(first, 0, 0, render(terrain, (fm_terrain_window){512, 512, 9, 9}));
    fm_terrain_destroy(terrain);
    free(first.z);
}
END_TEST

START_TEST(samples_are_kept_and_voids_keep_their_footprint)
{
    grid dem = awkward_hills(40, 40);
    AT(dem, 12, 30) = 500; /* an island */
    int factor = 2 << _i;
    raster dense = densify(&dem, text("METHOD=eroded FACTOR=%d", factor));
    EACH(dense, x, y)
    {
        double sample = AT(dem, x / factor, y / factor), z = AT(dense, x, y);
        bool on_sample = x % factor == factor / 2 && y % factor == factor / 2;
        expect(isnan(sample) ? z == NODATA
               : on_sample   ? z == sample
                             : z > 380 && z < 620,
               "%g at %d %d", z, x, y);
    }
    free(dense.z);
}
END_TEST

START_TEST(a_plane_stays_a_plane_to_the_edges_and_around_a_hole)
{
    grid dem = _i / 2 ? level_ground(2, 3) : level_ground(25, 19);
    EACH(dem, x, y)
    AT(dem, x, y) = hypot(x - 12, y - 9) < 4 ? NAN : 100 + 3 * x - 7 * y;
    raster dense = densify(&dem, text("METHOD=eroded %s", GRIDS[_i % 2]));
    double start = _i % 2 * 0.5 - 4;
    EACH(dense, x, y)
    expect(AT(dense, x, y) == NODATA ||
               fabs(AT(dense, x, y) - (100 + (3 * (x + start) - 7 * (y + start)) / 8)) < 1e-3,
           "%g at %d %d", AT(dense, x, y), x, y);
    free(dense.z);
}
END_TEST

START_TEST(cliffs_overshoot_by_less_than_a_twentieth)
{
    grid dem = level_ground(40, 40);
    EACH(dem, x, y)
    {
        const bool high[] = {x + 0.3 * y > 24, x > y, hypot(x - 20, y - 19) < 11, hypot(x - 20, y - 19) > 3,
                             x / 9 % 2 == y / 7 % 2};
        AT(dem, x, y) = 100 * high[_i] + 0.3 * fm_gaussian(fm_hash_at(3, x, y));
    }
    raster dense = densify(&dem, "METHOD=eroded FACTOR=4");
    EACH(dense, x, y)
    expect(AT(dense, x, y) > -5 && AT(dense, x, y) < 105, "%g at %d %d", AT(dense, x, y), x, y);
    free(dense.z);
}
END_TEST

START_TEST(narrow_water_stays_level)
{
    int width = 1 + _i % 3;
    grid dem = level_ground(40, 40);
    EACH(dem, x, y)
    {
        int left = 18 + (int)round(4 * sin(y / 9.0)),
            from_water = x < left ? left - x : x - (left + width - 1);
        AT(dem, x, y) =
            from_water > 0 ? round(12 + 25 * from_water + 3 * fm_gaussian(fm_hash_at(4, x, y))) : 12;
    }
    raster dense = densify(&dem, text("METHOD=eroded FACTOR=8 DETERRACE=%d", _i / 3));
    int level = 0;
    EACH(((fm_terrain_window){.width = 39 * 8, .height = 39 * 8}), x, y)
    {
        bool between_water = AT(dem, x / 8, y / 8) == 12 && AT(dem, (x + 7) / 8, y / 8) == 12 &&
                             AT(dem, x / 8, (y + 7) / 8) == 12 && AT(dem, (x + 7) / 8, (y + 7) / 8) == 12;
        float z = AT(dense, x + 4, y + 4);
        expect(between_water ? z == 12 : z >= 12, "%g at %d %d", z, x, y);
        level += between_water;
    }
    ck_assert_int_gt(level, 200);
    free(dense.z);
}
END_TEST

static double power_of(raster r)
{
    double sum = 0;
    EACH(r, x, y)
    sum += AT(r, x, y) * AT(r, x, y);
    return sum;
}

static double fine_power_of(raster r)
{
    double sum = 0;
    for (int i = 1; i + 1 < r.width * r.height; i++)
        sum += pow(r.z[i - 1] + r.z[i + 1] - 2 * r.z[i], 2);
    return sum;
}

START_TEST(the_options_and_their_maps_steer_the_detail)
{
    grid dem = hills(30, 30);
    const char *common = "METHOD=eroded FACTOR=8 PART=detail DIMENSION=1.8";
    raster usual = densify(&dem, common), doubled = densify(&dem, text("%s ROUGHNESS=2", common));
    raster gritty = densify(&dem, text("%s DIMENSION=2.5", common)),
           reseeded = densify(&dem, text("%s SEED=2", common));
    ck_assert_double_eq_tol(power_of(doubled), 4 * power_of(usual), 1e-3);
    ck_assert_double_gt(fine_power_of(gritty), 2 * fine_power_of(usual));
    EACH(usual, x, y)
    AT(reseeded, x, y) -= AT(usual, x, y);
    ck_assert_double_gt(power_of(reseeded), 0.1 * power_of(usual));
    EACH(dem, x, y)
    dem.map[y * dem.width + x] = 2;
    expect_part_of(doubled, 0, 0, densify(&dem, text("%s ROUGHNESS_MAP=given", common)));
    EACH(dem, x, y)
    dem.map[y * dem.width + x] = 2.5;
    expect_part_of(gritty, 0, 0, densify(&dem, text("%s DIMENSION_MAP=given", common)));
    free(usual.z), free(doubled.z), free(gritty.z), free(reseeded.z);
}
END_TEST

START_TEST(the_smooth_part_invents_nothing)
{
    grid dem = hills(30, 30);
    raster smooth = densify(&dem, "METHOD=eroded PART=smooth");
    expect_part_of(smooth, 0, 0, densify(&dem, "METHOD=eroded PART=smooth SEED=5 DIMENSION=2.9"));
    expect_part_of(smooth, 0, 0, densify(&dem, "METHOD=eroded ROUGHNESS=0"));
    free(smooth.z);
}
END_TEST

START_TEST(sources_one_cell_wide_work)
{
    grid dot = hills(1, 1), line = hills(1, 9);
    raster from_dot = densify(&dot, text("METHOD=eroded %s", GRIDS[_i])),
           from_line = densify(&line, "METHOD=eroded");
    EACH(from_dot, x, y)
    ck_assert_float_eq(AT(from_dot, x, y), (float)*dot.z);
    EACH(from_line, x, y)
    ck_assert_double_eq_tol(AT(from_line, x, y), line.z[y / 4], 30);
    free(from_dot.z), free(from_line.z);
}
END_TEST

/* A render that fails must leave the terrain fit for the next. */
static fm_status create_and_render(void *dem)
{
    static float pixels[2][20 * 20];
    fm_terrain *terrain;
    FM_TRY(create(dem, "METHOD=eroded OUTSIZE=20,20 NUM_THREADS=2 DIMENSION_MAP=given DETERRACE=YES",
                  &terrain, NULL));
    fm_terrain_canvas canvas = {sizeof canvas, pixels[0], 20 * sizeof(float), false, NODATA};
    fm_status status = fm_terrain_render(terrain, 0, (fm_terrain_window){0, 0, 20, 20}, &canvas, NULL);
    if (status != FM_OK)
        assert_ok(fm_terrain_render(terrain, 0, (fm_terrain_window){0, 0, 20, 20}, &canvas, &error));
    for (int i = 0; i < 20 * 20; i++) {
        expect(pixels[1][i] == 0 || pixels[1][i] == pixels[0][i], "at %d", i);
        pixels[1][i] = pixels[0][i];
    }
    fm_terrain_destroy(terrain);
    return status;
}

START_TEST(any_allocation_may_fail)
{
    grid dem = hills(6, 6);
    fail_each_allocation(create_and_render, &dem);
}
END_TEST

START_TEST(a_callers_mistakes_are_errors)
{
    grid dem = hills(10, 10);
    fm_terrain *terrain;
    fm_options *options;
    fm_error message;
    assert_ok(fm_terrain_options_create(&options, &error));
    ck_assert_int_eq(fm_terrain_create(options, &(fm_terrain_source){.width = 1}, &terrain, &message),
                     FM_BAD_INPUT);
    assert_contains(message.message, "sizeof(fm_terrain_source)");
    ck_assert_ptr_null(terrain);
    fm_options_destroy(options);
    assert_ok(create(&dem, "FACTOR=4", &terrain, &error));
    float pixels[4];
    fm_terrain_canvas canvas = {sizeof canvas, pixels, 2 * sizeof(float), false, NODATA};
    assert_ok(fm_terrain_render(terrain, 2, (fm_terrain_window){8, 8, 2, 2}, &canvas, &error));
    ck_assert_int_eq(fm_terrain_render(terrain, 2, (fm_terrain_window){9, 8, 2, 2}, &canvas, NULL),
                     FM_BAD_INPUT);
    ck_assert_int_eq(fm_terrain_render(terrain, -1, (fm_terrain_window){0, 0, 2, 2}, &canvas, NULL),
                     FM_BAD_INPUT);
    fm_terrain_destroy(terrain);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_window_is_its_part_of_the_whole_whatever_came_before, 0, 5);
    tcase_add_test(tests, instruction_sets_and_thread_counts_give_the_same_bits);
    tcase_add_test(tests, the_largest_factor_keeps_the_samples);
    tcase_add_loop_test(tests, samples_are_kept_and_voids_keep_their_footprint, 0, 3);
    tcase_add_loop_test(tests, a_plane_stays_a_plane_to_the_edges_and_around_a_hole, 0, 4);
    tcase_add_loop_test(tests, cliffs_overshoot_by_less_than_a_twentieth, 0, 5);
    tcase_add_loop_test(tests, narrow_water_stays_level, 0, 6);
    tcase_add_test(tests, the_options_and_their_maps_steer_the_detail);
    tcase_add_test(tests, the_smooth_part_invents_nothing);
    tcase_add_loop_test(tests, sources_one_cell_wide_work, 0, 2);
    tcase_add_test(tests, any_allocation_may_fail);
    tcase_add_test(tests, a_callers_mistakes_are_errors);
}
