// The layers that AVOID names, delivered to the core in the source's CRS.
#ifndef FRACTMAP_OGR_OBSTACLES_H
#define FRACTMAP_OGR_OBSTACLES_H

#include "request.h"

namespace fractmap
{

// The layers that a list of source[|layer] names, with the datasets that own them.
struct LayerList {
    LayerList(const char *list, const char *role);
    std::vector<GDALDatasetUniquePtr> datasets;
    std::vector<OGRLayer *> layers;
};

class Obstacles
{
  public:
    // Opens every source now, so that a missing one is an error at once.
    Obstacles(const char *list, const OGRSpatialReference *crs);

    // See fm_host. `window` is that of the current read, if it has one: all of it is loaded in one go.
    void deliver(fm_box &box, const fm_box *window, fm_surroundings *into);

  private:
    struct Layer {
        OGRLayer *layer;
        std::unique_ptr<OGRCoordinateTransformation> toSource, fromSource;
    };
    static void deliverLayer(const Layer &from, fm_box box, fm_surroundings *into);

    LayerList opened;
    std::vector<Layer> layers;
    bool few = true; // so few that holding them all beats asking for each polygon
};

// Adds the shapes that SYMBOL_FILE names to the options.
void loadSymbols(const char *list, fm_options *options);

} // namespace fractmap

#endif
