// CUT_OUT: where a source's polygons overlap, only the smallest is filled.
#ifndef FRACTMAP_OGR_CUT_OUT_H
#define FRACTMAP_OGR_CUT_OUT_H

#include "source.h"

namespace fractmap
{

class CutOut
{
  public:
    // `filter` is the option's value. Throws if it is faulty.
    CutOut(Source source, const char *filter);

    // What is left of the feature's polygons. NULL if nothing overlaps them.
    std::unique_ptr<OGRGeometry> apply(const OGRFeature &feature) const;

  private:
    Source cutters;
};

} // namespace fractmap

#endif
