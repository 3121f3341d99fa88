// Stable FIDs, made of the source feature's FID and the mark's id within it.
//
// A source FID below 2^20 stands as it is above 42 bits of id. Any other is replaced by its rank among such
// FIDs, which one scan of the source finds when the first is met; bit 62 marks these, and the id gets the
// bits that the rank leaves.
#ifndef FRACTMAP_OGR_FIDS_H
#define FRACTMAP_OGR_FIDS_H

#include "source.h"

namespace fractmap
{

class Fids
{
  public:
    // With `sameAsSource` each source feature has one mark, which keeps its FID.
    Fids(const Source &of, bool sameAsSource) : source(of), unchanged(sameAsSource) {}

    GIntBig join(GIntBig sourceFid, uint64_t id);

    // False if no feature can have this FID.
    bool split(GIntBig fid, GIntBig &sourceFid, uint64_t &id);

  private:
    void scan();

    const Source &source;
    bool unchanged;
    std::vector<GIntBig> ranked;
    int rankedIdBits = 0; // 0 until the scan
};

} // namespace fractmap

#endif
