#include "bridge.h"

#include <algorithm>
#include <cmath>
#include <filesystem>

namespace fractmap
{

void Texts::add(void *texts, const char *text) noexcept
{
    auto *self = static_cast<Texts *>(texts);
    try {
        self->all.emplace_back(text);
    } catch (const std::exception &) {
        self->failed = true;
    }
}

std::vector<std::string> Texts::take()
{
    return failed ? throw std::bad_alloc() : std::move(all);
}

std::string suggest(const std::string &given, const std::vector<std::string> &names)
{
    std::vector<const char *> texts(names.size());
    std::transform(names.begin(), names.end(), texts.begin(),
                   [](const std::string &name) { return name.c_str(); });
    fm_error advice;
    fm_suggest_name(given.c_str(), texts.data(), texts.size(), &advice);
    return advice.message;
}

const std::vector<Options> &optionsOfAllPatterns()
{
    static const std::vector<Options> all = [] {
        std::vector<Options> sets;
        while (const fm_pattern_info *pattern = fm_pattern_info_at(sets.size()))
            sets.push_back(make<Options>(fm_options_create, pattern->name));
        return sets;
    }();
    return all;
}

void declareOptions(GDALDriver &driver, const char *key, const char *root, const std::vector<Options> &sets)
{
    std::vector<const fm_options *> list(sets.size());
    std::transform(sets.begin(), sets.end(), list.begin(), [](const Options &set) { return set.get(); });
    driver.SetMetadataItem(
        key, make<Owner<char, fm_free>>(fm_options_to_xml, list.data(), list.size(), root).get());
}

OGRFeatureUniquePtr newFeature(OGRFeatureDefn &definition)
{
    OGRFeatureUniquePtr feature(OGRFeature::CreateFeature(&definition));
    if (!feature)
        throw std::bad_alloc();
    return feature;
}

OGREnvelope envelopeOf(const OGRGeometry *geometry)
{
    OGREnvelope envelope;
    if (geometry && !geometry->IsEmpty())
        geometry->getEnvelope(&envelope);
    return envelope;
}

void followHostsProj(fm_options *options)
{
    const CPLStringList paths(OSRGetPROJSearchPaths()), databases(OSRGetPROJAuxDbPaths());
    call(fm_options_set_proj, options, paths.List(), databases.List(), OSRGetPROJEnableNetwork() != 0);
}

std::string absolutePath(const std::string &path)
{
    // On Windows, CPLGetCurrentDir does not give UTF-8.
    std::error_code failure;
    const std::string here = std::filesystem::current_path(failure).u8string();
    return !failure && CPLIsFilenameRelative(path.c_str()) ? here + "/" + path : path;
}

void toWkb(const OGRGeometry *geometry, Wkb &wkb)
{
    std::unique_ptr<OGRGeometry> linear;
    if (geometry && geometry->hasCurveGeometry()) {
        linear.reset(geometry->getLinearGeometry());
        if (!(geometry = linear.get()))
            throw Failure("a curved geometry cannot be made linear");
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
    if (static_cast<uint32_t>(curve->getNumPoints()) != geometry.paths[path].end - start)
        throw std::bad_alloc();
    return curve;
}

// Calls a method that takes a part over only if it succeeds.
template <typename Whole, typename Method, typename Part>
void handOver(Whole &whole, Method add, std::unique_ptr<Part> part)
{
    if ((whole.*add)(part.get()) != OGRERR_NONE)
        throw Failure("GDAL cannot add a part to a geometry");
    CPL_IGNORE_RET_VAL(part.release());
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
        handOver(*polygon, &OGRPolygon::addRingDirectly, toCurve<OGRLinearRing>(geometry, path++));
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
        handOver(*parts->toGeometryCollection(), &OGRGeometryCollection::addGeometryDirectly,
                 std::move(part));
    return parts;
}

const OGRSpatialReference *realCrs(const OGRSpatialReference *crs)
{
    const bool undefined = !crs || crs->IsEmpty() || (crs->GetName() && strstr(crs->GetName(), "Undefined"));
    return undefined ? nullptr : crs;
}

double metresPerUnit(const OGRSpatialReference *crs)
{
    return !realCrs(crs)         ? 1
           : crs->IsGeographic() ? crs->GetAngularUnits() * crs->GetSemiMajor()
                                 : crs->GetLinearUnits();
}

double fullTurn(const OGRSpatialReference *crs)
{
    return realCrs(crs) && crs->IsGeographic() ? round(4 * acos(0) / crs->GetAngularUnits() * 1e6) / 1e6 : 0;
}

bool readCrs(const std::string &text, OGRSpatialReference &crs)
{
    // PROJ passes over spaces around an equals sign.
    CPLString squeezed(text);
    squeezed.erase(std::remove_if(squeezed.begin(), squeezed.end(),
                                  [](char c) { return static_cast<unsigned char>(c) <= ' '; }),
                   squeezed.end());
    squeezed.tolower().replaceAll("init=epsg:", "");
    for (const char *lookup : {"init=", "dict:", "file="})
        if (squeezed.find(lookup) != std::string::npos)
            return false;
    static const char *const limits[] = {"ALLOW_NETWORK_ACCESS=NO", "ALLOW_FILE_ACCESS=NO", nullptr};
    crs.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    return !text.empty() && crs.SetFromUserInput(text.c_str(), limits) == OGRERR_NONE;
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

GDALDatasetUniquePtr openVector(const std::string &name, const char *role, CSLConstList options)
{
    const FailureWatch watch;
    GDALDatasetUniquePtr dataset(GDALDataset::Open(
        name.c_str(), GDAL_OF_VECTOR | GDAL_OF_READONLY | GDAL_OF_VERBOSE_ERROR, nullptr, options));
    if (!dataset) {
        // The cause is cut short, since each level of a dataset that includes itself would repeat it.
        const std::string cause = watch.failed() ? CPLGetLastErrorMsg() : name;
        throw Failure(std::string("cannot open ") + role + ": " +
                      cause.substr(cause.size() > 600 ? cause.size() - 600 : 0));
    }
    return dataset;
}

bool mayOpenReadOnly(const GDALOpenInfo &info, const char *reason)
{
    // QGIS and "ogrinfo -sql" try that first with every file, and then open it read-only. So the reason is
    // left for a caller that asks, and is not printed.
    if (info.eAccess == GA_Update && info.nOpenFlags & GDAL_OF_VERBOSE_ERROR)
        CPLErrorSetState(CE_Failure, CPLE_NoWriteAccess, reason);
    return info.eAccess != GA_Update;
}

OGRLayer &findLayer(GDALDataset &dataset, const std::string &name)
{
    if (OGRLayer *layer = dataset.GetLayerByName(name.c_str()))
        return *layer;
    std::vector<std::string> names;
    for (OGRLayer *layer : dataset.GetLayers())
        names.emplace_back(layer->GetName());
    throw Failure("there is no layer '" + name + "': " + suggest(name, names));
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

fm_field_value valueIn(const OGRFeature &feature, int field, std::string &kept)
{
    if (!feature.IsFieldSetAndNotNull(field))
        return {nullptr, NAN};
    const OGRFieldType type = feature.GetFieldDefnRef(field)->GetType();
    if (type == OFTInteger || type == OFTInteger64 || type == OFTReal)
        return {nullptr, feature.GetFieldAsDouble(field)};
    // GDAL writes every other type into one buffer, which the next field would overwrite.
    const char *text = feature.GetFieldAsString(field);
    return {type == OFTString ? text : (kept = text).c_str(), NAN};
}

} // namespace fractmap
