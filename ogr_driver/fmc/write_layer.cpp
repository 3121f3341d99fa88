#include "fmc/write_layer.h"

namespace fractmap::fmc
{
namespace
{

// The nearest type that the format has; 0 if there is none.
int storedType(OGRwkbGeometryType type)
{
    type = OGR_GT_GetLinear(wkbFlatten(type));
    if (type == wkbTriangle)
        return wkbPolygon;
    if (type == wkbPolyhedralSurface || type == wkbTIN)
        return wkbMultiPolygon;
    return type <= wkbGeometryCollection && type != wkbPoint && type != wkbMultiPoint ? type : wkbUnknown;
}

bool hasPoints(const OGRGeometry &geometry)
{
    if (wkbFlatten(geometry.getGeometryType()) != wkbGeometryCollection)
        return geometry.getDimension() == 0 && !geometry.IsEmpty();
    const OGRGeometryCollection *parts = geometry.toGeometryCollection();
    return std::any_of(parts->begin(), parts->end(),
                       [](const OGRGeometry *part) { return hasPoints(*part); });
}

} // namespace

WriteLayer::WriteLayer(GDALDataset &dataset, const char *name, const OGRSpatialReference *crs,
                       OGRwkbGeometryType type, CSLConstList settings)
    : FeatureWise(dataset, name, storedType(type), crs)
{
    const auto options = make<Options>(fm_fmc_write_options_create);
    call(fm_options_set_all, options.get(), settings);
    writer = make<decltype(writer)>(fm_fmc_writer_create, options.get(), crsText(crs).c_str());
}

int WriteLayer::TestCapability(const char *name) FM_CONST_312
{
    return EQUAL(name, OLCSequentialWrite) || EQUAL(name, OLCCreateField) || EQUAL(name, OLCStringsAsUTF8) ||
           EQUAL(name, OLCMeasuredGeometries); // or GDAL would drop M without a word
}

OGRErr WriteLayer::CreateField(FM_CONST_39 OGRFieldDefn *field, int)
{
    return guarded(GetDescription(), OGRERR_FAILURE, [&] {
        if (definition->GetFieldCount() == FM_FMC_MAX_FIELDS)
            throw Failure("an FMC layer has at most " + std::to_string(FM_FMC_MAX_FIELDS) + " fields");
        definition->AddFieldDefn(field);
        changed = true;
        return OGRERR_NONE;
    });
}

void WriteLayer::warnOnce(bool &warned, const char *message) const
{
    if (!warned)
        CPLError(CE_Warning, CPLE_AppDefined, "%s: %s", GetDescription(), message);
    warned = true;
}

void WriteLayer::add(OGRFeature &feature)
{
    const OGRGeometry *geometry = feature.GetGeometryRef();
    if (geometry && hasPoints(*geometry))
        throw Failure("FMC stores lines and polygons, not points");
    if (geometry && (geometry->Is3D() || geometry->IsMeasured()))
        warnOnce(warnedOfZ, "FMC stores x and y only: Z and M values are dropped");
    toWkb(geometry, wkb);
    Buffer values;
    packValues(feature, &values);
    const fm_fmc_input input = {feature.GetFID() == OGRNullFID ? nextFid : feature.GetFID(),
                                geometry ? storedType(geometry->getGeometryType()) : 0,
                                fm_bytes_of(wkb.data(), wkb.size()), values.bytes()};
    call(fm_fmc_writer_add, writer.get(), &input);
    feature.SetFID(input.fid);
    nextFid = std::max<GIntBig>(nextFid, input.fid + (input.fid < GINTBIG_MAX));
}

OGRErr WriteLayer::ICreateFeature(OGRFeature *feature)
{
    features++;
    return guarded(GetDescription(), OGRERR_FAILURE, [&] {
        add(*feature);
        sinceLastFeature = {};
        changed = true;
        abandoned = false;
        return OGRERR_NONE;
    });
}

OGRErr WriteLayer::StartTransaction()
{
    transactions++;
    sinceLastFeature = {};
    return OGRERR_NONE;
}

// When ogr2ogr gives up, because a feature was refused or its source failed, it ends the transaction and
// closes as if all were well. The only sign is an error since the last feature. With -skipfailures, which
// asks for whatever can be saved, each feature has a transaction to itself.
OGRErr WriteLayer::endTransaction()
{
    const bool skipsFailures = transactions > 1 && transactions >= features;
    abandoned = sinceLastFeature.failed() && !skipsFailures;
    return OGRERR_NONE;
}

void WriteLayer::finish(fm_buffer *body)
{
    std::vector<fm_fmc_field> fields;
    for (int i = 0; i < definition->GetFieldCount(); i++) {
        const OGRFieldDefn *field = definition->GetFieldDefn(i);
        fields.push_back({bytesOf(field->GetNameRef()), static_cast<uint8_t>(field->GetType()),
                          static_cast<uint8_t>(field->GetSubType()), static_cast<uint32_t>(field->GetWidth()),
                          static_cast<uint32_t>(std::max(field->GetPrecision(), 0))});
    }
    const std::string crs = packCrs(GetSpatialRef());
    const fm_fmc_schema schema = {bytesOf(GetDescription()), bytesOf(crs.c_str()),
                                  static_cast<int>(definition->GetGeomType()), fields.data(), fields.size()};
    call(fm_fmc_writer_finish, writer.get(), &schema, body);
    if (const size_t repairs = fm_fmc_writer_repairs(writer.get()))
        warnOnce(
            warnedOfRepair,
            ("invalid polygons were repaired in " + std::to_string(repairs) + " of the features").c_str());
}

} // namespace fractmap::fmc
