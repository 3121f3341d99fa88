// Reading FMC files.
#include "fmc/fmc.h"
#include "request.h"

extern "C" {
#include "fmc/reader.h"
#include "fmc/regenerate.h"
}

namespace fractmap::fmc
{
namespace
{

// Of the stored type, or of a wider one if the parts need it.
std::unique_ptr<OGRGeometry> assemble(int type, const fm_geometry &polygons, const fm_geometry &lines)
{
    if (type != FM_FMC_COLLECTION && !polygons.path_count != !lines.path_count)
        return toGeometry(lines.path_count ? lines : polygons, type >= FM_FMC_MULTI_LINE);
    if (!polygons.path_count && !lines.path_count)
        return std::unique_ptr<OGRGeometry>(
            type ? OGRGeometryFactory::createGeometry(static_cast<OGRwkbGeometryType>(type)) : nullptr);
    auto collection = std::make_unique<OGRGeometryCollection>();
    for (const fm_geometry &parts : {polygons, lines}) {
        const auto multiple = toGeometry(parts, true);
        for (const OGRGeometry *part : multiple->toGeometryCollection())
            if (collection->addGeometry(part) != OGRERR_NONE)
                throw std::bad_alloc();
    }
    return collection;
}

class ReadLayer final : public DefinedLayer
{
  public:
    ReadLayer(GDALDataset &dataset, const char *file, const fm_fmc_layer &layer,
              const OGRSpatialReference *crs, double metres);
    ~ReadLayer() override { fm_regenerator_free(&work); }

    int TestCapability(const char *name) FM_CONST_312 override;
    void ResetReading() override { cursor = fm_fmc_first(&stored); }
    OGRFeature *GetNextFeature() override;
    OGRFeature *GetFeature(GIntBig fid) override;
    GIntBig GetFeatureCount(int force) override;

  private:
    void addField(const fm_fmc_field &field);
    OGRFeatureUniquePtr makeFeature(const fm_fmc_feature &record, const fm_box *window);
    OGRFeatureUniquePtr nextFeature(fm_fmc_cursor &from);
    bool isFiltered() const { return m_poFilterGeom || m_poAttrQuery; }

    std::string path;
    const fm_fmc_layer &stored;
    double detail;
    fm_fmc_cursor cursor, lookup;
    fm_regenerator work = {};
};

ReadLayer::ReadLayer(GDALDataset &dataset, const char *file, const fm_fmc_layer &layer,
                     const OGRSpatialReference *crs, double metres)
    : DefinedLayer(dataset, textOf(layer.schema.name).c_str(), layer.schema.geometry_type, crs), path(file),
      stored(layer), detail(metres), cursor(fm_fmc_first(&layer)), lookup(cursor)
{
    OGRLayer::SetMetadataItem("LINK", (std::string(fm_number_text(layer.links.link).text) + "m").c_str());
    for (size_t i = 0; i < layer.schema.field_count; i++)
        addField(layer.schema.fields[i]);
}

void ReadLayer::addField(const fm_fmc_field &field)
{
    if (field.type > OFTMaxType || field.type == OFTWideString || field.type == OFTWideStringList ||
        field.subtype > OFSTMaxSubType)
        throw Failure("the FMC file is damaged: a field has an unknown type");
    OGRFieldDefn added(textOf(field.name).c_str(), static_cast<OGRFieldType>(field.type));
    added.SetSubType(static_cast<OGRFieldSubType>(field.subtype));
    added.SetWidth(static_cast<int>(field.width));
    added.SetPrecision(static_cast<int>(field.precision));
    definition->AddFieldDefn(&added);
}

int ReadLayer::TestCapability(const char *name) FM_CONST_312
{
    return EQUAL(name, OLCRandomRead) || EQUAL(name, OLCStringsAsUTF8) ||
           (EQUAL(name, OLCFastFeatureCount) && !isFiltered());
}

// NULL if its chains lie outside `window`.
OGRFeatureUniquePtr ReadLayer::makeFeature(const fm_fmc_feature &record, const fm_box *window)
{
    call(fm_regenerate, &work, &stored.links, record.chains, window, detail);
    if (window && !work.polygons.paths.count && !work.lines.paths.count)
        return nullptr;
    const FailureWatch watch;
    OGRFeatureUniquePtr feature = newFeature(*definition);
    if (!unpackValues(record.values, *feature))
        throw Failure("the FMC file is damaged: an attribute does not suit its field");
    feature->SetFID(record.fid);
    if (auto geometry =
            assemble(record.geometry_type, fm_shape_view(&work.polygons), fm_shape_view(&work.lines))) {
        geometry->assignSpatialReference(GetSpatialRef());
        feature->SetGeometryDirectly(geometry.release());
    }
    watch.check("cannot make a feature");
    return feature;
}

OGRFeatureUniquePtr ReadLayer::nextFeature(fm_fmc_cursor &from)
{
    const fm_box window = toBox(m_sFilterEnvelope);
    for (fm_fmc_feature record; fm_fmc_next(&from, &record);) {
        OGRFeatureUniquePtr feature = makeFeature(record, m_poFilterGeom ? &window : nullptr);
        if (feature && FilterGeometry(feature->GetGeometryRef()) &&
            (!m_poAttrQuery || m_poAttrQuery->Evaluate(feature.get())))
            return feature;
    }
    return nullptr;
}

OGRFeature *ReadLayer::GetNextFeature()
{
    return guarded<OGRFeature *>(path.c_str(), nullptr, [&] { return nextFeature(cursor).release(); });
}

// Goes on from the last one asked for, so that asking in order takes one pass.
OGRFeature *ReadLayer::GetFeature(GIntBig fid)
{
    for (int pass = 0; pass < 2; pass++, lookup = fm_fmc_first(&stored))
        for (fm_fmc_feature record; fm_fmc_next(&lookup, &record);)
            if (record.fid == fid)
                return guarded<OGRFeature *>(path.c_str(), nullptr,
                                             [&] { return makeFeature(record, nullptr).release(); });
    return nullptr;
}

GIntBig ReadLayer::GetFeatureCount(int)
{
    if (!isFiltered())
        return static_cast<GIntBig>(stored.feature_count);
    return guarded<GIntBig>(path.c_str(), -1, [&] {
        GIntBig count = 0;
        for (fm_fmc_cursor all = fm_fmc_first(&stored); nextFeature(all);)
            count++;
        return count;
    });
}

class ReadDataset final : public GDALDataset
{
  public:
    ~ReadDataset() override { fm_fmc_close(&file); }

    void load(const GDALOpenInfo &info);

    int GetLayerCount() FM_CONST_312 override { return static_cast<int>(layers.size()); }
    FM_CONST_312 OGRLayer *GetLayer(int index) FM_CONST_312 override
    {
        return static_cast<size_t>(index) < layers.size() ? layers[index].get() : nullptr;
    }

  private:
    std::vector<uint8_t> bytes;
    fm_fmc_file file = {};
    std::vector<std::unique_ptr<ReadLayer>> layers;
};

void ReadDataset::load(const GDALOpenInfo &info)
{
    const double detail = readLength(readOptions(FM_FMC_READ, usersOptions(info, FM_FMC_READ).List()),
                                     FM_OPT_FMC_DETAIL, FM_AUTO_DETAIL);
    if (VSIFSeekL(info.fpL, 0, SEEK_END) != 0)
        throw Failure("the size of the file cannot be told");
    const vsi_l_offset size = VSIFTellL(info.fpL);
    call(fm_fmc_check_size, fm_bytes_of(info.pabyHeader, info.nHeaderBytes), size);
    bytes.resize(size);
    if (VSIFSeekL(info.fpL, 0, SEEK_SET) != 0 || VSIFReadL(bytes.data(), 1, size, info.fpL) != size)
        throw Failure("the file cannot be read to its end");
    call(fm_fmc_open, fm_bytes_of(bytes.data(), size), &file);
    for (size_t i = 0; i < file.count; i++) {
        const std::string text = textOf(file.items[i].schema.crs);
        OGRSpatialReference crs;
        const bool known = readCrs(text, crs);
        if (!known && !text.empty())
            CPLError(CE_Warning, CPLE_AppDefined, "%s: the CRS '%.200s' is not known here", info.pszFilename,
                     text.c_str());
        layers.push_back(std::make_unique<ReadLayer>(*this, info.pszFilename, file.items[i],
                                                     known ? &crs : nullptr, detail));
    }
}

} // namespace

GDALDataset *open(const GDALOpenInfo &info)
{
    if (!mayOpenReadOnly(info, "an FMC file cannot be updated: write a new one"))
        return nullptr;
    auto dataset = std::make_unique<ReadDataset>();
    dataset->load(info);
    return dataset.release();
}

} // namespace fractmap::fmc
