// The layers that AVOID names, delivered to the core in the source's CRS.
#ifndef FRACTMAP_OGR_OBSTACLES_H
#define FRACTMAP_OGR_OBSTACLES_H

#include "reprojection.h"
#include "request.h"
#include "source.h"

namespace fractmap
{

// One geometry column of a layer that a list such as AVOID names.
struct ListedLayer {
    Source source;
    size_t entry;      // its place in the list
    std::string label; // that entry, for messages
};

// Opens every dataset now, so that a missing one is an error at once.
std::vector<ListedLayer> openList(Inputs &inputs, const char *list, const char *role);

class Obstacles
{
  public:
    Obstacles(const std::vector<ListedLayer> &listed, const OGRSpatialReference *crs,
              const char *option = "AVOID");

    // See fm_host. `window` is that of the current read, if it has one: all of it is loaded in one go.
    void deliver(fm_box &box, const fm_box *window, fm_surroundings *into) const;

    // A warning for each entry of AVOID that has nothing anywhere near `extent`.
    std::vector<std::string> findStrays(const fm_box &extent) const;

  private:
    struct Layer {
        const ListedLayer &listed;
        Reprojection reprojection;
    };

    static void deliverLayer(const Layer &from, fm_box box, fm_surroundings *into);
    bool hasAnyIn(const Layer &layer, const fm_box &box) const;
    std::string whyStray(const Source &stray) const;

    const OGRSpatialReference *sourceCrs;
    const char *role; // how errors name the list
    std::vector<Layer> layers;
    bool few = true; // so few that holding them all beats asking for each polygon
};

// Adds the shapes that SYMBOL_FILE names to the options. It returns the SVG files among them, which are no
// inputs.
std::vector<std::string> loadSymbols(const char *list, fm_options *options, Inputs &inputs);
void loadSymbols(const char *list, fm_options *options);

} // namespace fractmap

#endif
