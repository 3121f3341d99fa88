// A virtual layer: draws the pattern of one source feature at a time, as it is read.
#ifndef FRACTMAP_OGR_LAYER_H
#define FRACTMAP_OGR_LAYER_H

#include "diagnosis.h"
#include "drawing_threads.h"
#include "fids.h"
#include "pushdown.h"
#include "style.h"

#include <ogr_recordbatch.h>

#include <set>

namespace fractmap
{

class PatternLayer final : public LayerBase
{
  public:
    // Reads no feature. `defaultScale` is called when the first is needed, if the options have no SCALE.
    PatternLayer(GDALDataset &dataset, Inputs &shared, const std::string &name, Ingredients from,
                 std::function<double()> defaultScale);

    // For the layers that keep clear of this one. It is apart from any read of this layer itself.
    std::shared_ptr<MarkSource> marksForOthers();
    int chainLength() const { return ingredients.chainLength; }
    bool isFill() const { return !source.takesLines; }

    GDALDataset *GetDataset() override { return &parent; }
    MetadataList GetMetadata(const char *domain) override;
    const char *GetMetadataItem(const char *name, const char *domain) override;
    FM_CONST_312 OGRFeatureDefn *GetLayerDefn() FM_CONST_312 override { return schema->definition(); }
    int TestCapability(const char *capability) FM_CONST_312 override;
    void ResetReading() override;
    OGRFeature *GetNextFeature() override;
    OGRFeature *GetFeature(GIntBig fid) override;
    GIntBig GetFeatureCount(int force) override;

  private:
    OGRErr findExtent(OGREnvelope &extent, bool force) override;
    int GetNextArrowArray(ArrowArrayStream *stream, ArrowArray *out) override;
    void settleScale();
    void prepare();
    void followEdits();
    void warn(const std::string &message);
    void finishReading();
    void applyFilters();
    enum class Measure { MARKS, MOST_MARKS, VERTICES };
    double estimate(double limit, Measure measure);
    void refuseTooMany();
    void startReading();
    FeaturePass readSource(bool lasting);
    const fm_styled_mark *beginFeature();
    const fm_styled_mark *nextMark();
    OGRFeatureUniquePtr makeFeature(const OGRFeature &from, const fm_styled_mark &mark);
    OGRFeatureUniquePtr nextFeature();
    OGRFeatureUniquePtr findFeature(GIntBig fid);
    GIntBig countFeatures();

    GDALDataset &parent;
    Inputs &inputs; // of all of the dataset's layers
    const Ingredients ingredients;
    fm_options *const options = ingredients.options.get();
    const Source &source = ingredients.source;
    std::function<double()> chooseScale; // empty once the options have a SCALE
    std::set<std::string> warnings;      // given so far
    bool obstaclesChecked = false;
    Fids fids;
    std::optional<MarkSource> marks;
    std::shared_ptr<MarkSource> sharedMarks;
    size_t revision = 0, sharedRevision = 0; // of the inputs, when those two were made
    bool wasRead = false;
    std::optional<DrawingThreads> threads; // on `marks`, if more than one is wanted
    NearbyFeatures nearby{source};
    std::optional<Schema> schema;
    std::optional<Style> style;
    double maxFeatures;
    bool limitsQgis; // QGIS is the host, and MAX_FEATURES is not given

    // The current read.
    enum { UNSTARTED, READING, ENDED } state = UNSTARTED;
    std::optional<Pushdown> pushdown;
    FeaturePass sourceFeatures; // empty if the threads have it
    ReadRecord record;
    SharedFeature current;
    size_t marksRead = 0;     // of `current`
    bool interrupted = false; // GetFeature has used `marks` since

    SharedFeature fetched; // by the last GetFeature
};

} // namespace fractmap

#endif
