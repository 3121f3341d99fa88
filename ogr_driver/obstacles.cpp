#include "obstacles.h"

extern "C" {
#include "geometry/planar.h"
}

namespace fractmap
{
namespace
{

constexpr GIntBig FEW_FEATURES = 200000;
constexpr GIntBig MAX_SYMBOL_SHAPES = 10000;

// Straight segments bend in another projection, so they are first cut to about this many metres.
constexpr double LONGEST_SEGMENT = 200;
constexpr double MOST_CUTS = 1e5;

void densify(OGRGeometry &geometry, const OGRSpatialReference &crs)
{
    const double unit =
        crs.IsGeographic() ? crs.GetAngularUnits() * crs.GetSemiMajor() : crs.GetLinearUnits();
    OGREnvelope extent;
    geometry.getEnvelope(&extent);
    const double span = extent.MaxX - extent.MinX + extent.MaxY - extent.MinY;
    if (std::isfinite(span))
        geometry.segmentize(std::max(LONGEST_SEGMENT / unit, span / MOST_CUTS));
}

// `box` in the obstacles' CRS; everything where that cannot be told.
fm_box transformBox(OGRCoordinateTransformation &transformation, fm_box box)
{
    const CPLErrorStateBackuper keep;
    const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
    fm_box out;
    if (!std::isfinite(box.x1 - box.x0) ||
        !transformation.TransformBounds(box.x0, box.y0, box.x1, box.y1, &out.x0, &out.y0, &out.x1, &out.y1,
                                        21) ||
        fm_box_is_empty(out))
        return fm_box_everything();
    return fm_box_grow(out, 0.02 * (out.x1 - out.x0 + out.y1 - out.y0));
}

bool transform(OGRGeometry &geometry, OGRCoordinateTransformation &transformation)
{
    const CPLErrorStateBackuper keep;
    const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
    densify(geometry, *transformation.GetSourceCS());
    return geometry.transform(&transformation) == OGRERR_NONE;
}

} // namespace

LayerList::LayerList(const char *list, const char *role)
{
    for (const SourceName &name : parseSourceList(list)) {
        GDALDataset &dataset = *datasets.emplace_back(openVector(name.source, role));
        const size_t before = layers.size();
        const FailureWatch watch;
        if (!name.layer.empty())
            layers.push_back(
                within(role + (" " + name.source), [&] { return &findLayer(dataset, name.layer); }));
        for (OGRLayer *layer : dataset.GetLayers())
            if (name.layer.empty() && layer->GetLayerDefn()->GetGeomFieldCount())
                layers.push_back(layer);
        watch.check(role);
        if (layers.size() == before || layers.back()->GetGeomType() == wkbNone)
            throw Failure(role + (" " + name.source) + " has no geometry");
    }
}

Obstacles::Obstacles(const char *list, const OGRSpatialReference *crs) : opened(list, "AVOID")
{
    GIntBig features = 0;
    for (OGRLayer *layer : opened.layers) {
        Layer &added = layers.emplace_back(Layer{layer, nullptr, nullptr});
        ignoreAttributes(*layer);
        features += layer->GetFeatureCount(false);
        const OGRSpatialReference *own = realCrs(layer->GetSpatialRef());
        if (!own || !realCrs(crs) || own->IsSame(crs))
            continue;
        added.toSource.reset(OGRCreateCoordinateTransformation(own, crs));
        added.fromSource.reset(OGRCreateCoordinateTransformation(crs, own));
        if (!added.toSource || !added.fromSource)
            throw Failure(std::string("AVOID: the layer '") + layer->GetName() +
                          "' cannot be brought into the source's CRS");
    }
    few = features <= FEW_FEATURES;
}

void Obstacles::deliverLayer(const Layer &from, fm_box box, fm_surroundings *into)
{
    if (from.fromSource)
        box = transformBox(*from.fromSource, box);
    if (std::isfinite(box.x1 - box.x0))
        from.layer->SetSpatialFilterRect(box.x0, box.y0, box.x1, box.y1);
    else
        from.layer->SetSpatialFilter(nullptr);
    from.layer->ResetReading();
    Wkb wkb;
    size_t delivered = 0, lost = 0;
    while (const OGRFeatureUniquePtr feature = readFeature(*from.layer)) {
        OGRGeometry *geometry = feature->GetGeometryRef();
        // What the source's projection cannot reach is far from its polygons.
        if (geometry && from.toSource && !transform(*geometry, *from.toSource)) {
            lost++;
            continue;
        }
        toWkb(geometry, wkb);
        call(fm_surroundings_add, into, wkb.data(), wkb.size());
        delivered++;
    }
    if (lost && !delivered)
        throw Failure(std::string("nothing in the layer '") + from.layer->GetName() +
                      "' can be brought into the source's CRS: is its own CRS right?");
}

void Obstacles::deliver(fm_box &box, const fm_box *window, fm_surroundings *into)
{
    if (few && window)
        box = fm_box_grow(fm_box_union(box, *window), std::max(box.x1 - box.x0, box.y1 - box.y0) / 2);
    else if (few)
        box = fm_box_everything();
    for (const Layer &layer : layers)
        within("AVOID", [&] { deliverLayer(layer, box, into); });
}

void loadSymbols(const char *list, fm_options *options)
{
    const LayerList opened(list, "SYMBOL_FILE");
    GIntBig count = 0;
    Wkb wkb;
    for (OGRLayer *layer : opened.layers) {
        const int name = layer->GetLayerDefn()->GetFieldIndex("name");
        while (const OGRFeatureUniquePtr feature = name < 0 ? nullptr : readFeature(*layer)) {
            if (!feature->GetGeometryRef() || !*feature->GetFieldAsString(name))
                continue;
            if (++count > MAX_SYMBOL_SHAPES)
                throw Failure("SYMBOL_FILE has more than " + std::to_string(MAX_SYMBOL_SHAPES) + " shapes");
            toWkb(feature->GetGeometryRef(), wkb);
            call(fm_options_add_symbol, options, feature->GetFieldAsString(name), wkb.data(), wkb.size());
        }
    }
    if (!count)
        throw Failure("SYMBOL_FILE has no shape with a value in a field called 'name'");
}

} // namespace fractmap
