// A core pattern fed with OGR features: it passes on geometry, "@field" values, obstacles and warnings.
#ifndef FRACTMAP_OGR_PAINTER_H
#define FRACTMAP_OGR_PAINTER_H

#include "obstacles.h"
#include "source.h"

#include <functional>
#include <optional>

namespace fractmap
{

class Painter
{
  public:
    using Warn = std::function<void(const std::string &)>;

    // Without `avoided`, it only checks the options and tells what the marks will be, which is quick.
    Painter(const fm_options *options, const Source &source, const std::vector<ListedLayer> *avoided,
            Warn warning);
    Painter(const Painter &) = delete;
    Painter &operator=(const Painter &) = delete;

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

    double estimate(const OGRFeature &feature);
    double vertices(const OGRFeature &feature); // of an outline
    void begin(const OGRFeature &feature);
    const fm_mark *next();
    const fm_mark *find(const OGRFeature &feature, uint64_t id);

    // Gives the warnings that sum up a read.
    void summarize();
    void warnOfStrayObstacles();

    OGRwkbGeometryType geometryType() const { return type; }
    std::unique_ptr<OGRGeometry> geometry(const fm_mark &mark) const
    {
        return toGeometry(mark.geometry, multiple);
    }
    int marker() const;

  private:
    void findFields(const OGRFeatureDefn &definition);
    fm_feature convert(const OGRFeature &feature);
    void deliverNeighbours(fm_box &box, fm_surroundings *into) const;
    void check(fm_status status) const;
    static void warn(void *painter, const char *message);
    static fm_status deliver(void *painter, fm_box *box, fm_surroundings *into, fm_error *error);

    Warn tell;
    const Source &source;
    std::optional<Obstacles> obstacles;
    std::unique_ptr<fm_pattern, decltype(&fm_pattern_destroy)> pattern{nullptr, fm_pattern_destroy};
    OGRwkbGeometryType type;
    bool multiple;
    std::optional<fm_box> area;
    std::optional<Reach> surveyed;
    fm_box widened = {};
    bool holdsAllNeighbours = false;
    std::vector<int> fields;
    std::vector<double> values;
    Wkb wkb;
    GIntBig fid = OGRNullFID;
    fm_error error = {};
};

} // namespace fractmap

#endif
