// Deciding an attribute filter before any mark is drawn, as far as it is about the source feature.
#ifndef FRACTMAP_OGR_PUSHDOWN_H
#define FRACTMAP_OGR_PUSHDOWN_H

#include "schema.h"

namespace fractmap
{

struct Pushdown {
    // `filter` is the layer's attribute filter, which may be NULL.
    Pushdown(const char *filter, const Schema &schema, const LayerInfo &source);

    // Whether marks that inherit these attributes can pass.
    bool admits(OGRFeature &inherited) const { return !test || test->Evaluate(&inherited); }

    // For the source's own driver and its indexes. Only comparisons of whole numbers go there: databases
    // compare text by other rules than OGR SQL.
    std::string condition;

    std::vector<int> fields; // all that the filter reads
    std::unique_ptr<OGRFeatureQuery>
        test; // the filter without its terms about the marks; NULL if none is left
};

} // namespace fractmap

#endif
