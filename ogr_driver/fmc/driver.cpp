// The FMC driver's entry in GDAL, and what reading and writing share.
#include "fmc/fmc.h"

namespace fractmap::fmc
{
namespace
{

int identify(GDALOpenInfo *info)
{
    return info->fpL && info->nHeaderBytes >= FM_FMC_MAGIC_SIZE &&
           !memcmp(info->pabyHeader, FM_FMC_MAGIC, FM_FMC_MAGIC_SIZE);
}

void setOptionList(GDALDriver *driver, const char *key, fm_subject subject, const char *root)
{
    char *xml = fm_option_list_xml(subject, root);
    driver->SetMetadataItem(key, xml);
    free(xml);
}

} // namespace

DefinedLayer::DefinedLayer(GDALDataset &dataset, const char *name, int geometryType,
                           const OGRSpatialReference *crs)
    : owner(dataset), definition(new OGRFeatureDefn(name))
{
    definition->Reference();
    definition->SetGeomType(static_cast<OGRwkbGeometryType>(geometryType));
    OGRLayer::SetDescription(name);
    if (!crs)
        return;
    OGRSpatialReference *copy = crs->Clone();
    definition->GetGeomFieldDefn(0)->SetSpatialRef(copy);
    copy->Release();
}

Options readOptions(fm_subject subject, CSLConstList settings)
{
    fm_options *created;
    call(fm_options_create_for, subject, &created);
    Options options(created, fm_options_destroy);
    call(fm_options_set_all, created, settings);
    return options;
}

double readLength(const Options &options, fm_option_id id, double otherwise)
{
    const fm_value *value = fm_options_value(options.get(), id);
    double metres = otherwise;
    if (value->count)
        call(fm_term_metres, fm_option_at(id), value->terms[0], value->terms[0].number,
             fm_options_number(options.get(), FM_OPT_SCALE, 0), &metres);
    return metres;
}

void registerDriver()
{
    if (GDALGetDriverByName("FMC"))
        return;
    auto *driver = new GDALDriver;
    driver->SetDescription("FMC");
    driver->SetMetadataItem(GDAL_DMD_LONGNAME, "Fractal map chains");
    driver->SetMetadataItem(GDAL_DMD_EXTENSION, "fmc");
    for (const char *capability : {GDAL_DCAP_VECTOR, GDAL_DCAP_VIRTUALIO, GDAL_DCAP_MULTIPLE_VECTOR_LAYERS,
                                   "DCAP_CREATE_LAYER", "DCAP_CREATE_FIELD"})
        driver->SetMetadataItem(capability, "YES");
    driver->SetMetadataItem(GDAL_DMD_CREATIONFIELDDATATYPES,
                            "Integer Integer64 Real String Date Time DateTime Binary "
                            "IntegerList Integer64List RealList StringList");
    driver->SetMetadataItem(GDAL_DMD_CREATIONFIELDDATASUBTYPES, "Boolean Int16 Float32 JSON UUID");
    driver->SetMetadataItem(GDAL_DMD_CREATIONOPTIONLIST, "<CreationOptionList/>");
    setOptionList(driver, GDAL_DMD_OPENOPTIONLIST, FM_FMC_READ, "OpenOptionList");
    setOptionList(driver, GDAL_DS_LAYER_CREATIONOPTIONLIST, FM_FMC_WRITE, "LayerCreationOptionList");
    driver->pfnIdentify = identify;
    driver->pfnOpen = [](GDALOpenInfo *info) {
        return guarded<GDALDataset *>(info->pszFilename, nullptr,
                                      [&] { return identify(info) ? open(*info) : nullptr; });
    };
    driver->pfnCreate = [](const char *path, int, int, int, GDALDataType, auto) {
        return guarded<GDALDataset *>(path, nullptr, [&] { return create(path); });
    };
    GetGDALDriverManager()->RegisterDriver(driver);
}

} // namespace fractmap::fmc
