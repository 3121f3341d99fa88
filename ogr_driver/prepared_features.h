// Source features on their way to the core, and the prepared ones that are kept for later reads.
#ifndef FRACTMAP_OGR_PREPARED_FEATURES_H
#define FRACTMAP_OGR_PREPARED_FEATURES_H

#include "bridge.h"

#include <deque>

namespace fractmap
{

using SharedPrepared = std::shared_ptr<const fm_prepared>;

// A source feature, in the form that the core reads unless it is prepared already.
struct FeatureInHand {
    fm_source_feature forCore() const
    {
        return {sizeof(fm_source_feature), wkb.data(), wkb.size(), values.data(), true, fid};
    }
    // Sets `prepared`. It does not use GDAL, so any thread may call it.
    fm_status prepare(fm_cursor *cursor, fm_error *error);

    SharedFeature feature;
    SharedPrepared prepared;
    GIntBig fid = OGRNullFID;
    Wkb wkb;
    std::vector<fm_field_value> values;
    std::vector<std::string> texts; // that the values may point to
};

Failure failureAt(GIntBig sourceFid, const fm_error &error);

class PreparedFeatures
{
  public:
    // What was prepared from this very object, or NULL.
    SharedPrepared findSame(const SharedFeature &feature);

    // What was prepared from the same geometry and values, or NULL.
    SharedPrepared findEqual(const FeatureInHand &inHand);

    // Drops all but the `latest` features. With `keepLarge`, those that hold much memory stay, within a
    // budget.
    void add(const FeatureInHand &inHand, size_t latest, bool keepLarge);

  private:
    struct Entry {
        GIntBig fid;
        std::weak_ptr<const OGRFeature> feature;
        SharedPrepared prepared;
        size_t bytes;
    };
    template <typename Test> SharedPrepared find(const SharedFeature &feature, Test test);

    std::deque<Entry> entries; // the one used last comes first
};

} // namespace fractmap

#endif
