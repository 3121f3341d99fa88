// Reading FMC files.
#include "fmc/fmc.h"
#include "request.h"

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
    ReadLayer(GDALDataset &dataset, const char *file, fm_fmc_reader *from, size_t layer,
              const OGRSpatialReference *crs);

    int TestCapability(const char *name) FM_CONST_312 override;
    void ResetReading() override { cursor = stored.first; }
    OGRFeature *GetNextFeature() override;
    OGRFeature *GetFeature(GIntBig fid) override;
    GIntBig GetFeatureCount(int force) override;

  private:
    void addField(const fm_fmc_field &field);
    OGRFeatureUniquePtr makeFeature(const fm_fmc_feature &record, const fm_box *window);
    OGRFeatureUniquePtr nextFeature(fm_fmc_cursor &from);
    bool isFiltered() const { return m_poFilterGeom || m_poAttrQuery; }

    std::string path;
    fm_fmc_reader *reader;
    size_t index;
    const fm_fmc_layer_info &stored;
    fm_fmc_cursor cursor, lookup;
};

ReadLayer::ReadLayer(GDALDataset &dataset, const char *file, fm_fmc_reader *from, size_t layer,
                     const OGRSpatialReference *crs)
    : DefinedLayer(dataset, textOf(fm_fmc_reader_layer(from, layer)->schema.name).c_str(),
                   fm_fmc_reader_layer(from, layer)->schema.geometry_type, crs),
      path(file), reader(from), index(layer), stored(*fm_fmc_reader_layer(from, layer)), cursor(stored.first),
      lookup(cursor)
{
    OGRLayer::SetMetadataItem("LINK", (std::string(fm_number_text(stored.link).text) + "m").c_str());
    for (size_t i = 0; i < stored.schema.field_count; i++)
        addField(stored.schema.fields[i]);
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
    fm_geometry polygons, lines;
    call(fm_fmc_reader_draw, reader, index, &record, window, &polygons, &lines);
    if (window && !polygons.path_count && !lines.path_count)
        return nullptr;
    const FailureWatch watch;
    OGRFeatureUniquePtr feature = newFeature(*definition);
    if (!unpackValues(record.values, *feature))
        throw Failure("the FMC file is damaged: an attribute does not suit its field");
    feature->SetFID(record.fid);
    if (auto geometry = assemble(record.geometry_type, polygons, lines)) {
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
    for (int pass = 0; pass < 2; pass++, lookup = stored.first)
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
        for (fm_fmc_cursor all = stored.first; nextFeature(all);)
            count++;
        return count;
    });
}

class ReadDataset final : public GDALDataset
{
  public:
    void load(const GDALOpenInfo &info);

    int GetLayerCount() FM_CONST_312 override { return static_cast<int>(layers.size()); }
    FM_CONST_312 OGRLayer *GetLayer(int index) FM_CONST_312 override
    {
        return static_cast<size_t>(index) < layers.size() ? layers[index].get() : nullptr;
    }

  private:
    std::vector<uint8_t> bytes;
    Owner<fm_fmc_reader, fm_fmc_reader_destroy> reader;
    std::vector<std::unique_ptr<ReadLayer>> layers;
};

void ReadDataset::load(const GDALOpenInfo &info)
{
    const std::vector<Options> known = defaultOptions(fm_fmc_read_options_create);
    fm_options *options = known.front().get();
    call(fm_options_set_all, options, usersOptions(info, known).List());
    if (VSIFSeekL(info.fpL, 0, SEEK_END) != 0)
        throw Failure("the size of the file cannot be told");
    const vsi_l_offset size = VSIFTellL(info.fpL);
    call(fm_fmc_check_size, fm_bytes_of(info.pabyHeader, info.nHeaderBytes), size);
    bytes.resize(size);
    if (VSIFSeekL(info.fpL, 0, SEEK_SET) != 0 || VSIFReadL(bytes.data(), 1, size, info.fpL) != size)
        throw Failure("the file cannot be read to its end");
    reader = make<decltype(reader)>(fm_fmc_reader_create, fm_bytes_of(bytes.data(), size), options);
    for (size_t i = 0; const fm_fmc_layer_info *layer = fm_fmc_reader_layer(reader.get(), i); i++) {
        const std::string text = textOf(layer->schema.crs);
        OGRSpatialReference crs;
        const bool hasCrs = readCrs(text, crs);
        if (!hasCrs && !text.empty())
            CPLError(CE_Warning, CPLE_AppDefined, "%s: the CRS '%.200s' is not known here", info.pszFilename,
                     text.c_str());
        layers.push_back(
            std::make_unique<ReadLayer>(*this, info.pszFilename, reader.get(), i, hasCrs ? &crs : nullptr));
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
