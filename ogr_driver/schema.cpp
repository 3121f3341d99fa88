#include "schema.h"

#include "qgis_host.h"

#include <algorithm>

namespace fractmap
{

namespace
{

OGRwkbGeometryType geometryTypeOf(const fm_design_info &design, const Source &source)
{
    if (!design.pattern->is_fill) {
        const OGRwkbGeometryType own = OGR_GT_GetLinear(wkbFlatten(source.geometryField().GetType()));
        return own < wkbGeometryCollection ? own : wkbUnknown;
    }
    const auto single = static_cast<OGRwkbGeometryType>(wkbPoint + static_cast<int>(design.kind));
    return design.mixed ? wkbUnknown : design.multiple ? OGR_GT_GetCollection(single) : single;
}

// For a feature to take over.
char *copyOf(const char *text)
{
    char *copy = VSIStrdup(text);
    return copy ? copy : throw std::bad_alloc();
}

} // namespace

Schema::Schema(const std::string &name, const fm_options *options, const fm_design *design,
               const Source &source)
    : owned(new OGRFeatureDefn(name.c_str()))
{
    const fm_design_info &info = *fm_design_describe(design);
    keepsStyle = qgis::isHost();
    owned->Reference();
    owned->SetGeomType(geometryTypeOf(info, source));
    owned->GetGeomFieldDefn(0)->SetSpatialRef(const_cast<OGRSpatialReference *>(source.crs()));
    add("src_fid", OFTInteger64);
    for (size_t i = 0; i < info.output_count; i++) {
        const fm_type type = info.outputs[i]->type;
        ownTypes.push_back(type == FM_INTEGER ? OFTInteger : type == FM_NUMBER ? OFTReal : OFTString);
        add(info.outputs[i]->name, ownTypes.back());
    }
    if (fm_options_get_number(options, "STYLE_FIELD", 0) != 0)
        styleField = add("OGR_STYLE", OFTString);
    firstCopy = owned->GetFieldCount();
    if (fm_options_get_number(options, "COPY_FIELDS", 1) != 0)
        copyFields(design, source);
}

int Schema::add(const char *name, OGRFieldType type)
{
    OGRFieldDefn field(name, type);
    owned->AddFieldDefn(&field);
    return owned->GetFieldCount() - 1;
}

void Schema::copyFields(const fm_design *design, const Source &source)
{
    const OGRFeatureDefn &from = *source.layer->definition;
    std::vector<const char *> given;
    for (int i = 0; i < from.GetFieldCount(); i++) {
        const char *name = from.GetFieldDefn(i)->GetNameRef();
        if (source.input->isFrom("CSV") && EQUAL(name, "WKT"))
            continue;
        given.push_back(name);
        copies.push_back(i);
    }
    Texts chosen;
    call(fm_design_name_copies, design, given.data(), given.size(), Texts::add, &chosen);
    const std::vector<std::string> names = chosen.take();
    for (size_t i = 0; i < copies.size(); i++) {
        const OGRFieldDefn &original = *from.GetFieldDefn(copies[i]);
        // No constraint carries over: a value that was unique now stands on many features.
        OGRFieldDefn field(names[i].c_str(), original.GetType());
        field.SetSubType(original.GetSubType());
        field.SetWidth(original.GetWidth());
        field.SetPrecision(original.GetPrecision());
        field.SetAlternativeName(original.GetAlternativeNameRef());
        owned->AddFieldDefn(&field);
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
        if (source.IsFieldSetUnsafe(copy) && isWanted(field)) {
            feature->SetField(field, source.GetRawFieldRef(copy));
            // GDAL leaves a field unset if it has no memory for the value.
            if (!feature->IsFieldSetUnsafe(field))
                throw std::bad_alloc();
        }
        field++;
    }
    return feature;
}

void Schema::describe(OGRFeature &feature, const fm_styled_mark &mark, const char *style) const
{
    for (int i = 0, field = 1; i < static_cast<int>(ownTypes.size()); i++, field++) {
        const fm_field_value &value = mark.fields[i];
        if (!isWanted(field))
            continue;
        if (value.text)
            feature.SetFieldSameTypeUnsafe(field, copyOf(value.text));
        else if (std::isnan(value.number))
            feature.SetFieldNull(field);
        else if (ownTypes[i] == OFTInteger)
            feature.SetFieldSameTypeUnsafe(field, static_cast<int>(value.number));
        else
            feature.SetFieldSameTypeUnsafe(field, value.number);
    }
    if (styleField >= 0 && isWanted(styleField))
        feature.SetFieldSameTypeUnsafe(styleField, copyOf(style));
    feature.SetStyleStringDirectly(copyOf(style));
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
