#include "bridge.h"

#include <cmath>

extern "C" {
#include "base/text.h"
}

namespace fractmap
{

void toWkb(const OGRGeometry *geometry, Wkb &wkb)
{
    std::unique_ptr<OGRGeometry> linear;
    if (geometry && geometry->hasCurveGeometry()) {
        linear.reset(geometry->getLinearGeometry());
        geometry = linear.get();
    }
    wkb.resize(geometry ? geometry->WkbSize() : 0);
    if (geometry && geometry->exportToWkb(wkbNDR, wkb.data(), wkbVariantIso) != OGRERR_NONE)
        throw Failure("a geometry cannot be written as WKB");
}

namespace
{

template <typename Curve> std::unique_ptr<Curve> toCurve(const fm_geometry &geometry, size_t path)
{
    static_assert(sizeof(OGRRawPoint) == sizeof(fm_point));
    const uint32_t start = path ? geometry.paths[path - 1].end : 0;
    auto curve = std::make_unique<Curve>();
    curve->setPoints(static_cast<int>(geometry.paths[path].end - start),
                     reinterpret_cast<const OGRRawPoint *>(geometry.points + start));
    return curve;
}

// The part that starts at `path`, which moves past it.
std::unique_ptr<OGRGeometry> takePart(const fm_geometry &geometry, size_t &path)
{
    if (geometry.kind == FM_POINTS) {
        const fm_point &point = geometry.points[path++];
        return std::make_unique<OGRPoint>(point.x, point.y);
    }
    if (geometry.kind == FM_LINES)
        return toCurve<OGRLineString>(geometry, path++);
    auto polygon = std::make_unique<OGRPolygon>();
    do
        polygon->addRingDirectly(toCurve<OGRLinearRing>(geometry, path++).release());
    while (path < geometry.path_count && geometry.paths[path].hole);
    return polygon;
}

} // namespace

std::unique_ptr<OGRGeometry> toGeometry(const fm_geometry &geometry, bool multiple)
{
    size_t path = 0;
    auto part = geometry.path_count ? takePart(geometry, path) : nullptr;
    if (part && !multiple && path == geometry.path_count)
        return part;
    const auto type = static_cast<OGRwkbGeometryType>(wkbMultiPoint + static_cast<int>(geometry.kind));
    std::unique_ptr<OGRGeometry> parts(OGRGeometryFactory::createGeometry(type));
    for (; part; part = path < geometry.path_count ? takePart(geometry, path) : nullptr)
        parts->toGeometryCollection()->addGeometryDirectly(part.release());
    return parts;
}

const OGRSpatialReference *realCrs(const OGRSpatialReference *crs)
{
    const bool undefined = !crs || crs->IsEmpty() || (crs->GetName() && strstr(crs->GetName(), "Undefined"));
    return undefined ? nullptr : crs;
}

std::string crsText(const OGRSpatialReference *crs)
{
    if (!realCrs(crs))
        return "";
    const char *const options[] = {"FORMAT=WKT2_2019", nullptr};
    char *wkt = nullptr;
    const OGRErr status = crs->exportToWkt(&wkt, options);
    const std::unique_ptr<char, decltype(&VSIFree)> owner(wkt, VSIFree);
    if (status != OGRERR_NONE)
        throw Failure("the CRS cannot be written as WKT");
    return wkt;
}

GDALDatasetUniquePtr openVector(const std::string &name, const char *role)
{
    const FailureWatch watch;
    GDALDatasetUniquePtr dataset(
        GDALDataset::Open(name.c_str(), GDAL_OF_VECTOR | GDAL_OF_READONLY | GDAL_OF_VERBOSE_ERROR));
    if (!dataset) {
        // The cause is cut short, since each level of a dataset that includes itself would repeat it.
        const std::string cause = watch.failed() ? CPLGetLastErrorMsg() : name;
        throw Failure(std::string("cannot open ") + role + ": " +
                      cause.substr(cause.size() > 600 ? cause.size() - 600 : 0));
    }
    return dataset;
}

OGRLayer &findLayer(GDALDataset &dataset, const std::string &name)
{
    if (OGRLayer *layer = dataset.GetLayerByName(name.c_str()))
        return *layer;
    fm_hint hint = {};
    hint.given = fm_span_of(name.c_str());
    for (OGRLayer *layer : dataset.GetLayers())
        fm_hint_add(&hint, fm_span_of(layer->GetName()));
    throw Failure("there is no layer '" + name + "': " + fm_hint_text(&hint));
}

OGRFeatureUniquePtr readFeature(OGRLayer &layer)
{
    const FailureWatch watch;
    OGRFeatureUniquePtr feature(layer.GetNextFeature());
    if (watch.failed())
        throw Failure(std::string("reading the layer '") + layer.GetName() +
                      "' failed: " + CPLGetLastErrorMsg());
    return feature;
}

double numberIn(const OGRFeature &feature, int field)
{
    if (!feature.IsFieldSetAndNotNull(field))
        return NAN;
    const OGRFieldType type = feature.GetFieldDefnRef(field)->GetType();
    if (type == OFTInteger || type == OFTInteger64 || type == OFTReal)
        return feature.GetFieldAsDouble(field);
    fm_span text = fm_span_trim(fm_span_of(feature.GetFieldAsString(field)));
    double number;
    if (!text.length)
        return NAN;
    // Infinity is out of every option's range, so the core warns of it even where null is allowed.
    return fm_span_take_number(&text, &number) && !text.length ? number : INFINITY;
}

void ignoreAttributes(OGRLayer &layer)
{
    std::vector<const char *> names;
    const OGRFeatureDefn *definition = layer.GetLayerDefn();
    names.reserve(definition->GetFieldCount() + 1);
    for (int i = 0; i < definition->GetFieldCount(); i++)
        names.push_back(definition->GetFieldDefn(i)->GetNameRef());
    names.push_back(nullptr);
    // Only formats that keep geometry apart: CSV and VRT may make theirs of attributes.
    if (layer.TestCapability(OLCIgnoreFields) && layer.TestCapability(OLCFastSpatialFilter))
        layer.SetIgnoredFields(names.data());
}

} // namespace fractmap
