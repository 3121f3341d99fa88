// Reading the features of an input's layer. Each read is independent, so layers can be read interleaved.
#ifndef FRACTMAP_OGR_SOURCE_H
#define FRACTMAP_OGR_SOURCE_H

#include "input.h"

namespace fractmap
{

// One geometry column of the features of one layer that pass a filter.
struct Source {
    Source(std::shared_ptr<Input> from, const std::string &layerName, int column = 0);

    const OGRGeomFieldDefn &geometryField() const
    {
        return *layer->definition->GetGeomFieldDefn(geometryColumn);
    }
    const OGRGeometry *geometryOf(const OGRFeature &feature) const
    {
        return feature.GetGeomFieldRef(geometryColumn);
    }
    // NULL for none.
    const OGRSpatialReference *crs() const
    {
        return assignedCrs ? assignedCrs.get() : geometryField().GetSpatialRef();
    }

    std::shared_ptr<Input> input;
    LayerInfo *layer;
    int geometryColumn;
    std::shared_ptr<OGRSpatialReference> assignedCrs;
    std::string where;
    const char *whereLabel = "WHERE"; // how errors name that filter
    bool takesLines = false;
};

// What one read asks for beyond the source's own filter. It may get more.
struct Query {
    const fm_box *window = nullptr;
    std::string condition = {}; // in the layer's own SQL
    bool attributes = true;
};

// One pass over a source.
class Reader
{
  public:
    explicit Reader(const Source &source, const Query &query = {});
    ~Reader() { release(); }
    Reader(const Reader &) = delete;
    Reader &operator=(const Reader &) = delete;

    // NULL at the end. Throws if the source fails.
    OGRFeatureUniquePtr next();

    // For a pass during which the caller runs: reads the rest now, if holding it open would block a writer.
    void readAhead();

    // Passes over the features that do not have this FID.
    OGRFeatureUniquePtr find(GIntBig fid);

    OGRErr extent(OGREnvelope &box, bool force);

    // How many features there are, or -1 if the driver cannot tell quickly.
    GIntBig count() const;

  private:
    void filterLayer(const Query &query);
    void filterCopy(const Query &query);
    OGRFeatureUniquePtr nextUnfiltered();
    void release() noexcept;

    const Source &source;
    const bool closesLines;

    // Features come from the layer itself or from a spool.
    std::optional<Input::Lease> lease;
    OGRLayer *layer = nullptr;
    std::unique_ptr<Spool> ahead;
    Spool *spool = nullptr;
    std::optional<std::vector<size_t>> chosen; // of the spool's features; all, if unset
    size_t position = 0;

    // The filters that the driver does not apply.
    std::optional<OGREnvelope> window;
    std::unique_ptr<OGRFeatureQuery> where;
};

// Throws if the source's filter is faulty. It runs no query, so it is quick whatever the filter says.
void checkFilter(const Source &source);

// How the layer's own filters spell its FID. Empty if they cannot name it.
std::string fidColumn(const LayerInfo &layer);

// NULL if there is no such feature.
OGRFeatureUniquePtr fetch(const Source &source, GIntBig fid);

// Whether the column's type, or failing that any feature, has polygons (or lines, if the source takes them).
bool isSuitable(const Source &source);

// Adds the sizes of the source's first features, for the default SCALE.
void addToSample(const Source &source, fm_scale_sample *sample);

} // namespace fractmap

#endif
