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

std::vector<Options> defaultOptions(fm_status (*create)(fm_options **, fm_error *))
{
    std::vector<Options> sets;
    sets.push_back(make<Options>(create));
    return sets;
}

void registerDriver()
{
    if (GDALGetDriverByName("FMC"))
        return;
    auto driver = std::make_unique<GDALDriver>();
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
    declareOptions(*driver, GDAL_DMD_OPENOPTIONLIST, "OpenOptionList",
                   defaultOptions(fm_fmc_read_options_create));
    declareOptions(*driver, GDAL_DS_LAYER_CREATIONOPTIONLIST, "LayerCreationOptionList",
                   defaultOptions(fm_fmc_write_options_create));
    driver->pfnIdentify = identify;
    driver->pfnOpen = [](GDALOpenInfo *info) {
        return guarded<GDALDataset *>(info->pszFilename, nullptr,
                                      [&] { return identify(info) ? open(*info) : nullptr; });
    };
    driver->pfnCreate = [](const char *path, int, int, int, GDALDataType, auto) {
        return guarded<GDALDataset *>(path, nullptr, [&] { return create(path); });
    };
    GetGDALDriverManager()->RegisterDriver(driver.release());
}

} // namespace fractmap::fmc
