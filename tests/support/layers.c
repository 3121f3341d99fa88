#include "support/layers.h"

#include "base/random.h"
#include "base/text.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <gdal_utils.h>
#include <stdlib.h>

/* Whatever a test makes is chained here, so that the leak checker sees it as still in use. */
typedef struct held {
    struct held *next;
    void *thing;
} held;
static held *volatile holdings;

static void *hold(void *thing)
{
    held *item = CPLMalloc(sizeof *item);
    *item = (held){holdings, thing};
    holdings = item;
    return thing;
}

static const char *warned = "";
static int warned_count;

static void CPL_STDCALL note_warning(CPLErr level, CPLErrorNum number, const char *message)
{
    (void)number;
    if (level == CE_Warning) {
        warned = text("%s%s\n", warned, message);
        warned_count++;
    }
}

const char *warnings(void)
{
    return warned;
}

int warning_count(void)
{
    return warned_count;
}

static void start_gdal(void)
{
    if (!GDALGetDriverByName("GPKG"))
        GDALAllRegister();
    CPLSetErrorHandler(note_warning);
}

const char *make_layer(const char *crs, const char *csv)
{
    static int made;
    start_gdal();
    const char *path = text("layer%d.gpkg", ++made);
    write_file("layer.csv", csv);
    const char *const typed[] = {"AUTODETECT_TYPE=YES", "KEEP_GEOM_COLUMNS=NO", NULL};
    const char *arguments[] = {"-nln", "layer", crs ? "-a_srs" : NULL, crs, NULL};
    GDALDatasetH source = GDALOpenEx("layer.csv", GDAL_OF_VECTOR, NULL, typed, NULL);
    GDALVectorTranslateOptions *options = GDALVectorTranslateOptionsNew((char **)arguments, NULL);
    GDALDatasetH copy = GDALVectorTranslate(path, NULL, 1, &source, options, NULL);
    expect(copy, "cannot make a layer: %s", CPLGetLastErrorMsg());
    GDALClose(copy);
    GDALClose(source);
    GDALVectorTranslateOptionsFree(options);
    return path;
}

const char *make_polygon(const char *crs, const char *wkt)
{
    return make_layer(crs, text("WKT,id\n\"%s\",1\n", wkt));
}

static const char *vertex(double x, double y)
{
    return text("%s %s", fm_number_text(x).text, fm_number_text(y).text);
}

const char *rectangle(double x0, double y0, double x1, double y1)
{
    return text("POLYGON((%s,%s,%s,%s,%s))", vertex(x0, y0), vertex(x1, y0), vertex(x1, y1), vertex(x0, y1),
                vertex(x0, y0));
}

static const char *random_ring(unsigned seed, double x, double y, double radius, int count)
{
    const char *ring = "";
    for (int i = 0; i <= count; i++) {
        double turn = 2 * acos(-1) * (i % count) / count,
               reach = radius * (0.55 + 0.45 * fm_uniform(fm_hash(seed, i % count)));
        ring = text("%s%s%s", ring, i ? "," : "", vertex(x + reach * cos(turn), y + reach * sin(turn)));
    }
    return ring;
}

const char *random_polygon(unsigned seed, double x, double y, double radius)
{
    return text("POLYGON((%s),(%s))", random_ring(seed, x, y, radius, 23),
                random_ring(~seed, x + radius / 8, y, radius / 4, 7));
}

OGRGeometryH kept_geometry(OGRGeometryH geometry)
{
    expect(geometry, "no geometry: %s", CPLGetLastErrorMsg());
    return hold(geometry);
}

OGRGeometryH geometry_of(const char *wkt)
{
    OGRGeometryH geometry = NULL;
    OGR_G_CreateFromWkt((char **)&wkt, NULL, &geometry);
    return kept_geometry(geometry);
}

GDALDatasetH try_open(const char *name, const char *options)
{
    start_gdal();
    char **list = CSLTokenizeString2(options, " ", CSLT_HONOURSTRINGS);
    GDALDatasetH dataset = GDALOpenEx(name, GDAL_OF_VECTOR, NULL, (const char *const *)list, NULL);
    CSLDestroy(list);
    return hold(dataset);
}

OGRLayerH open_pattern(const char *pattern, const char *source, const char *options)
{
    GDALDatasetH dataset = try_open(text("FRACTMAP:%s:%s", pattern, source), options);
    expect(dataset, "%s %s: %s", pattern, options, CPLGetLastErrorMsg());
    return GDALDatasetGetLayer(dataset, 0);
}

static int compare_fids(const void *a, const void *b)
{
    GIntBig first = OGR_F_GetFID(*(const OGRFeatureH *)a), second = OGR_F_GetFID(*(const OGRFeatureH *)b);
    return (first > second) - (first < second);
}

features read_layer(OGRLayerH layer)
{
    int capacity = 64;
    features all = {CPLMalloc(capacity * sizeof *all.at), 0};
    CPLErrorReset();
    OGR_L_ResetReading(layer);
    while ((all.at[all.count] = OGR_L_GetNextFeature(layer)))
        if (++all.count == capacity)
            all.at = CPLRealloc(all.at, (capacity *= 2) * sizeof *all.at);
    expect(CPLGetLastErrorType() != CE_Failure, "the read failed: %s", CPLGetLastErrorMsg());
    qsort(hold(all.at), all.count, sizeof *all.at, compare_fids);
    return all;
}

features read_pattern(const char *pattern, const char *source, const char *options)
{
    return read_layer(open_pattern(pattern, source, options));
}

static int field_index(OGRFeatureH feature, const char *field)
{
    int index = OGR_F_GetFieldIndex(feature, field);
    expect(index >= 0, "no field %s", field);
    return index;
}

double number_of(OGRFeatureH feature, const char *field)
{
    return OGR_F_GetFieldAsDouble(feature, field_index(feature, field));
}

const char *text_of(OGRFeatureH feature, const char *field)
{
    return OGR_F_GetFieldAsString(feature, field_index(feature, field));
}

OGRGeometryH shape_of(OGRFeatureH feature)
{
    return OGR_F_GetGeometryRef(feature);
}

OGREnvelope box_of(OGRFeatureH feature)
{
    OGREnvelope box;
    OGR_G_GetEnvelope(shape_of(feature), &box);
    return box;
}

void assert_same_features(features a, features b)
{
    ck_assert_int_eq(a.count, b.count);
    for (int i = 0; i < a.count; i++) {
        expect(OGR_F_GetFID(a.at[i]) == OGR_F_GetFID(b.at[i]), "feature %d has another FID", i);
        expect(OGR_G_Equals(shape_of(a.at[i]), shape_of(b.at[i])), "feature %d has other coordinates", i);
    }
}

typedef struct {
    OGREnvelope box;
    OGRFeatureH feature;
} boxed;

static int compare_west(const void *a, const void *b)
{
    double first = ((const boxed *)a)->box.MinX, second = ((const boxed *)b)->box.MinX;
    return (first > second) - (first < second);
}

int for_near_pairs(features all, double distance,
                   void (*check)(OGRFeatureH a, OGRFeatureH b, double distance))
{
    boxed *items = hold(CPLMalloc((all.count + 1) * sizeof *items));
    for (int i = 0; i < all.count; i++)
        items[i] = (boxed){box_of(all.at[i]), all.at[i]};
    qsort(items, all.count, sizeof *items, compare_west);
    int pairs = 0;
    for (const boxed *a = items; a < items + all.count; a++) {
        for (const boxed *b = a + 1; b < items + all.count && b->box.MinX <= a->box.MaxX + distance; b++) {
            if (b->box.MinY <= a->box.MaxY + distance && a->box.MinY <= b->box.MaxY + distance) {
                check(a->feature, b->feature, distance);
                pairs++;
            }
        }
    }
    return pairs;
}
