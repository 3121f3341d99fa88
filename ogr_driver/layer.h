// A virtual layer: draws the pattern of one source feature at a time, as it is read.
#ifndef FRACTMAP_OGR_LAYER_H
#define FRACTMAP_OGR_LAYER_H

#include "arrow.h"
#include "fids.h"
#include "painter.h"
#include "pushdown.h"
#include "style.h"

namespace fractmap
{

class PatternLayer final : public LayerBase
{
  public:
    // `request` has its SCALE set.
    PatternLayer(const std::string &name, const Request &request, Source source);

    FM_CONST_312 OGRFeatureDefn *GetLayerDefn() FM_CONST_312 override { return schema->definition(); }
    int TestCapability(const char *capability) FM_CONST_312 override;
    void ResetReading() override;
    OGRFeature *GetNextFeature() override;
    OGRFeature *GetFeature(GIntBig fid) override;
    GIntBig GetFeatureCount(int force) override;

  private:
    OGRErr findExtent(OGREnvelope &extent, bool force) override;
    int GetNextArrowArray(ArrowArrayStream *stream, ArrowArray *out) override;
    void fillBatch(ArrowBatch &batch);
    void applyFilters();
    double estimate(double limit, bool vertices);
    void refuseTooMany();
    void startReading();
    OGRFeatureUniquePtr nextSourceFeature(Reader &from) const;
    const fm_mark *nextMark();
    OGRFeatureUniquePtr makeFeature(const OGRFeature &from, const fm_mark &mark);
    OGRFeatureUniquePtr nextFeature();
    OGRFeatureUniquePtr findFeature(GIntBig fid);
    GIntBig countFeatures();

    Source source;
    Fids fids;
    std::optional<Painter> painter;
    std::optional<Schema> schema;
    std::optional<Style> style;
    double maxFeatures;
    bool limitsQgis; // QGIS is the host, and MAX_FEATURES is not given
    bool fastExtent, fastFilter, randomRead, utf8;

    // The current read.
    enum { UNSTARTED, READING, ENDED } state = UNSTARTED;
    std::optional<Pushdown> pushdown;
    std::optional<Reader> reader;
    OGRFeatureUniquePtr current;
    size_t marksRead = 0;     // of `current`
    bool interrupted = false; // GetFeature has used the painter since

    OGRFeatureUniquePtr fetched; // by the last GetFeature
};

} // namespace fractmap

#endif
