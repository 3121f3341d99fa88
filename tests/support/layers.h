/* Making source layers and reading patterns through GDAL. What these return lives until the test ends. */
#ifndef TESTS_LAYERS_H
#define TESTS_LAYERS_H

#include "support/harness.h"

#include <gdal.h>
#include <math.h>
#include <ogr_api.h>

/* Writes a GeoPackage of the features in `csv`, whose first column is "WKT". `crs` may be NULL. */
const char *make_layer(const char *crs, const char *csv);

/* The same for one geometry with no attributes. */
const char *make_polygon(const char *crs, const char *wkt);

const char *rectangle(double x0, double y0, double x1, double y1);

/* A jagged polygon with a hole, about `radius` around a point, different for each seed. */
const char *random_polygon(unsigned seed, double x, double y, double radius);

OGRGeometryH geometry_of(const char *wkt);

/* Keeps a geometry that must not be NULL until the test ends. */
OGRGeometryH kept_geometry(OGRGeometryH geometry);

/* `options` are NAME=value with spaces between. NULL if the open fails; CPLGetLastErrorMsg then says why. */
GDALDatasetH try_open(const char *name, const char *options);

/* The first layer of FRACTMAP:pattern:source. */
OGRLayerH open_pattern(const char *pattern, const char *source, const char *options);

typedef struct {
    OGRFeatureH *at;
    int count;
} features;

/* From the start of the layer, in order of FID. The read must not fail. */
features read_layer(OGRLayerH layer);
features read_pattern(const char *pattern, const char *source, const char *options);

double number_of(OGRFeatureH feature, const char *field);
const char *text_of(OGRFeatureH feature, const char *field);
OGRGeometryH shape_of(OGRFeatureH feature);
OGREnvelope box_of(OGRFeatureH feature);

/* Same FIDs and the same coordinates, bit for bit. */
void assert_same_features(features a, features b);

/* Calls `check` for every two features whose boxes are within `distance`, and returns how many pairs that is.
 */
int for_near_pairs(features all, double distance,
                   void (*check)(OGRFeatureH a, OGRFeatureH b, double distance));

/* The warnings that GDAL has had since the first open, one to a line. */
const char *warnings(void);
int warning_count(void);

#endif
