#include "source.h"

extern "C" {
#include "pattern/pattern.h"
}

namespace fractmap
{

GDALDatasetUniquePtr HandlePool::take()
{
    if (idle.empty())
        return openVector(name, "the source");
    GDALDatasetUniquePtr handle = std::move(idle.back());
    idle.pop_back();
    return handle;
}

void HandlePool::giveBack(GDALDatasetUniquePtr handle) noexcept
{
    guarded("FRACTMAP", false, [&] {
        idle.push_back(std::move(handle));
        return true;
    });
}

Reader::Reader(const Source &from, const fm_box *window, const std::string &condition)
    : source(from), handle(from.pool->take()), opened(&findLayer(*handle, from.layer)),
      closesLines(!from.takesLines && isFrom("DXF"))
{
    const FailureWatch watch;
    opened->SetIgnoredFields(nullptr);
    if (window)
        opened->SetSpatialFilterRect(window->x0, window->y0, window->x1, window->y1);
    else
        opened->SetSpatialFilter(nullptr);
    const std::string &where = source.where;
    const std::string both =
        where.empty() || condition.empty() ? where + condition : "(" + where + ") AND " + condition;
    const OGRErr status = opened->SetAttributeFilter(both.empty() ? nullptr : both.c_str());
    opened->ResetReading();
    watch.check(both.empty() ? "cannot read the source" : "key \"where\"");
    if (status != OGRERR_NONE)
        throw Failure("key \"where\": the source refuses " + both);
}

Reader::~Reader()
{
    source.pool->giveBack(std::move(handle));
}

bool Reader::isFrom(const char *driver) const
{
    return handle->GetDriver() && EQUAL(handle->GetDriver()->GetDescription(), driver);
}

OGRFeatureUniquePtr Reader::next()
{
    OGRFeatureUniquePtr feature = readFeature(*opened);
    const OGRGeometry *geometry = feature ? feature->GetGeometryRef() : nullptr;
    // CAD drawings keep areas as closed polylines.
    if (closesLines && geometry && OGR_GT_IsCurve(geometry->getGeometryType()) &&
        geometry->toCurve()->get_IsClosed())
        feature->SetGeometryDirectly(OGRGeometryFactory::forceToPolygon(feature->StealGeometry()));
    return feature;
}

std::string fidColumn(OGRLayer &layer)
{
    return *layer.GetFIDColumn() ? "\"" + CPLString(layer.GetFIDColumn()).replaceAll("\"", "\"\"") + "\""
                                 : "FID";
}

OGRFeatureUniquePtr fetch(const Source &source, GIntBig fid)
{
    std::string condition;
    {
        const Reader all(source);
        if (source.where.empty() && all.layer().TestCapability(OLCRandomRead)) {
            const CPLErrorStateBackuper keep;
            const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
            return OGRFeatureUniquePtr(all.layer().GetFeature(fid));
        }
        // An attribute that is called "fid" would stand in for the FID in a filter.
        if (*all.layer().GetFIDColumn() || all.layer().GetLayerDefn()->GetFieldIndex("FID") < 0)
            condition = fidColumn(all.layer()) + " = " + std::to_string(fid);
    }
    Reader reader(source, nullptr, condition);
    OGRFeatureUniquePtr feature;
    while ((feature = reader.next()) && feature->GetFID() != fid) {
    }
    return feature;
}

namespace
{

bool hasSuitableType(OGRwkbGeometryType type, bool takesLines)
{
    const auto is = [type](OGRwkbGeometryType kind) { return OGR_GT_IsSubClassOf(wkbFlatten(type), kind); };
    return is(wkbSurface) || is(wkbMultiSurface) || (takesLines && (is(wkbCurve) || is(wkbMultiCurve)));
}

double sizeOf(const OGRFeature &feature, const fm_ground &ground, bool takesLines)
{
    Wkb wkb;
    toWkb(feature.GetGeometryRef(), wkb);
    double size;
    call(fm_feature_size, &ground, wkb.data(), wkb.size(), takesLines, &size);
    return size;
}

} // namespace

bool isSuitable(const Source &source)
{
    const Source unfiltered{source.pool, source.layer, "", source.takesLines};
    Reader reader(unfiltered);
    const OGRwkbGeometryType type = wkbFlatten(reader.layer().GetGeomType());
    if (type != wkbUnknown && type != wkbGeometryCollection)
        return hasSuitableType(type, source.takesLines);
    while (const OGRFeatureUniquePtr feature = reader.next())
        if (sizeOf(*feature, fm_ground_of(nullptr, nullptr), source.takesLines) > 0)
            return true;
    return false;
}

OGRErr sourceExtent(const Source &source, OGREnvelope &extent, bool force)
{
    Reader reader(source);
    if (source.where.empty() || !force)
        return reader.layer().GetExtent(&extent, force);
    extent = OGREnvelope();
    while (const OGRFeatureUniquePtr feature = reader.next()) {
        OGREnvelope part;
        if (feature->GetGeometryRef() && !feature->GetGeometryRef()->IsEmpty()) {
            feature->GetGeometryRef()->getEnvelope(&part);
            extent.Merge(part);
        }
    }
    return extent.IsInit() ? OGRERR_NONE : OGRERR_FAILURE;
}

void SizeSample::add(const Source &source)
{
    constexpr GIntBig MOST = 10000;
    Reader reader(source);
    if (source.where.empty())
        ignoreAttributes(reader.layer());
    fm_ground ground;
    call(fm_ground_parse, crsText(reader.layer().GetSpatialRef()).c_str(), &ground);
    GIntBig count = 0;
    for (OGRFeatureUniquePtr feature; count < MOST && (feature = reader.next());) {
        const double size = sizeOf(*feature, ground, source.takesLines);
        if (size > 0)
            sizes.push_back(size);
        count += size > 0;
    }
    population +=
        static_cast<double>(count < MOST ? count : std::max(count, reader.layer().GetFeatureCount(false)));
}

double SizeSample::scale()
{
    return fm_suggest_scale(sizes.data(), sizes.size(), population);
}

} // namespace fractmap
