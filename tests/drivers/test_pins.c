/* Saved maps keep their look. Each line of a pins.txt under golden/ holds a checksum of what a dataset gave
 * when it was released, then the dataset's name and its open options.
 *
 * A pin may change only to correct a wrong result, in a commit that says so. A failure prints the line as it
 * would be now. */
#include "base/random.h"
#include "support/layers.h"

#include <cpl_string.h>
#include <ogr_srs_api.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { SHARDS = 4 };
static const char *const releases[] = {"release1", "release2", "geology"};

/* Whole numbers and text are hashed. Real numbers are summed in millimetres with random weights, and the sum
 * is rounded. Another libm changes their last bits, which would change a hash but not this sum. */
typedef struct {
    long features;
    uint64_t hash;
    double sum;
    uint64_t terms;
} checksum;

static void add_text(checksum *all, const char *characters)
{
    for (; characters && *characters; characters++)
        all->hash = fm_hash(all->hash, (unsigned char)*characters);
    all->hash = fm_mix(all->hash);
}

static void add_real(checksum *all, double metres)
{
    uint64_t bits = fm_mix(++all->terms);
    all->sum += (bits & 1 ? 1000 : -1000) * (1 + fm_uniform(bits)) * metres;
}

static void add_geometry(checksum *all, OGRGeometryH geometry, double metres_per_unit)
{
    all->hash = fm_hash_at(all->hash, OGR_G_GetGeometryType(geometry), OGR_G_GetGeometryCount(geometry));
    for (int i = 0; i < OGR_G_GetGeometryCount(geometry); i++)
        add_geometry(all, OGR_G_GetGeometryRef(geometry, i), metres_per_unit);
    for (int i = 0; !OGR_G_GetGeometryCount(geometry) && i < OGR_G_GetPointCount(geometry); i++) {
        add_real(all, OGR_G_GetX(geometry, i) * metres_per_unit);
        add_real(all, OGR_G_GetY(geometry, i) * metres_per_unit);
    }
}

static void add_feature(checksum *all, OGRFeatureH feature, double metres_per_unit)
{
    all->features++;
    all->hash = fm_hash(all->hash, (uint64_t)OGR_F_GetFID(feature));
    add_text(all, OGR_F_GetStyleString(feature));
    for (int i = 0; i < OGR_F_GetFieldCount(feature); i++) {
        OGRFieldDefnH field = OGR_F_GetFieldDefnRef(feature, i);
        add_text(all, OGR_Fld_GetNameRef(field));
        all->hash = fm_hash(all->hash, OGR_Fld_GetType(field));
        if (OGR_Fld_GetType(field) == OFTReal)
            add_real(all, OGR_F_GetFieldAsDouble(feature, i));
        else
            add_text(all, OGR_F_GetFieldAsString(feature, i));
    }
    add_geometry(all, shape_of(feature), metres_per_unit);
}

static checksum checksum_of(const char *name, const char *options)
{
    GDALDatasetH dataset = try_open(name, options);
    expect(dataset, "%s %s: %s", name, options, CPLGetLastErrorMsg());
    checksum all = {0};
    for (int i = 0; i < GDALDatasetGetLayerCount(dataset); i++) {
        OGRLayerH layer = GDALDatasetGetLayer(dataset, i);
        double metres_per_unit = OSRIsGeographic(OGR_L_GetSpatialRef(layer)) ? 1e5 : 1;
        add_text(&all, OGR_L_GetName(layer));
        all.hash = fm_hash(all.hash, OGR_L_GetGeomType(layer));
        for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(layer)); OGR_F_Destroy(feature))
            add_feature(&all, feature, metres_per_unit);
    }
    return all;
}

static bool pin_holds(const char *line)
{
    char *rest;
    long pinned_features = strtol(line, &rest, 10);
    uint32_t hash = (uint32_t)strtoul(rest, &rest, 16);
    double sum = (double)strtoll(rest, &rest, 10);
    const char *name = rest + 1;
    int length = (int)strcspn(name, " ");
    checksum now = checksum_of(text("%.*s", length, name), name + length);
    bool same = now.features == pinned_features && (uint32_t)now.hash == hash && fabs(now.sum - sum) < 2;
    if (!same)
        printf("now: %ld %08x %.0f %s\n", now.features, (unsigned)now.hash, now.sum, name);
    return same;
}

START_TEST(every_pin_holds)
{
    ck_assert_int_eq(chdir(source_file(text("tests/golden/%s", releases[_i / SHARDS]))), 0);
    char **lines = CSLLoad("pins.txt");
    int count = CSLCount(lines), changed = 0;
    ck_assert_int_gt(count, 90);
    for (int i = _i % SHARDS; i < count; i += SHARDS)
        changed += !pin_holds(lines[i]);
    CSLDestroy(lines);
    fflush(stdout);
    ck_assert_msg(!changed, "%d pinned results have changed", changed);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_pin_holds, 0, SHARDS * (int)(sizeof releases / sizeof *releases));
}
