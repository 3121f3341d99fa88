#include "obstacles.h"

#include "svg.h"

#include <algorithm>
#include <set>

namespace fractmap
{

namespace
{

constexpr GIntBig FEW_FEATURES = 200000;
constexpr GIntBig MAX_SYMBOL_SHAPES = 10000;

// Obstacles are near a source if they lie within its own size of it, or within so many metres.
constexpr double NEAR_METRES = 5000;

} // namespace

std::vector<ListedLayer> openList(Inputs &inputs, const char *list, const char *role)
{
    std::vector<ListedLayer> layers;
    size_t entry = 0;
    for (const SourceName &name : parseSourceList(list)) {
        const std::shared_ptr<Input> input = inputs.open(name.source, {}, role);
        const std::string label = role + (" " + name.source + name.details);
        const size_t before = layers.size();
        for (const std::string &layer : name.layer.empty() ? input->layerNames() : std::vector{name.layer}) {
            Source source = within(label, [&] { return Source(input, layer); });
            source.where = name.subset;
            source.whereLabel = "subset";
            source.takesLines = true;
            for (; source.geometryColumn < source.layer->definition->GetGeomFieldCount();
                 source.geometryColumn++) {
                within(label, [&] { checkFilter(source); });
                input->expect(source.layer->name);
                layers.push_back({source, entry, label});
            }
        }
        if (layers.size() == before)
            throw Failure(label + " has no geometry");
        entry++;
    }
    return layers;
}

Obstacles::Obstacles(const std::vector<ListedLayer> &listed, const OGRSpatialReference *crs,
                     const char *option)
    : sourceCrs(realCrs(crs)), role(option)
{
    GIntBig features = 0;
    for (const ListedLayer &each : listed) {
        layers.push_back({each, {each.source.crs(), crs, each.label}});
        const Source &source = each.source;
        features += source.input->needsCopy()
                        ? static_cast<GIntBig>(source.input->copyOf(source.layer->name).size())
                        : source.layer->count;
    }
    few = features <= FEW_FEATURES;
}

void Obstacles::deliverLayer(const Layer &from, fm_box wanted, fm_surroundings *into)
{
    const Source &source = from.listed.source;
    fm_surroundings_set_entry(into, from.listed.entry);
    Wkb wkb;
    size_t delivered = 0, lost = 0;
    for (const fm_box &box : from.reprojection.boxesFor(wanted)) {
        Reader reader(source, {ifFinite(box), "", false});
        while (const OGRFeatureUniquePtr feature = reader.next()) {
            const OGRGeometry *geometry = source.geometryOf(*feature);
            if (!geometry || geometry->IsEmpty())
                continue;
            toWkb(geometry, wkb);
            // What the source's projection cannot reach is far from its polygons.
            bool reached;
            call(fm_surroundings_add_reprojected, into, wkb.data(), wkb.size(), from.reprojection.toSource(),
                 &reached);
            (reached ? delivered : lost)++;
        }
    }
    if (lost && !delivered)
        throw Failure("nothing in the layer '" + source.layer->name +
                      "' can be brought into the source's CRS: is its own CRS right?");
}

void Obstacles::deliver(fm_box &box, const fm_box *window, fm_surroundings *into) const
{
    // The core also asks about the same ground a whole turn of longitude away, which is no part of the
    // window.
    const double side = std::max(box.x1 - box.x0, box.y1 - box.y0), turn = fullTurn(sourceCrs);
    if (few && window) {
        const double away =
            turn > 0 ? turn * round((fm_box_centre(box).x - fm_box_centre(*window).x) / turn) : 0;
        box = fm_box_grow(fm_box_union(box, fm_box_shift(*window, std::isfinite(away) ? away : 0)), side / 2);
    } else if (few) {
        box = fm_box_everything();
    }
    for (const Layer &layer : layers)
        within(role, [&] { deliverLayer(layer, box, into); });
}

bool Obstacles::hasAnyIn(const Layer &layer, const fm_box &near) const
{
    const double turn = fullTurn(sourceCrs);
    for (const double shift : std::set{-turn, 0.0, turn})
        for (const fm_box &box : layer.reprojection.boxesFor(fm_box_shift(near, shift)))
            if (Reader(layer.listed.source, {ifFinite(box), "", false}).next())
                return true;
    return false;
}

std::string Obstacles::whyStray(const Source &stray) const
{
    if (!Reader(stray).next())
        return stray.where.empty() ? "it has no features" : "no feature passes its subset";
    if (!realCrs(stray.crs()))
        return "it lies nowhere near the source. It has no CRS, and so is taken to be in the source's: give "
               "it its own";
    if (!sourceCrs)
        return "it lies nowhere near the source, which has no CRS: give the source its own with SOURCE_CRS";
    return "it lies nowhere near the source. Is it the right file, and are both CRSs right?";
}

std::vector<std::string> Obstacles::findStrays(const fm_box &extent) const
{
    const fm_box near = fm_box_grow(extent, std::max({extent.x1 - extent.x0, extent.y1 - extent.y0,
                                                      NEAR_METRES / metresPerUnit(sourceCrs)}));
    std::vector<std::string> warnings;
    for (auto first = layers.begin(), end = first; first != layers.end(); first = end) {
        end = std::find_if(first, layers.end(),
                           [&](const Layer &other) { return other.listed.entry != first->listed.entry; });
        if (std::none_of(first, end, [&](const Layer &layer) { return hasAnyIn(layer, near); }))
            warnings.push_back(first->listed.label + " has no effect: " + whyStray(first->listed.source));
    }
    return warnings;
}

std::vector<std::string> loadSymbols(const char *list, fm_options *options, Inputs &inputs)
{
    std::vector<std::string> drawings;
    GIntBig count = 0;
    Wkb wkb;
    std::string datasets;
    for (const SourceName &name : parseSourceList(list)) {
        if (EQUAL(CPLGetExtension(name.source.c_str()), "svg")) {
            svg::addSymbol(name.source, options);
            drawings.push_back(name.source);
            count++;
        } else {
            datasets += name.source + name.details + ";";
        }
    }
    for (const ListedLayer &listed :
         datasets.empty() ? std::vector<ListedLayer>() : openList(inputs, datasets.c_str(), "SYMBOL_FILE")) {
        const Source &source = listed.source;
        const int name = source.layer->definition->GetFieldIndex("name");
        Reader reader(source);
        while (const OGRFeatureUniquePtr feature = name < 0 ? nullptr : reader.next()) {
            if (!source.geometryOf(*feature) || !*feature->GetFieldAsString(name))
                continue;
            if (++count > MAX_SYMBOL_SHAPES)
                throw Failure("SYMBOL_FILE has more than " + std::to_string(MAX_SYMBOL_SHAPES) + " shapes");
            toWkb(source.geometryOf(*feature), wkb);
            call(fm_options_add_symbol, options, feature->GetFieldAsString(name), wkb.data(), wkb.size());
        }
    }
    if (!count)
        throw Failure("SYMBOL_FILE has no shape with a value in a field called 'name'");
    return drawings;
}

void loadSymbols(const char *list, fm_options *options)
{
    Inputs inputs;
    loadSymbols(list, options, inputs);
}

} // namespace fractmap
