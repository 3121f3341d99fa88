// Telling why a read gave nothing, or left many polygons blank.
#ifndef FRACTMAP_OGR_DIAGNOSIS_H
#define FRACTMAP_OGR_DIAGNOSIS_H

#include "request.h"
#include "source.h"

namespace fractmap
{

// What a read has met so far.
struct ReadRecord {
    bool isEmpty() const { return !features; }
    void add(const OGRGeometry *geometry, bool drawn);

    // The warning that the finished read deserves; empty if it needs none. `whole` says that no filter but
    // the source's own has narrowed it.
    std::string diagnose(const Source &source, const fm_options *options, bool whole) const;

    GIntBig features = 0, missing = 0, shapes = 0,
            blank = 0; // `shapes` have a geometry, and `blank` of these got no mark
    OGREnvelope blankExtent;
};

} // namespace fractmap

#endif
