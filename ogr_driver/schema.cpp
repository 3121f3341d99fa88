#include "schema.h"

#include "qgis_host.h"

#include <algorithm>

namespace fractmap
{

Schema::Schema(const std::string &name, const fm_options *options, const Source &source,
               OGRwkbGeometryType type)
    : owned(new OGRFeatureDefn(name.c_str()))
{
    keepsStyle = qgis::isHost();
    owned->Reference();
    owned->SetGeomType(type);
    owned->GetGeomFieldDefn(0)->SetSpatialRef(const_cast<OGRSpatialReference *>(source.crs()));
    const fm_subject pattern = fm_options_subject(options);
    add("src_fid", OFTInteger64, true);
    width = add("width", OFTReal, pattern & FM_MARSH);
    series = add("series", OFTString, pattern & FM_CROSSBED);
    lamina = add("lamina", OFTInteger, pattern & FM_CROSSBED);
    symbol = add("symbol", OFTString, pattern & (FM_SCATTER | FM_PACK));
    size = add("size", OFTReal, pattern & (FM_SCATTER | FM_PACK));
    angle = add("angle", OFTReal, pattern & (FM_SCATTER | FM_PACK));
    rank = add("rank", OFTInteger, pattern & FM_PACK);
    styleText = add("OGR_STYLE", OFTString, fm_options_number(options, FM_OPT_STYLE_FIELD, 0) != 0);
    firstCopy = owned->GetFieldCount();
    if (fm_options_number(options, FM_OPT_COPY_FIELDS, 1) != 0)
        copyFields(source);
}

int Schema::add(const char *name, OGRFieldType type, bool wanted)
{
    if (!wanted)
        return -1;
    OGRFieldDefn field(name, type);
    owned->AddFieldDefn(&field);
    return owned->GetFieldCount() - 1;
}

void Schema::copyFields(const Source &source)
{
    const OGRFeatureDefn &from = *source.layer->definition;
    for (int i = 0; i < from.GetFieldCount(); i++) {
        const OGRFieldDefn &original = *from.GetFieldDefn(i);
        const std::string given = original.GetNameRef();
        if (source.input->isFrom("CSV") && EQUAL(given.c_str(), "WKT"))
            continue;
        // Writers take these for the feature's own FID or style.
        const bool special = EQUAL(given.c_str(), "fid") || EQUAL(given.c_str(), "ogc_fid") ||
                             EQUAL(given.c_str(), "OGR_STYLE");
        std::string name = given;
        for (int attempt = 1; owned->GetFieldIndex(name.c_str()) >= 0 ||
                              (attempt == 1 ? special : from.GetFieldIndex(name.c_str()) >= 0);
             attempt++)
            name = "src_" + given + (attempt > 1 ? "_" + std::to_string(attempt) : "");
        // No constraint carries over: a value that was unique now stands on many features.
        OGRFieldDefn field(name.c_str(), original.GetType());
        field.SetSubType(original.GetSubType());
        field.SetWidth(original.GetWidth());
        field.SetPrecision(original.GetPrecision());
        field.SetAlternativeName(original.GetAlternativeNameRef());
        owned->AddFieldDefn(&field);
        copies.push_back(i);
    }
}

bool Schema::isWanted(int field) const
{
    return !owned->GetFieldDefnUnsafe(field)->IsIgnored() || std::count(needed.begin(), needed.end(), field);
}

OGRFeatureUniquePtr Schema::inherit(const OGRFeature &source) const
{
    OGRFeatureUniquePtr feature = newFeature(*owned);
    if (isWanted(0))
        feature->SetFieldSameTypeUnsafe(0, source.GetFID());
    int field = firstCopy;
    for (const int copy : copies) {
        if (source.IsFieldSetUnsafe(copy) && isWanted(field))
            feature->SetField(field, source.GetRawFieldRef(copy));
        field++;
    }
    return feature;
}

void Schema::describe(OGRFeature &feature, const fm_mark &mark, const char *style) const
{
    forOwnFields(mark, style, [&](int field, auto value) {
        if (!isWanted(field))
            return;
        if constexpr (std::is_pointer_v<decltype(value)>)
            feature.SetFieldSameTypeUnsafe(field, CPLStrdup(value));
        else
            feature.SetFieldSameTypeUnsafe(field, value);
    });
    feature.SetStyleString(style);
}

void Schema::dropIgnored(OGRFeature &feature) const
{
    for (const int field : needed)
        if (owned->GetFieldDefn(field)->IsIgnored())
            feature.UnsetField(field);
    if (owned->IsGeometryIgnored())
        feature.SetGeometryDirectly(nullptr);
    // QGIS always asks for the style to be ignored, and then draws by it.
    if (owned->IsStyleIgnored() && !keepsStyle)
        feature.SetStyleStringDirectly(nullptr);
}

} // namespace fractmap
