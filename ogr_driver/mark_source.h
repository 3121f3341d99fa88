// Gives the marks of OGR features. It is the core's host: it passes on geometry, "@field" values, obstacles,
// other layers' marks, rasters and warnings.
#ifndef FRACTMAP_OGR_MARK_SOURCE_H
#define FRACTMAP_OGR_MARK_SOURCE_H

#include "cut_out.h"
#include "obstacles.h"
#include "prepared_features.h"
#include "rasters.h"
#include "structure.h"

#include <functional>
#include <optional>

namespace fractmap
{

class MarkSource;

// All that a layer's marks are made from.
struct Ingredients {
    Options options;
    Source source;
    bool optional; // see Request
    std::vector<ListedLayer> obstacles;
    std::unique_ptr<Rasters> rasters;
    std::optional<CutOut> cutOut;
    // Each gives the marks of a layer that this one keeps clear of.
    std::vector<std::function<std::shared_ptr<MarkSource>()>> avoidedLayers;
    int chainLength =
        1; // of the longest row of layers, this one included, in which each avoids the one before
    StructureLayers structure = {};
};

// The index of each of the design's inputs among the source's fields. Throws if one is missing.
std::vector<int> findInputs(const fm_design *design, const Source &source);

class MarkSource
{
  public:
    using Warn = std::function<void(const std::string &)>;

    // The options must have a SCALE.
    MarkSource(const Ingredients &ingredients, Warn warning);
    MarkSource(const MarkSource &) = delete;
    MarkSource &operator=(const MarkSource &) = delete;

    // The window of the calls that follow; NULL for none.
    void setWindow(const fm_box *box) { area = box ? std::optional(*box) : std::nullopt; }
    const fm_box *window() const { return area ? &*area : nullptr; }

    // Outlines stray outside their features: all lie in `box`, and none further from its feature's own box
    // than `margin`. The first call reads the whole source, and ends the reading of any feature begun before.
    struct Reach {
        fm_box box;
        double margin;
    };
    const Reach &reach();

    // Where the source features lie whose marks can meet the window.
    const fm_box *sourceWindow();

    fm_estimate estimate(const OGRFeature &feature);
    // At least the estimate's marks. It is quick for a feature that an earlier view has prepared.
    double mostMarks(const SharedFeature &feature);
    void begin(const SharedFeature &feature);
    const fm_styled_mark *next();
    const fm_styled_mark *find(const SharedFeature &feature, uint64_t id);

    // Gives the warnings that sum up a read.
    void summarize();
    void warnOfStrayObstacles();

    // For drawing on other cursors. Their hosts must call this one's functions on the thread that uses this.
    const fm_design *sharedDesign() const { return design.get(); }
    const fm_cursor_host &sharedHost() const { return host; }
    // Finds the feature among those prepared, or else converts it so that any cursor can prepare it.
    void lookUp(FeatureInHand &inHand);
    void keep(const FeatureInHand &inHand);
    void replayWarning(GIntBig sourceFid, const std::string &bytes);

  private:
    struct AvoidedLayer {
        std::shared_ptr<MarkSource> marks;
        Reprojection reprojection;
    };

    void convert(const OGRFeature &feature, FeatureInHand &into) const;
    const fm_prepared *prepare(const SharedFeature &feature, size_t kept);
    void deliverNeighbours(fm_box &box, fm_surroundings *into) const;
    void deliverOwnMarks(const fm_box &box, const fm_reprojection *reprojection, fm_surroundings *into);
    void check(fm_status status) const;
    static void warn(void *user, const char *message);
    static fm_status deliverSurroundings(void *user, fm_box *box, fm_surroundings *into, fm_error *error);
    static fm_status deliverStructure(void *user, const char *option, fm_box *box, fm_surroundings *into,
                                      fm_error *error);
    static fm_status deliverMarks(void *user, fm_box box, fm_surroundings *into, fm_error *error);
    static fm_status sampleRaster(void *user, const char *name, const fm_point *points, size_t count,
                                  double *values, fm_error *error);

    Warn tell;
    const Source &source;
    Rasters &rasters;
    const std::optional<CutOut> &cutOut;
    Structure structure;
    std::optional<Obstacles> obstacles;
    std::vector<AvoidedLayer> avoidedLayers;
    Design design;
    PreparedFeatures recent;
    FeatureInHand latest;
    fm_cursor_host host = {};
    Cursor cursor;
    std::optional<fm_box> area;
    std::optional<Reach> surveyed;
    double inkMargin = 0; // in the source's units
    fm_box widened = {};
    std::vector<int> fields;
    GIntBig fid = OGRNullFID;
    fm_error error = {};
};

} // namespace fractmap

#endif
