// Keeps the source features around a view that shows a polygon of very many vertices. Merely reading such a
// polygon takes longer than drawing the view, so the views nearby are served without the source.
#ifndef FRACTMAP_OGR_NEARBY_FEATURES_H
#define FRACTMAP_OGR_NEARBY_FEATURES_H

#include "source.h"

#include <functional>

namespace fractmap
{

// One pass over the features that a query asks for, or over more. It ends with NULL.
using FeaturePass = std::function<SharedFeature()>;

class NearbyFeatures
{
  public:
    explicit NearbyFeatures(const Source &of) : source(of) {}

    // `lasting` says that the caller runs during the pass: see Reader::readAhead. If the pass before a
    // lasting one was not lasting itself, and met a large polygon, the features around the window are kept.
    FeaturePass read(const Query &query, bool lasting);

  private:
    struct Kept {
        SharedFeature feature;
        OGREnvelope box;
    };
    // What the latest pass over the source has met.
    struct Seen {
        size_t bytes = 0;
        OGREnvelope large; // around the polygons of very many vertices
    };

    size_t bytesOf(const OGRFeature &feature) const;
    bool holds(const Query &query) const;
    bool tryToKeep(const fm_box &wanted, const std::string &condition, size_t budget);
    void keepAround(const Query &query, const Seen &before);

    const Source &source;
    Seen seen;
    std::shared_ptr<const std::vector<Kept>>
        kept; // all that meet `box` and pass `keptCondition`; may be NULL
    OGREnvelope box;
    std::string keptCondition;
    size_t keptRevision = 0; // of the source
};

} // namespace fractmap

#endif
