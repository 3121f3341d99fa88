// Attributes and CRSs as an FMC file holds them.
#include "fmc/fmc.h"

namespace fractmap::fmc
{
namespace
{

void putKind(fm_buffer *out, decltype(fm_fmc_value::kind) kind, GIntBig integer = 0, double real = 0,
             fm_bytes bytes = {})
{
    fm_fmc_value value = {kind, integer, real, bytes};
    fm_fmc_put_value(out, &value);
}

void put(fm_buffer *out, GIntBig integer)
{
    putKind(out, fm_fmc_value::FM_FMC_INTEGER, integer);
}

void put(fm_buffer *out, int integer)
{
    put(out, GIntBig{integer});
}

void put(fm_buffer *out, double real)
{
    putKind(out, fm_fmc_value::FM_FMC_REAL, 0, real);
}

void put(fm_buffer *out, fm_bytes bytes)
{
    putKind(out, fm_fmc_value::FM_FMC_BYTES, 0, 0, bytes);
}

void put(fm_buffer *out, const char *text)
{
    put(out, bytesOf(text));
}

template <typename Item> void putList(fm_buffer *out, const Item *list, int count)
{
    Buffer items;
    for (int i = 0; i < count; i++)
        put(&items, list[i]);
    put(out, items.bytes());
}

void putMoment(fm_buffer *out, const OGRField &field)
{
    const auto &date = field.Date;
    const int parts[] = {date.Year,  date.Month,  date.Day,
                         date.Hour,  date.Minute, static_cast<int>(lround(date.Second * 1000.0)),
                         date.TZFlag};
    putList(out, parts, std::size(parts));
}

void putField(fm_buffer *out, OGRFieldType type, const OGRField &field)
{
    switch (type) {
    case OFTInteger:
        return put(out, field.Integer);
    case OFTInteger64:
        return put(out, field.Integer64);
    case OFTReal:
        return put(out, field.Real);
    case OFTString:
        return put(out, field.String);
    case OFTBinary:
        return put(out, fm_bytes_of(field.Binary.paData, field.Binary.nCount));
    case OFTIntegerList:
        return putList(out, field.IntegerList.paList, field.IntegerList.nCount);
    case OFTInteger64List:
        return putList(out, field.Integer64List.paList, field.Integer64List.nCount);
    case OFTRealList:
        return putList(out, field.RealList.paList, field.RealList.nCount);
    case OFTStringList:
        return putList(out, field.StringList.paList, field.StringList.nCount);
    case OFTDate:
    case OFTTime:
    case OFTDateTime:
        return putMoment(out, field);
    default:
        return putKind(out, fm_fmc_value::FM_FMC_NULL);
    }
}

bool setList(OGRFeature &feature, int index, OGRFieldType type, fm_bytes in)
{
    std::vector<GIntBig> integers;
    std::vector<int> small;
    std::vector<double> reals;
    CPLStringList texts;
    // GDAL takes a null pointer for no value, not for an empty list.
    integers.reserve(1);
    small.reserve(1);
    reals.reserve(1);
    while (in.size && !in.failed) {
        fm_fmc_value item = fm_fmc_take_value(&in);
        if (type == OFTStringList)
            texts.AddString(textOf(item.bytes).c_str());
        else if (type == OFTRealList)
            reals.push_back(item.real);
        else if (type == OFTIntegerList)
            small.push_back(static_cast<int>(item.integer));
        else
            integers.push_back(item.integer);
    }
    static const char *const noTexts[] = {nullptr};
    if (type == OFTStringList)
        feature.SetField(index, texts.size() ? texts.List() : noTexts);
    else if (type == OFTRealList)
        feature.SetField(index, static_cast<int>(reals.size()), reals.data());
    else if (type == OFTIntegerList)
        feature.SetField(index, static_cast<int>(small.size()), small.data());
    else
        feature.SetField(index, static_cast<int>(integers.size()), integers.data());
    return !in.failed;
}

bool setMoment(OGRFeature &feature, int index, fm_bytes in)
{
    int parts[7];
    for (int &part : parts)
        part = static_cast<int>(fm_fmc_take_value(&in).integer);
    feature.SetField(index, parts[0], parts[1], parts[2], parts[3], parts[4],
                     static_cast<float>(parts[5] / 1000.0), parts[6]);
    return !in.failed && parts[5] >= 0 && parts[5] < 100000;
}

bool setBytes(OGRFeature &feature, int index, OGRFieldType type, fm_bytes bytes)
{
    switch (type) {
    case OFTString:
        feature.SetField(index, textOf(bytes).c_str());
        return true;
    case OFTBinary:
        feature.SetField(index, static_cast<int>(bytes.size), static_cast<const void *>(bytes.at));
        return true;
    case OFTIntegerList:
    case OFTInteger64List:
    case OFTRealList:
    case OFTStringList:
        return setList(feature, index, type, bytes);
    case OFTDate:
    case OFTTime:
    case OFTDateTime:
        return setMoment(feature, index, bytes);
    default:
        return false;
    }
}

bool givesBack(const std::string &text, const OGRSpatialReference &crs)
{
    static const char *const criteria[] = {"IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES",
                                           "IGNORE_COORDINATE_EPOCH=YES",
                                           "CRITERION=EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS", nullptr};
    OGRSpatialReference read;
    return readCrs(text, read) && read.IsSame(&crs, criteria);
}

std::string takeText(char *text)
{
    std::string taken = text ? text : "";
    CPLFree(text);
    return taken;
}

} // namespace

void packValues(const OGRFeature &feature, fm_buffer *out)
{
    int count = feature.GetFieldCount();
    while (count > 0 && !feature.IsFieldSet(count - 1))
        count--;
    for (int i = 0; i < count; i++)
        if (feature.IsFieldSetAndNotNull(i))
            putField(out, feature.GetFieldDefnRef(i)->GetType(), *feature.GetRawFieldRef(i));
        else
            putKind(out, feature.IsFieldSet(i) ? fm_fmc_value::FM_FMC_NULL : fm_fmc_value::FM_FMC_UNSET);
}

bool unpackValues(fm_bytes in, OGRFeature &feature)
{
    for (int i = 0; i < feature.GetFieldCount(); i++) {
        fm_fmc_value value = fm_fmc_take_value(&in);
        if (value.kind == fm_fmc_value::FM_FMC_NULL)
            feature.SetFieldNull(i);
        else if (value.kind == fm_fmc_value::FM_FMC_INTEGER)
            feature.SetField(i, GIntBig{value.integer});
        else if (value.kind == fm_fmc_value::FM_FMC_REAL)
            feature.SetField(i, value.real);
        else if (value.kind == fm_fmc_value::FM_FMC_BYTES &&
                 !setBytes(feature, i, feature.GetFieldDefnRef(i)->GetType(), value.bytes))
            return false;
    }
    return true;
}

std::string packCrs(const OGRSpatialReference *crs)
{
    if (!realCrs(crs))
        return "";
    const Quiet quiet;
    const char *authority = crs->GetAuthorityName(nullptr), *code = crs->GetAuthorityCode(nullptr);
    std::string text = authority && code ? std::string(authority) + ":" + code : "";
    if (givesBack(text, *crs))
        return text;
    char *exported = nullptr;
    crs->exportToProj4(&exported);
    text = takeText(exported);
    if (givesBack(text, *crs))
        return text;
    for (const char *format : {"FORMAT=WKT1_ESRI", "FORMAT=WKT1", "FORMAT=WKT2_2019"}) {
        const char *const options[] = {format, "MULTILINE=NO", nullptr};
        exported = nullptr;
        crs->exportToWkt(&exported, options);
        text = takeText(exported);
        if (givesBack(text, *crs))
            break;
    }
    return text;
}

} // namespace fractmap::fmc
