// Reading a source layer. Every read has a handle to itself, so that layers can be read interleaved.
#ifndef FRACTMAP_OGR_SOURCE_H
#define FRACTMAP_OGR_SOURCE_H

#include "bridge.h"

namespace fractmap
{

// The open handles of one dataset that no read is using.
class HandlePool
{
  public:
    explicit HandlePool(std::string source) : name(std::move(source)) {}
    GDALDatasetUniquePtr take();
    void giveBack(GDALDatasetUniquePtr handle) noexcept;

  private:
    std::string name;
    std::vector<GDALDatasetUniquePtr> idle;
};

// The features of one layer that pass a recipe's "where".
struct Source {
    std::shared_ptr<HandlePool> pool;
    std::string layer, where;
    bool takesLines = false;
};

// One pass over a source.
class Reader
{
  public:
    // `condition` narrows the source's own, if the driver understands it.
    explicit Reader(const Source &source, const fm_box *window = nullptr, const std::string &condition = "");
    ~Reader();
    Reader(const Reader &) = delete;
    Reader &operator=(const Reader &) = delete;

    OGRLayer &layer() const { return *opened; }
    bool isFrom(const char *driver) const;

    // NULL at the end. Throws if the source fails.
    OGRFeatureUniquePtr next();

  private:
    const Source &source;
    GDALDatasetUniquePtr handle;
    OGRLayer *opened;
    bool closesLines;
};

// How the layer's own filters spell its FID.
std::string fidColumn(OGRLayer &layer);

// NULL if there is no such feature.
OGRFeatureUniquePtr fetch(const Source &source, GIntBig fid);

// Whether the layer's type, or failing that any feature, has polygons (or lines, if the source takes them).
bool isSuitable(const Source &source);

OGRErr sourceExtent(const Source &source, OGREnvelope &extent, bool force);

// The sizes of a source's first features, for the default SCALE.
struct SizeSample {
    std::vector<double> sizes;
    double population = 0;

    void add(const Source &source);
    double scale();
};

} // namespace fractmap

#endif
