#include "nearby_features.h"

#include "reprojection.h"

#include <algorithm>
#include <utility>

namespace fractmap
{
namespace
{

// In bytes of WKB, of which a vertex takes 16.
constexpr size_t LARGE_FEATURE = 160 << 10, MOST_BYTES = 48 << 20, BYTES_PER_FEATURE = 512;

// So many times the bytes of one view may be kept, which bounds the time lost if the attempt fails.
constexpr size_t MOST_VIEWS = 4;

} // namespace

size_t NearbyFeatures::bytesOf(const OGRFeature &feature) const
{
    const OGRGeometry *geometry = source.geometryOf(feature);
    return BYTES_PER_FEATURE + (geometry ? geometry->WkbSize() : 0);
}

bool NearbyFeatures::holds(const Query &query) const
{
    return kept && query.window && box.Contains(toEnvelope(*query.window)) &&
           query.condition == keptCondition && keptRevision == source.input->revision();
}

bool NearbyFeatures::tryToKeep(const fm_box &wanted, const std::string &condition, size_t budget)
{
    auto features = std::make_shared<std::vector<Kept>>();
    Reader reader(source, {&wanted, condition});
    for (size_t bytes = 0; const SharedFeature feature = reader.next();) {
        if ((bytes += bytesOf(*feature)) > budget)
            return false;
        features->push_back({feature, envelopeOf(source.geometryOf(*feature))});
    }
    kept = features;
    box = toEnvelope(wanted);
    keptCondition = condition;
    keptRevision = source.input->revision();
    return true;
}

// It tries for the whole of the large polygons, and failing that for two views each way.
void NearbyFeatures::keepAround(const Query &query, const Seen &before)
{
    if (!query.window || !before.large.IsInit() || before.bytes > MOST_BYTES ||
        !before.large.Intersects(toEnvelope(*query.window)) || !source.input->showsEdits())
        return;
    const fm_box &window = *query.window,
                 around = fm_box_grow(window, 2 * std::max(window.x1 - window.x0, window.y1 - window.y0));
    const size_t budget = std::min(MOST_VIEWS * before.bytes, MOST_BYTES);
    if (ifFinite(around) && !tryToKeep(fm_box_union(around, toBox(before.large)), query.condition, budget))
        tryToKeep(around, query.condition, budget);
}

FeaturePass NearbyFeatures::read(const Query &query, bool lasting)
{
    const Seen before = std::exchange(seen, {});
    if (!holds(query)) {
        kept.reset();
        if (lasting)
            keepAround(query, before);
    }
    if (kept)
        return [features = kept, window = toEnvelope(*query.window), next = size_t{0}]() mutable {
            while (next < features->size() && !(*features)[next].box.Intersects(window))
                next++;
            return next < features->size() ? (*features)[next++].feature : nullptr;
        };
    const auto reader = std::make_shared<Reader>(source, query);
    if (lasting)
        reader->readAhead();
    return [this, reader, watched = query.window && !lasting] {
        SharedFeature feature = reader->next();
        const size_t bytes = feature && watched ? bytesOf(*feature) : 0;
        seen.bytes += bytes;
        if (bytes >= LARGE_FEATURE)
            seen.large.Merge(envelopeOf(source.geometryOf(*feature)));
        return feature;
    };
}

} // namespace fractmap
