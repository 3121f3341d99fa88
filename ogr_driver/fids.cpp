#include "fids.h"

#include <algorithm>

namespace fractmap
{
namespace
{

constexpr int ALL_BITS = 62, ID_BITS = 42;
constexpr GIntBig RANKED = GIntBig{1} << ALL_BITS;

bool isSmall(GIntBig sourceFid)
{
    return sourceFid >= 0 && sourceFid < RANKED >> ID_BITS;
}

} // namespace

void Fids::scan()
{
    if (rankedIdBits)
        return;
    ranked.clear();
    Source unfiltered = source;
    if (!source.layer->renumbers)
        unfiltered.where.clear();
    Reader reader(unfiltered, {nullptr, "", false});
    while (const OGRFeatureUniquePtr feature = reader.next())
        if (!isSmall(feature->GetFID()))
            ranked.push_back(feature->GetFID());
    std::sort(ranked.begin(), ranked.end());
    rankedIdBits = ID_BITS;
    while (ranked.size() >> (ALL_BITS - rankedIdBits))
        rankedIdBits--;
}

GIntBig Fids::join(GIntBig sourceFid, uint64_t id)
{
    if (unchanged)
        return sourceFid;
    GIntBig high = sourceFid, flag = 0;
    int bits = ID_BITS;
    if (!isSmall(sourceFid)) {
        scan();
        high = std::lower_bound(ranked.begin(), ranked.end(), sourceFid) - ranked.begin();
        flag = RANKED;
        bits = rankedIdBits;
    }
    if (id >> bits)
        throw Failure(
            "the polygon is too large to give each mark an FID: raise SPACING or SCALE, or split it");
    return flag | high << bits | static_cast<GIntBig>(id);
}

bool Fids::split(GIntBig fid, GIntBig &sourceFid, uint64_t &id)
{
    sourceFid = fid;
    id = 0;
    if (unchanged || fid < 0)
        return unchanged;
    if (fid & RANKED)
        scan();
    const int bits = fid & RANKED ? rankedIdBits : ID_BITS;
    id = static_cast<uint64_t>(fid) & ((uint64_t{1} << bits) - 1);
    sourceFid = (fid & ~RANKED) >> bits;
    if (!(fid & RANKED))
        return true;
    if (static_cast<size_t>(sourceFid) >= ranked.size())
        return false;
    sourceFid = ranked[sourceFid];
    return true;
}

} // namespace fractmap
