#include "prepared_features.h"

#include <algorithm>
#include <utility>

namespace fractmap
{
namespace
{

// In bytes. A feature under the first size is quickly prepared again.
constexpr size_t LARGE_FEATURE = 16 << 10, HUGE_FEATURE = 1 << 20, BUDGET = 96 << 20;

// The list is searched from end to end, so only huge features are kept beyond this length.
constexpr size_t LONGEST_LIST = 1000;

} // namespace

fm_status FeatureInHand::prepare(fm_cursor *cursor, fm_error *error)
{
    const fm_source_feature converted = forCore();
    fm_prepared *made = nullptr;
    const fm_status status = fm_cursor_prepare(cursor, &converted, &made, error);
    prepared = Prepared(made);
    return status;
}

Failure failureAt(GIntBig sourceFid, const fm_error &error)
{
    return Failure("source feature " + std::to_string(sourceFid) + ": " + error.message);
}

template <typename Test> SharedPrepared PreparedFeatures::find(const SharedFeature &feature, Test test)
{
    const auto found = std::find_if(entries.begin(), entries.end(), [&](const Entry &entry) {
        return entry.fid == feature->GetFID() && test(entry);
    });
    if (found == entries.end())
        return nullptr;
    found->feature = feature;
    std::rotate(entries.begin(), found, found + 1);
    return entries.front().prepared;
}

SharedPrepared PreparedFeatures::findSame(const SharedFeature &feature)
{
    return find(feature, [&](const Entry &entry) { return entry.feature.lock() == feature; });
}

SharedPrepared PreparedFeatures::findEqual(const FeatureInHand &inHand)
{
    const fm_source_feature converted = inHand.forCore();
    return find(inHand.feature,
                [&](const Entry &entry) { return fm_prepared_matches(entry.prepared.get(), &converted); });
}

void PreparedFeatures::add(const FeatureInHand &inHand, size_t latest, bool keepLarge)
{
    entries.push_front(
        {inHand.fid, inHand.feature, inHand.prepared, fm_prepared_bytes(inHand.prepared.get())});
    size_t count = 0, bytes = 0;
    bool metHuge = false;
    for (auto entry = entries.begin(); entry != entries.end();) {
        // The latest huge feature stays whatever its size, or the small ones in its view would push it out.
        const bool firstHuge = entry->bytes >= HUGE_FEATURE && !std::exchange(metHuge, true);
        const bool fits = bytes + entry->bytes <= BUDGET &&
                          entry->bytes >= (count < LONGEST_LIST ? LARGE_FEATURE : HUGE_FEATURE);
        const bool stays = count < latest || (keepLarge && (firstHuge || fits));
        count += stays;
        bytes += stays ? entry->bytes : 0;
        entry = stays ? entry + 1 : entries.erase(entry);
    }
}

} // namespace fractmap
