/* Made-up coasts, and measures of lines, for the tests and the benchmark of outlines and FMC. */
#ifndef TESTS_COASTS_H
#define TESTS_COASTS_H

#include "base/random.h"
#include "fmc/divider.h"
#include "geometry/wkb.h"

#include <cpl_conv.h>
#include <gdal.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>
#include <stdio.h>

static inline void must(bool condition, const char *what)
{
    if (!condition) {
        fprintf(stderr, "cannot %s: %s\n", what, CPLGetLastErrorMsg());
        abort();
    }
}

/* A valid island: a ring whose radius is a sum of ever shorter waves. */
static inline OGRGeometryH make_island(fm_point centre, double radius, int vertices, uint64_t seed)
{
    OGRGeometryH ring = OGR_G_CreateGeometry(wkbLinearRing), island = OGR_G_CreateGeometry(wkbPolygon);
    for (int i = 0; i < vertices; i++) {
        double turn = 2 * FM_PI * i / vertices, swell = 0;
        for (int waves = 2; waves < vertices / 3; waves += 1 + waves / 3)
            swell += 0.25 * pow(waves, -0.8) * sin(waves * turn + 7 * fm_uniform(fm_hash(seed, waves)));
        OGR_G_AddPoint_2D(ring, centre.x + radius * exp(swell) * cos(turn),
                          centre.y + radius * exp(swell) * sin(turn));
    }
    OGR_G_CloseRings(ring);
    OGR_G_AddGeometryDirectly(island, ring);
    return island;
}

/* Applies an overlay such as OGR_G_Union, and destroys its two operands. */
static inline OGRGeometryH overlay(OGRGeometryH (*operation)(OGRGeometryH, OGRGeometryH), OGRGeometryH a,
                                   OGRGeometryH b)
{
    OGRGeometryH result = operation(a, b);
    OGR_G_DestroyGeometry(a);
    OGR_G_DestroyGeometry(b);
    return result;
}

/* Land about 1000 across, full of straits, slivers, lakes and islands in lakes. */
static inline OGRGeometryH make_archipelago(uint64_t seed)
{
    OGRGeometryH land = make_island(fm_xy(0, 0), 300, 300, seed);
    for (int i = 0; i < 24; i++) {
        uint64_t key = fm_hash(seed, 1000 + i);
        fm_point centre = {400 * fm_signed(fm_hash(key, 0)), 400 * fm_signed(fm_hash(key, 1))};
        land = overlay(i % 2 ? OGR_G_Union : OGR_G_Difference, land,
                       make_island(centre, 150 * pow(0.85, i), 60, key));
    }
    return land;
}

/* The caller frees it. */
static inline void *wkb_of(OGRGeometryH geometry, size_t *size)
{
    *size = (size_t)OGR_G_WkbSize(geometry);
    void *wkb = CPLMalloc(*size);
    OGR_G_ExportToIsoWkb(geometry, wkbNDR, wkb);
    return wkb;
}

/* Appends the geometry's polygons, or else its lines. */
static inline void add_to_shape(fm_shape *shape, OGRGeometryH geometry)
{
    size_t size;
    void *wkb = wkb_of(geometry, &size);
    shape->kind = OGR_G_GetDimension(geometry) == 2 ? FM_POLYGONS : FM_LINES;
    must(fm_shape_read_wkb(shape, wkb, size, NULL) == FM_OK, "read WKB");
    CPLFree(wkb);
}

static inline GDALDatasetH open_with(const char *name, const char *const *options)
{
    GDALAllRegister();
    GDALDatasetH dataset = GDALOpenEx(name, GDAL_OF_VECTOR | GDAL_OF_VERBOSE_ERROR, NULL, options, NULL);
    must(dataset, "open a dataset");
    return dataset;
}

/* The geometries of a dataset's first layer, as one collection. */
static inline OGRGeometryH read_geometries(const char *name, const char *const *options)
{
    GDALDatasetH dataset = open_with(name, options);
    OGRGeometryH all = OGR_G_CreateGeometry(wkbGeometryCollection);
    for (OGRFeatureH feature; (feature = OGR_L_GetNextFeature(GDALDatasetGetLayer(dataset, 0)));
         OGR_F_Destroy(feature))
        if (OGR_F_GetGeometryRef(feature))
            OGR_G_AddGeometry(all, OGR_F_GetGeometryRef(feature));
    GDALClose(dataset);
    return all;
}

static inline fm_shape read_shape(const char *name, const char *option)
{
    fm_shape shape = {0};
    OGRGeometryH all = read_geometries(name, (const char *[]){option, NULL});
    add_to_shape(&shape, all);
    OGR_G_DestroyGeometry(all);
    return shape;
}

/* The layer metadata LINK of an FMC file, in metres. */
static inline double read_link(const char *path)
{
    GDALDatasetH dataset = open_with(path, NULL);
    double link = CPLAtof(GDALGetMetadataItem(GDALDatasetGetLayer(dataset, 0), "LINK", NULL));
    GDALClose(dataset);
    return link;
}

/* From degrees to metres on a stereographic plane: true to 0.3% within 700 km of `centre`. */
static inline void project(fm_shape *shape, fm_point centre)
{
    fm_point pole = fm_direction(centre.y);
    for (fm_point *point = shape->points.items; point < shape->points.items + shape->points.count; point++) {
        fm_point lon = fm_direction(point->x - centre.x), lat = fm_direction(point->y);
        double k = 2 * 6385000 / (1 + pole.y * lat.y + pole.x * lat.x * lon.x);
        *point = fm_xy(k * lat.x * lon.y, k * (pole.x * lat.y - pole.y * lat.x * lon.x));
    }
}

typedef struct {
    double mean, most; /* `most` is the Hausdorff distance */
} distances;

static inline distances distances_from(fm_geometry from, fm_geometry to, double step)
{
    fm_segments target = {0};
    must(fm_segments_add_geometry(&target, to, NULL) == FM_OK && fm_segments_build(&target, NULL) == FM_OK,
         "index a line");
    distances result = {0, 0};
    fm_point nearest = to.points[0];
    for (size_t path = 0; path < from.path_count; path++)
        for (size_t i = fm_path_start(from, path) + 1; i < from.paths[path].end; i++) {
            double length = fm_distance(from.points[i - 1], from.points[i]);
            for (int k = 0, samples = 1 + (int)(length / step); k < samples; k++) {
                fm_point at = fm_between(from.points[i - 1], from.points[i], (k + 0.5) / samples);
                double distance = fm_segments_distance(&target, at, fm_distance(at, nearest), &nearest);
                result.mean += distance * length / samples;
                result.most = fm_max(result.most, distance);
            }
        }
    fm_segments_free(&target);
    result.mean /= fm_geometry_length(from);
    return result;
}

/* Both ways, sampled along the lines at least every `step`. */
static inline distances distances_between(const fm_shape *a, const fm_shape *b, double step)
{
    distances there = distances_from(fm_shape_view(a), fm_shape_view(b), step);
    distances back = distances_from(fm_shape_view(b), fm_shape_view(a), step);
    return (distances){(there.mean + back.mean) / 2, fm_max(there.most, back.most)};
}

/* Richardson's dimension of a shape's first path: a least-squares fit over 17 dividers, from `shortest` to 16
 * times that. */
static inline double divider_dimension(const fm_shape *shape, double shortest)
{
    fm_edge_index index = {0};
    must(fm_edge_index_add(&index, fm_shape_view(shape), NULL) == FM_OK, "list edges");
    double slope = 0;
    for (int i = -8; i <= 8; i++) {
        double span = 4 * shortest * exp2(i / 4.0);
        slope += i *
                 log2(fm_divider_length((fm_ground){.unit = 1}, index.edges.items,
                                        shape->paths.items[0].end - 1, span)) /
                 102;
    }
    fm_edge_index_free(&index);
    return 1 - slope;
}

static inline bool same_points(const fm_shape *a, const fm_shape *b)
{
    bool same = a->points.count == b->points.count;
    for (size_t i = 0; same && i < a->points.count; i++)
        same = fm_same(a->points.items[i], b->points.items[i]);
    return same;
}

/* Whether `fine` has all the vertices of `coarse`, in their order. */
static inline bool refines(const fm_shape *fine, const fm_shape *coarse)
{
    size_t found = 0;
    for (size_t i = 0; i < fine->points.count && found < coarse->points.count; i++)
        found += fm_same(fine->points.items[i], coarse->points.items[found]);
    return found == coarse->points.count;
}

static inline double longest_segment(const fm_shape *shape, fm_ground ground)
{
    double longest = 0;
    for (size_t path = 0; path < shape->paths.count; path++)
        for (size_t i = fm_path_start(fm_shape_view(shape), path) + 1; i < shape->paths.items[path].end; i++)
            longest =
                fm_max(longest, fm_ground_length(&ground, (fm_geometry){FM_LINES, shape->points.items + i - 1,
                                                                        &(fm_path){2, false}, 1}));
    return longest;
}

/* How a collection of polygons covers the ground, as parts of their total area. */
typedef struct {
    double overlaps, holes;
    int invalid;
} coverage;

static inline coverage coverage_of(OGRGeometryH polygons)
{
    coverage result = {0};
    OGRGeometryH parts = OGR_G_CreateGeometry(wkbMultiPolygon);
    for (int i = 0; i < OGR_G_GetGeometryCount(polygons); i++) {
        OGRGeometryH multiple = OGR_G_ForceToMultiPolygon(OGR_G_Clone(OGR_G_GetGeometryRef(polygons, i)));
        result.invalid += !OGR_G_IsValid(multiple);
        for (int part = 0; part < OGR_G_GetGeometryCount(multiple); part++)
            OGR_G_AddGeometry(parts, OGR_G_GetGeometryRef(multiple, part));
        OGR_G_DestroyGeometry(multiple);
    }
    OGRGeometryH all = OGR_G_ForceToMultiPolygon(OGR_G_UnionCascaded(parts));
    double total = OGR_G_Area(parts);
    result.overlaps = fabs(total - OGR_G_Area(all)) / total;
    for (int part = 0; part < OGR_G_GetGeometryCount(all); part++)
        for (int ring = 1; ring < OGR_G_GetGeometryCount(OGR_G_GetGeometryRef(all, part)); ring++)
            result.holes += OGR_G_Area(OGR_G_GetGeometryRef(OGR_G_GetGeometryRef(all, part), ring)) / total;
    OGR_G_DestroyGeometry(all);
    OGR_G_DestroyGeometry(parts);
    return result;
}

/* Writes a collection's members as features with the field `number`, and destroys it. `crs` may be NULL. */
static inline void write_features(const char *path, const char *format, const char *crs, OGRGeometryH all)
{
    GDALAllRegister();
    GDALDatasetH dataset = GDALCreate(GDALGetDriverByName(format), path, 0, 0, 0, GDT_Unknown, NULL);
    must(dataset, "create a dataset");
    OGRSpatialReferenceH reference = crs ? OSRNewSpatialReference(NULL) : NULL;
    if (reference)
        OSRSetFromUserInput(reference, crs);
    OGRLayerH layer = GDALDatasetCreateLayer(dataset, "coast", reference, wkbUnknown, NULL);
    OGRFieldDefnH field = OGR_Fld_Create("number", OFTInteger);
    must(layer && OGR_L_CreateField(layer, field, true) == OGRERR_NONE &&
             OGR_L_StartTransaction(layer) == OGRERR_NONE,
         "create a layer");
    for (int i = 0; i < OGR_G_GetGeometryCount(all); i++) {
        OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(layer));
        OGR_F_SetFieldInteger(feature, 0, i);
        OGR_F_SetGeometry(feature, OGR_G_GetGeometryRef(all, i));
        must(OGR_L_CreateFeature(layer, feature) == OGRERR_NONE, "write a feature");
        OGR_F_Destroy(feature);
    }
    must(OGR_L_CommitTransaction(layer) == OGRERR_NONE, "commit");
    OGR_Fld_Destroy(field);
    if (reference)
        OSRRelease(reference);
    GDALClose(dataset);
    OGR_G_DestroyGeometry(all);
}

/* A collection that owns just this geometry. */
static inline OGRGeometryH alone(OGRGeometryH geometry)
{
    OGRGeometryH all = OGR_G_CreateGeometry(wkbGeometryCollection);
    OGR_G_AddGeometryDirectly(all, geometry);
    return all;
}

/* Islands on a grid with cells of 1000. */
static inline OGRGeometryH make_islands(int count, int vertices)
{
    OGRGeometryH all = OGR_G_CreateGeometry(wkbGeometryCollection);
    for (int i = 0, side = (int)ceil(sqrt(count)); i < count; i++) {
        int row = i / side;
        OGR_G_AddGeometryDirectly(all, make_island(fm_xy(1000 * (i % side), 1000 * row), 300, vertices, i));
    }
    return all;
}

static inline OGRGeometryH from_wkt(const char *wkt)
{
    OGRGeometryH geometry;
    must(OGR_G_CreateFromWkt((char **)&wkt, NULL, &geometry) == OGRERR_NONE, "read WKT");
    return geometry;
}

#endif
