// What FOLLOW=bed reads beside the feature in hand: the layers of FAULTS and GUIDES, and the source's other
// polygons.
#ifndef FRACTMAP_OGR_STRUCTURE_H
#define FRACTMAP_OGR_STRUCTURE_H

#include "obstacles.h"

#include <map>
#include <optional>

namespace fractmap
{

// By the option that lists them. The source itself is under the empty name.
using StructureLayers = std::map<std::string, std::vector<ListedLayer>>;

StructureLayers openStructure(Inputs &inputs, const Request &request, const Source &source);

class Structure
{
  public:
    Structure(const StructureLayers &layers, const OGRSpatialReference *sourceCrs);

    // See fm_cursor_host.
    void deliver(const char *option, fm_box &box, const fm_box *window, fm_surroundings *into);

    // A warning for each entry of FAULTS and GUIDES that has nothing anywhere near `extent`.
    std::vector<std::string> findStrays(const fm_box &extent) const;

    bool hasLists() const { return !lists.empty(); }

  private:
    const std::vector<ListedLayer> &source;
    const OGRSpatialReference *crs;
    std::map<std::string, Obstacles> lists;
    std::optional<Obstacles> neighbours; // made when first needed, since that may copy the source
};

} // namespace fractmap

#endif
