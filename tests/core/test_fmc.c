#include "fmc/reader.h"
#include "fmc/regenerate.h"
#include "fmc/writer.h"
#include "geometry/geos.h"
#include "support/coasts.h"
#include "support/harness.h"

/* One feature, written and opened again. */
typedef struct {
    fm_buffer bytes;
    fm_fmc_file file;
    fm_fmc_feature feature;
    fm_regenerator read;
} trip;

static void end_trip(trip *made)
{
    free(made->bytes.items);
    fm_fmc_close(&made->file);
    fm_regenerator_free(&made->read);
}

static fm_status write_one(OGRGeometryH geometry, fm_template links, trip *made, fm_error *error)
{
    fm_fmc_writer *writer;
    FM_TRY(fm_fmc_writer_create_for(&links, &writer, error));
    size_t size;
    void *wkb = wkb_of(geometry, &size);
    fm_buffer body = {0};
    fm_status status = fm_fmc_writer_add(
        writer, &(fm_fmc_input){.geometry_type = FM_FMC_COLLECTION, .wkb = fm_bytes_of(wkb, size)}, error);
    if (status == FM_OK)
        status =
            fm_fmc_writer_finish(writer, &(fm_fmc_schema){.name = fm_bytes_of("coast", 5)}, &body, error);
    if (status == FM_OK)
        status = fm_fmc_seal(fm_bytes_of(body.items, body.count), &made->bytes, error);
    CPLFree(wkb);
    free(body.items);
    fm_fmc_writer_destroy(writer);
    FM_TRY(status);
    FM_TRY(fm_fmc_open(fm_bytes_of(made->bytes.items, made->bytes.count), &made->file, error));
    fm_fmc_cursor cursor = made->file.items->info.first;
    return fm_fmc_next(&cursor, &made->feature) ? FM_OK : FM_BAD_INPUT;
}

/* Destroys `geometry`, after copying it to `original` unless that is NULL. */
static trip begin_trip(OGRGeometryH geometry, double link, bool senses, fm_shape *original)
{
    trip made = {0};
    assert_ok(write_one(geometry, (fm_template){{.unit = 1}, link, 1, senses}, &made, &error));
    if (original)
        add_to_shape(original, geometry);
    OGR_G_DestroyGeometry(geometry);
    return made;
}

static const fm_shape *read_back(trip *made, const fm_box *window, double detail)
{
    assert_ok(
        fm_regenerate(&made->read, &made->file.items->links, made->feature.chains, window, detail, &error));
    return made->read.lines.paths.count ? &made->read.lines : &made->read.polygons;
}

static bool is_valid(const fm_shape *polygons)
{
    fm_geos geos;
    fm_shape copy = {.kind = FM_POLYGONS};
    bool repaired;
    assert_ok(fm_geos_open(&geos, &error));
    assert_ok(fm_shape_append(&copy, fm_shape_view(polygons), &error));
    assert_ok(fm_geos_repair(&geos, &copy, &repaired, &error));
    fm_shape_free(&copy);
    fm_geos_close(&geos);
    return !repaired;
}

/* Every ring is kept, valid and within 1.5 links, at any detail. */
static void assert_faithful(OGRGeometryH geometry, double link)
{
    fm_shape original = {0};
    trip made = begin_trip(geometry, link, true, &original);
    link = made.file.items->links.link;
    double details[] = {FM_BARE_CHAIN, FM_AUTO_DETAIL, link / 20};
    for (size_t i = 0; i < FM_COUNT_OF(details); i++) {
        const fm_shape *read = read_back(&made, NULL, details[i]);
        ck_assert_uint_eq(read->paths.count, original.paths.count);
        ck_assert(read->kind == FM_LINES || is_valid(read));
        ck_assert_double_le(distances_between(&original, read, link / 10).most, 1.5 * link);
    }
    end_trip(&made);
    fm_shape_free(&original);
}

START_TEST(tangled_land_stays_valid_and_close)
{
    static const double links[] = {0, 10, 120, 3000};
    assert_faithful(make_archipelago(_i), links[_i % 4]);
}
END_TEST

static const char *const awkward[] = {
    "POLYGON((0 0,900 0,900 900,0 900,0 0),(450 0,600 300,300 300,450 0))",
    "POLYGON((0 0,900 0,900 900,0 900,0 0),(0 0,600 300,300 600,0 0))",
    "POLYGON((0 0,900 0,900 900,0 900,0 0),(.001 .001,899.999 .001,899.999 899.999,.001 899.999,.001 .001))",
    "MULTIPOLYGON(((0 0,400 0,400 400,0 400,0 0)),((400 400,800 400,800 800,400 800,400 400)))",
    "MULTIPOLYGON(((0 0,900 0,900 1,0 0)),((0 2,900 3,0 3,0 2)),((0 4,900 4,900 4.01,0 4)))",
    "MULTIPOLYGON(((0 0,900 0,900 900,0 0)),((1e6 1e6,1000000.000001 1e6,1e6 1000000.000001,1e6 1e6)))",
    "LINESTRING(0 0,900 900,900 0,0 900,0 0)",
    "LINESTRING(0 0,900 0,0 0)",
    "MULTILINESTRING((0 0,0.001 0),(5 5,5 900),(5 900,900 900),(5 900,-700 901))",
};

START_TEST(awkward_shapes_stay_valid_and_close)
{
    for (int link = 7; link < 10000; link *= 6)
        assert_faithful(from_wkt(awkward[_i]), link);
}
END_TEST

START_TEST(links_have_one_length_and_sixteen_directions)
{
    trip made = begin_trip(make_island(fm_xy(5e5, 6e6), 10000, 2000, 1), 400, true, NULL);
    const fm_shape *bare = read_back(&made, NULL, FM_BARE_CHAIN);
    ck_assert_uint_gt(bare->points.count, 150);
    for (size_t i = 1; i + 1 < bare->points.count; i++) {
        fm_point step = fm_sub(bare->points.items[i], bare->points.items[i - 1]);
        expect(fabs(hypot(step.x, step.y) - 400) < 1e-6 &&
                   fabs(remainder(atan2(step.y, step.x), FM_PI / 8)) < 1e-9,
               "link %zu", i);
    }
    end_trip(&made);
}
END_TEST

START_TEST(a_coast_takes_a_sixtieth_and_sense_bits_bring_it_closer)
{
    double means[2];
    for (int senses = 0; senses < 2; senses++) {
        fm_shape original = {0};
        trip made = begin_trip(make_island(fm_xy(5e5, 6e6), 10000, 2000, _i), 0, senses, &original);
        double link = made.file.items->links.link;
        ck_assert_double_eq_tol(link / (fm_geometry_length(fm_shape_view(&original)) / 2000), 5, 0.05);
        ck_assert_uint_le(made.bytes.count, 16 * 2000 / 60);
        const fm_shape *read = read_back(&made, NULL, FM_AUTO_DETAIL);
        means[senses] = distances_between(&original, read, link / 10).mean;
        ck_assert_double_eq_tol(divider_dimension(read, link / 4), divider_dimension(&original, link / 4),
                                0.06);
        end_trip(&made);
        fm_shape_free(&original);
    }
    ck_assert_double_lt(means[1], 0.95 * means[0]);
}
END_TEST

START_TEST(a_small_island_keeps_its_place_and_size)
{
    fm_shape original = {0};
    trip made = begin_trip(make_island(fm_xy(5e5, 6e6), 3 + _i, 40, _i), 2000, true, &original);
    const fm_shape *read = read_back(&made, NULL, FM_AUTO_DETAIL);
    ck_assert_double_eq_tol(
        log(fm_geometry_area(fm_shape_view(read)) / fm_geometry_area(fm_shape_view(&original))), 0, log(1.5));
    ck_assert_double_lt(distances_between(&original, read, 0.2).most, 3 + _i);
    end_trip(&made);
    fm_shape_free(&original);
}
END_TEST

START_TEST(finer_detail_refines_the_chain)
{
    trip made = begin_trip(make_archipelago(1), 50, true, NULL);
    fm_shape coarse = {0};
    for (int i = 0; i < 4; i++) {
        const fm_shape *fine = read_back(&made, NULL, i ? 60 / pow(3, i) : FM_BARE_CHAIN);
        ck_assert(refines(fine, &coarse) && fine->points.count > coarse.points.count);
        fm_shape_reset(&coarse, FM_POLYGONS);
        assert_ok(fm_shape_append(&coarse, fm_shape_view(fine), &error));
    }
    fm_shape_free(&coarse);
    end_trip(&made);
}
END_TEST

START_TEST(extents_hold_their_chains_and_spare_the_links)
{
    trip made = begin_trip(make_archipelago(_i), 40, true, NULL);
    fm_geometry read = fm_shape_view(read_back(&made, NULL, 1));
    for (size_t path = 0; path < read.path_count; path++) {
        fm_box extent = fm_chain_extent(&made.file.items->links, &made.read.set.chains.items[path]);
        for (size_t i = fm_path_start(read, path); i < read.paths[path].end; i++)
            expect(fm_box_covers(extent, fm_box_around(read.points[i], 0)), "vertex %zu", i);
    }
    ck_assert_uint_eq(read_back(&made, &(fm_box){900, 0, 950, 10}, 1)->points.count, 0);
    ck_assert_uint_eq(made.read.set.links.count, 0);
    end_trip(&made);
}
END_TEST

START_TEST(every_cut_and_every_flipped_bit_is_noticed)
{
    trip made = begin_trip(make_archipelago(2), 0, true, NULL);
    fm_fmc_file file;
    fm_error error;
    for (size_t size = 0; size < made.bytes.count; size++) {
        expect(fm_fmc_open(fm_bytes_of(made.bytes.items, size), &file, &error) == FM_BAD_INPUT &&
                   strstr(error.message, "cut off"),
               "cut to %zu", size);
        for (int bit = 0; bit < 8; bit++) {
            made.bytes.items[size] ^= 1 << bit;
            expect(fm_fmc_open(fm_bytes_of(made.bytes.items, made.bytes.count), &file, NULL) != FM_OK,
                   "byte %zu", size);
            made.bytes.items[size] ^= 1 << bit;
        }
    }
    ck_assert_uint_eq(fm_crc32((const uint8_t *)"123456789", 9), 0xcbf43926);
    end_trip(&made);
}
END_TEST

START_TEST(the_coder_gives_back_what_it_took)
{
    fm_buffer out = {0};
    for (int reading = 0; reading < 2; reading++) {
        fm_coder coder =
            reading ? fm_coder_reading(fm_bytes_of(out.items, out.count)) : fm_coder_writing(&out);
        fm_number_odds numbers = {0};
        fm_odds odds = {0};
        for (int i = 0; i < 20000; i++) {
            int64_t number = (int64_t)fm_hash(_i, i) / 8 / ((int64_t)1 << i % 61);
            expect(fm_code_signed(&coder, &numbers, i % 5, reading ? 0 : number) == number, "number %d", i);
            expect(fm_code_bit(&coder, &odds, !reading && i % 97 == 0) == (i % 97 == 0), "bit %d", i);
        }
        if (!reading)
            fm_coder_finish(&coder);
        ck_assert(!fm_coder_exhausted(&coder));
    }
    free(out.items);
}
END_TEST

static fm_status round_trip(void *geometry)
{
    trip made = {0};
    fm_status status = write_one(geometry, (fm_template){{.unit = 1}, 0, 1, true}, &made, NULL);
    if (status == FM_OK)
        status = fm_regenerate(&made.read, &made.file.items->links, made.feature.chains, NULL, FM_AUTO_DETAIL,
                               NULL);
    end_trip(&made);
    return status;
}

START_TEST(any_allocation_may_fail)
{
    OGRGeometryH both = from_wkt(text("GEOMETRYCOLLECTION(%s,%s)", awkward[0], awkward[8]));
    fail_each_allocation(round_trip, both);
    OGR_G_DestroyGeometry(both);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, tangled_land_stays_valid_and_close, 0, 24);
    tcase_add_loop_test(tests, awkward_shapes_stay_valid_and_close, 0, FM_COUNT_OF(awkward));
    tcase_add_test(tests, links_have_one_length_and_sixteen_directions);
    tcase_add_loop_test(tests, a_coast_takes_a_sixtieth_and_sense_bits_bring_it_closer, 0, 3);
    tcase_add_loop_test(tests, a_small_island_keeps_its_place_and_size, 0, 8);
    tcase_add_test(tests, finer_detail_refines_the_chain);
    tcase_add_loop_test(tests, extents_hold_their_chains_and_spare_the_links, 0, 3);
    tcase_add_test(tests, every_cut_and_every_flipped_bit_is_noticed);
    tcase_add_loop_test(tests, the_coder_gives_back_what_it_took, 0, 3);
    tcase_add_test(tests, any_allocation_may_fail);
}
