/* Reading well-known binary. */
#ifndef FM_GEOMETRY_WKB_H
#define FM_GEOMETRY_WKB_H

#include "geometry/shape.h"

/* Appends the parts of `shape`'s own kind and passes over the others. Takes ISO and extended WKB in either
 * byte order; drops Z, M and repeated vertices. Curves and coordinates that are not finite are errors. */
fm_status fm_shape_read_wkb(fm_shape *shape, const void *wkb, size_t size, fm_error *error);

/* Whether the geometry is a multi-geometry or a collection. */
bool fm_wkb_is_multiple(const void *wkb, size_t size);

#endif
