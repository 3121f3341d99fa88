/* Lithology, bedding and tiled packing survive the failure of any allocation. */
#include "base/array.h"
#include "fractmap_marks.h"
#include "support/layers.h"

static const char *const SETTINGS[][5] = {{"fill", "LITHOLOGY=cherty limestone", "FOLLOW=bed"},
                                          {"crossbed", "MARKS=dot shell", "FOLLOW=bed", "GUIDES=lines"},
                                          {"marsh", "ANGLE=auto", "FOLLOW=bed", "FAULTS=lines"},
                                          {"pack", "MAX_SIZE=4mm", "MIN_SIZE=1.5mm", "SYMBOLS=clast"}};

typedef struct {
    unsigned char bytes[256];
    size_t size;
} wkb;

static wkb bed, line;

static wkb wkb_of(const char *wkt)
{
    wkb made = {.size = (size_t)OGR_G_WkbSize(geometry_of(wkt))};
    ck_assert_uint_le(made.size, sizeof made.bytes);
    OGR_G_ExportToWkb(geometry_of(wkt), wkbNDR, made.bytes);
    return made;
}

static fm_status deliver(void *user, const char *option, fm_box *box, fm_surroundings *into, fm_error *error)
{
    (void)user, (void)box;
    return option ? fm_surroundings_add(into, line.bytes, line.size, error)
                  : fm_surroundings_add(into, bed.bytes, bed.size, error);
}

static fm_status draw(void *settings)
{
    const char *const *list = settings;
    const fm_cursor_host host = {.size = sizeof host, .structure = deliver};
    const fm_source_feature feature = {sizeof feature, bed.bytes, bed.size, NULL, false, 0};
    fm_options *options = NULL;
    fm_design *design = NULL;
    fm_cursor *cursor = NULL;
    fm_prepared *prepared = NULL;
    fm_status status = fm_options_create(*list, &options, NULL);
    status = status ? status : fm_options_set_all(options, list + 1, NULL);
    status = status ? status : fm_options_set(options, "SCALE", "1000", NULL);
    status = status ? status : fm_design_create(options, NULL, &design, NULL);
    status = status ? status : fm_cursor_create(design, &host, &cursor, NULL);
    status = status ? status : fm_cursor_prepare(cursor, &feature, &prepared, NULL);
    status = status ? status : fm_cursor_begin(cursor, prepared, NULL, NULL);
    size_t count = 0;
    for (const fm_styled_mark *mark; !status && !(status = fm_cursor_next(cursor, &mark, NULL)) && mark;)
        count++;
    fm_prepared_destroy(prepared);
    fm_cursor_destroy(cursor);
    fm_design_destroy(design);
    fm_options_destroy(options);
    return status == FM_OK && count < 5 ? FM_BAD_INPUT : status;
}

START_TEST(any_allocation_may_fail)
{
    bed = wkb_of("POLYGON((0 0,12 3,24 0,24 6,12 9,0 6,0 0))");
    line = wkb_of("LINESTRING(-1 3,12 6,25 3)");
    fail_each_allocation(draw, (void *)SETTINGS[_i]);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, any_allocation_may_fail, 0, FM_COUNT_OF(SETTINGS));
}
