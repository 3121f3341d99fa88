#include "structure.h"

namespace fractmap
{

StructureLayers openStructure(Inputs &inputs, const Request &request, const Source &source)
{
    // A unit has the same contacts whether or not WHERE lets its neighbours be drawn.
    Source whole = source;
    whole.where.clear();
    StructureLayers layers = {{"", {{whole, 0, "the source"}}}};
    for (const char *option : {"FAULTS", "GUIDES"})
        if (const char *list = request.text(option))
            layers[option] = openList(inputs, list, option);
    return layers;
}

Structure::Structure(const StructureLayers &layers, const OGRSpatialReference *sourceCrs)
    : source(layers.at("")), crs(sourceCrs)
{
    for (const auto &[option, listed] : layers)
        if (!option.empty())
            lists.try_emplace(option, listed, crs, option.c_str());
}

void Structure::deliver(const char *option, fm_box &box, const fm_box *window, fm_surroundings *into)
{
    if (!option && !neighbours)
        neighbours.emplace(source, crs, "FOLLOW");
    (option ? lists.at(option) : *neighbours).deliver(box, window, into);
}

std::vector<std::string> Structure::findStrays(const fm_box &extent) const
{
    std::vector<std::string> warnings;
    for (const auto &[option, layers] : lists)
        for (const std::string &warning : layers.findStrays(extent))
            warnings.push_back(warning);
    return warnings;
}

} // namespace fractmap
