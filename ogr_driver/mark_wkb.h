// Writes a mark's geometry as WKB, without an OGR geometry in between.
#ifndef FRACTMAP_OGR_MARK_WKB_H
#define FRACTMAP_OGR_MARK_WKB_H

#include "fractmap_marks.h"

namespace fractmap
{

// The geometry has the type that toGeometry gives it, and the processor's byte order.
size_t wkbSize(const fm_styled_mark &mark);
void writeWkb(const fm_styled_mark &mark, uint8_t *out);

} // namespace fractmap

#endif
