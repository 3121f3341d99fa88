/* Scree: shading, strings down the gullies, and clearances. */
#include "drivers/raster_maps.h"

/* A ridge that runs north, with slopes of 35 degrees. */
static double ridge(double x, double y)
{
    (void)y;
    return 3000 - 0.7 * fabs(x - 1000);
}

/* A slope that falls to the south, with a gully every 250 m that starts at x = 125. */
static double gullied(double x, double y)
{
    return 0.5 * y + 12 * cos(x * 2 * acos(-1) / 250);
}

static bool is_in_string(OGRFeatureH stone)
{
    return !strcmp(text_of(stone, "part"), "gully");
}

static double mean_size_between(features all, double west, double east)
{
    double sum = 0;
    for (int i = 0; i < all.count; i++)
        sum +=
            place_of(all.at[i]).x >= west && place_of(all.at[i]).x < east ? number_of(all.at[i], "size") : 0;
    return sum / count_between(all, west, east);
}

START_TEST(stones_are_larger_and_denser_in_the_shade)
{
    features all =
        read_pattern("scree", make_square(),
                     text("SCALE=50000 DEM=%s %s", make_raster("dem.tif", ridge), _i ? "AZIMUTH=100" : ""));
    double lit = _i ? 1050 : 50, shaded = _i ? 50 : 1050;
    ck_assert_double_gt(count_between(all, shaded, shaded + 900), 2 * count_between(all, lit, lit + 900));
    ck_assert_double_gt(mean_size_between(all, shaded, shaded + 900),
                        1.35 * mean_size_between(all, lit, lit + 900));
    for (int i = 0; i < all.count; i++) {
        int corners = OGR_G_GetPointCount(OGR_G_GetGeometryRef(shape_of(all.at[i]), 0)) - 1;
        expect(!is_in_string(all.at[i]), "a plane slope has a string");
        expect(corners >= 4 && corners <= 6 && (i % 20 || OGR_G_IsValid(shape_of(all.at[i]))),
               "stone %d is no polygon of 4 to 6 corners", i);
        expect(!i || OGR_G_Area(shape_of(all.at[i])) != OGR_G_Area(shape_of(all.at[i - 1])),
               "two stones are alike");
    }
    ck_assert_int_eq(warning_count(), 0);
}
END_TEST

static void check_gap(OGRFeatureH a, OGRFeatureH b, double distance)
{
    expect(OGR_G_Distance(shape_of(a), shape_of(b)) >= distance, "two stones are too close");
}

START_TEST(strings_run_down_the_gullies_and_all_keeps_clear_in_any_window)
{
    const char *path = make_polygon("EPSG:32633", "LINESTRING(499900 5000700,502100 5001300)");
    OGRLayerH layer = open_pattern(
        "scree", make_square(),
        text("SCALE=40000 DEM=%s AVOID=%s AVOID_DISTANCE=15m", make_raster("dem.tif", gullied), path));
    features all = read_layer(layer);
    OGRGeometryH line = geometry_of("LINESTRING(499900 5000700,502100 5001300)");
    int in_gully[8] = {0}, growing = 0, steps = 0;
    for (int i = 0; i < all.count; i++) {
        fm_point at = place_of(all.at[i]);
        expect(fabs(at.y - 1000) > 400 || OGR_G_Distance(shape_of(all.at[i]), line) >= 15,
               "stone %d is on the path", i);
        if (!is_in_string(all.at[i]))
            continue;
        expect(fabs(remainder(at.x - 125, 250)) < 62, "a string lies on a ridge, at %g", at.x);
        in_gully[(int)(at.x / 250)]++;
        fm_point before = place_of(all.at[i ? i - 1 : 0]);
        if (i && is_in_string(all.at[i - 1]) && hypot(at.x - before.x, at.y - before.y) < 25)
            steps++,
                growing += at.y < before.y && number_of(all.at[i], "size") > number_of(all.at[i - 1], "size");
    }
    for (int i = 0; i < 8; i++)
        ck_assert_int_gt(in_gully[i], 50);
    ck_assert_int_gt(growing, 0.9 * steps);
    /* The gap is 0.17 of SIZE, which is 10.4 m here. */
    for_near_pairs(all, 1.76, check_gap);
    assert_windows_are_exact(layer, all);
}
END_TEST

static double western_half(double x, double y)
{
    return x < 1000 ? ridge(x, y) : NO_VALUE;
}

START_TEST(without_heights_the_stones_are_plain)
{
    const char *source = make_square();
    features plain = read_pattern("scree", source, "SCALE=50000 PRESET=scree");
    ck_assert_double_eq_tol(count_between(plain, 0, 1000), plain.count / 2.0, 0.02 * plain.count);
    features half =
        read_pattern("scree", source, text("SCALE=50000 DEM=%s", make_raster("dem.tif", western_half)));
    ck_assert_int_eq(count_between(half, 1100, SIDE), count_between(plain, 1100, SIDE));
    assert_contains(warnings(), "DEM has no heights under some of the polygons");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, stones_are_larger_and_denser_in_the_shade, 0, 2);
    tcase_add_test(tests, strings_run_down_the_gullies_and_all_keeps_clear_in_any_window);
    tcase_add_test(tests, without_heights_the_stones_are_plain);
}
