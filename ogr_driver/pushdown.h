// Deciding an attribute filter before any mark is drawn, as far as it is about the source feature.
#ifndef FRACTMAP_OGR_PUSHDOWN_H
#define FRACTMAP_OGR_PUSHDOWN_H

#include "schema.h"

namespace fractmap
{

struct Pushdown {
    // `query` may be NULL.
    Pushdown(OGRFeatureQuery *query, const Schema &schema, OGRLayer &source);

    // Whether marks that inherit these attributes can pass.
    bool admits(OGRFeature &inherited) const;

    // For the source's own driver and its indexes. Only comparisons of whole numbers go there: databases
    // compare text by other rules than OGR SQL.
    std::string condition;

    std::vector<int> fields; // all that the filter reads
    std::vector<std::unique_ptr<OGRFeatureQuery>> tests;
};

} // namespace fractmap

#endif
