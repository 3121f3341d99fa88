/* The public API: its failures, and being cancelled. */
#include "base/array.h"
#include "geometry/wkb.h"
#include "options/options.h"
#include "support/layers.h"

typedef struct {
    unsigned char bytes[1024];
    size_t size;
} wkb;

static wkb wkb_of(const char *wkt, OGRwkbByteOrder order)
{
    OGRGeometryH geometry = geometry_of(wkt);
    wkb out = {.size = OGR_G_WkbSize(geometry)};
    OGR_G_ExportToIsoWkb(geometry, order, out.bytes);
    return out;
}

typedef struct {
    const char *pattern, *crs, *settings[6];
} job;

static const job jobs[] = {
    {"marsh",
     "+proj=longlat +ellps=WGS84",
     {"PRESET=swamp", "SPACING=@gap km", "MAP_CRS=+proj=merc +ellps=WGS84", "SCALE=9e6"}},
    {"crossbed", "+proj=longlat +ellps=WGS84", {"SPACING=20km", "GEOMETRY=polygons"}},
    {"crossbed", NULL, {"SPACING=0.1m", "METHOD=troughs", "GEOMETRY=joints"}},
    {"points", NULL, {"SPACING=0.1m", "SYMBOLS=tree,own", "GEOMETRY=shapes", "DISTRIBUTION=poisson"}},
    {"points", NULL, {"SPACING=0.1m"}},
    {"points", NULL, {"COUNT=9", "SIZE=0.01m"}},
    {"pack", NULL, {"COUNT=12", "SYMBOLS=own,circle", "PERIODIC=YES", "GEOMETRY=shapes"}},
    {"courses", NULL, {"SPACING=0.1m", "COURSES=line joint,wave ticked dot"}},
    {"scree", NULL, {"SIZE=0.08m"}},
    {"points", NULL, {"GROUPS=gap", "DOT_VALUE=0.2", "SIZE=0.3m"}},
    {"fill", NULL, {"PRESET=reed_marsh", "SCALE=100", "GEOMETRY=polygons"}},
};

typedef struct {
    const job *job;
    wkb polygon, obstacle;
    int polls_left, marks;
} trial;

static fm_status deliver(void *user, fm_box *box, fm_surroundings *into, fm_error *error)
{
    (void)box;
    const trial *t = user;
    return fm_surroundings_add(into, t->obstacle.bytes, t->obstacle.size, error);
}

static bool is_cancelled(void *user)
{
    return ((trial *)user)->polls_left-- == 0;
}

static fm_status read_marks(trial *t, fm_options *options, fm_pattern **pattern)
{
    const double gap = 9;
    const fm_feature feature = {t->polygon.bytes, t->polygon.size, &gap};
    const fm_host host = {.user = t, .cancelled = is_cancelled, .surroundings = deliver};
    double estimate;
    FM_TRY(fm_options_set_all(options, t->job->settings, NULL));
    FM_TRY(fm_options_add_symbol(options, "own", t->obstacle.bytes, t->obstacle.size, NULL));
    FM_TRY(fm_pattern_create(options, t->job->crs, &host, pattern, NULL));
    FM_TRY(fm_pattern_estimate(*pattern, &feature, NULL, &estimate, NULL));
    FM_TRY(fm_pattern_begin(*pattern, &feature, NULL, NULL));
    t->marks = -1;
    for (const fm_mark *mark = NULL; t->marks < 0 || mark; t->marks++)
        FM_TRY(fm_pattern_next(*pattern, &mark, NULL));
    return FM_OK;
}

static fm_status work(void *argument)
{
    trial *t = argument;
    fm_options *options;
    fm_pattern *pattern = NULL;
    FM_TRY(fm_options_create(t->job->pattern, &options, NULL));
    fm_status status = read_marks(t, options, &pattern);
    fm_pattern_destroy(pattern);
    fm_options_destroy(options);
    return status;
}

static trial trial_of(const job *of, int polls)
{
    return (trial){
        of, wkb_of(rectangle(0, 0, 2, 1), wkbNDR),
        wkb_of("GEOMETRYCOLLECTION(POLYGON((1 0.4,1.2 0.4,1 0.6,1 0.4)),LINESTRING(0.9 0.3,1.2 0.7))",
               wkbXDR),
        polls, 0};
}

START_TEST(any_allocation_may_fail)
{
    trial t = trial_of(&jobs[_i], -1);
    fail_each_allocation(work, &t);
    ck_assert_int_gt(t.marks, 5);
}
END_TEST

START_TEST(work_can_be_cancelled)
{
    trial t = trial_of(&jobs[_i], 0);
    ck_assert_int_eq(work(&t), FM_CANCELLED);
}
END_TEST

START_TEST(lengths_on_the_map_need_a_scale)
{
    static const char *const names[] = {"marsh", "crossbed", "points", "pack"};
    fm_options *options;
    fm_pattern *pattern;
    fm_error cause;
    assert_ok(fm_options_create(names[_i], &options, &error));
    ck_assert_int_eq(fm_pattern_create(options, NULL, NULL, &pattern, &cause), FM_BAD_OPTION);
    ck_assert_ptr_null(pattern);
    assert_contains(cause.message, "SCALE");
    fm_options_destroy(options);
}
END_TEST

START_TEST(cut_off_wkb_is_an_error)
{
    wkb whole =
        wkb_of("MULTIPOLYGON Z(((0 0 1,4 0 1,4 4 1,0 0 1),(2 1 1,3 1 1,3 2 1,2 1 1)))", _i ? wkbXDR : wkbNDR);
    fm_shape shape = {.kind = FM_POLYGONS};
    assert_ok(fm_shape_read_wkb(&shape, whole.bytes, whole.size, &error));
    ck_assert_double_eq(fm_geometry_area(fm_shape_view(&shape)), 7.5);
    for (size_t size = 1; size < whole.size; size++)
        ck_assert_int_eq(fm_shape_read_wkb(&shape, whole.bytes, size, NULL), FM_BAD_INPUT);
    fm_shape_free(&shape);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, any_allocation_may_fail, 0, FM_COUNT_OF(jobs));
    tcase_add_loop_test(tests, work_can_be_cancelled, 0, FM_COUNT_OF(jobs));
    tcase_add_loop_test(tests, lengths_on_the_map_need_a_scale, 0, 4);
    tcase_add_loop_test(tests, cut_off_wkb_is_an_error, 0, 2);
}
