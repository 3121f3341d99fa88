// The entry point that GDAL calls when it loads gdal_FFC.so, and the driver's callbacks.
#include "dataset.h"
#include "pixel_function.h"

namespace ffc
{
namespace
{

int identify(GDALOpenInfo *info)
{
    return guarded(false, [&] { return !info->bStatOK && Name::matches(info->pszFilename); });
}

GDALDataset *open(GDALOpenInfo *info)
{
    if (!identify(info))
        return nullptr;
    bool as_overviews = false;
    GDALDataset *dataset = guarded<GDALDataset *>(nullptr, [&] {
        Name name = Name::parse(info->pszFilename);
        name.add_options(info->papszOpenOptions);
        as_overviews = name.overviews;
        if (info->eAccess == GA_Update)
            throw Failure("densified terrain is read-only");
        return new Dataset(name);
    });
    // A VRT that is reached through a link looks for its overviews in the wrong folder, and does without.
    if (!dataset && as_overviews)
        CPLErrorReset();
    return dataset;
}

GDALDataset *create_copy(const char *path, GDALDataset *dem, int, CreationOptions options,
                         GDALProgressFunc progress, void *progress_data)
{
    GDALDataset *vrt = guarded<GDALDataset *>(nullptr, [&] { return write_vrt(path, *dem, options); });
    if (vrt && progress)
        progress(1, "", progress_data);
    return vrt;
}

// Left to itself, GDAL would delete or rename the files that a dataset lists: the inputs.
CPLErr refuse_file_change(const char *name)
{
    CPLError(CE_Failure, CPLE_NotSupported, "FFC: %s is computed and has no files of its own", name);
    return CE_Failure;
}

void declare_options(GDALDriver &driver, const char *key, const char *root)
{
    const std::unique_ptr<char, decltype(&free)> xml(fm_option_list_xml(FM_TERRAIN, root), free);
    driver.SetMetadataItem(key, xml.get());
}

bool register_driver()
{
    auto driver = std::make_unique<GDALDriver>();
    driver->SetDescription("FFC");
    driver->SetMetadataItem(GDAL_DMD_LONGNAME, "Fractmap fractal terrain densification");
    driver->SetMetadataItem(GDAL_DMD_CONNECTION_PREFIX, "FFC:");
    for (const char *capability : {GDAL_DCAP_RASTER, GDAL_DCAP_VIRTUALIO})
        driver->SetMetadataItem(capability, "YES");
    declare_options(*driver, GDAL_DMD_OPENOPTIONLIST, "OpenOptionList");
    declare_options(*driver, GDAL_DMD_CREATIONOPTIONLIST, "CreationOptionList");
    driver->pfnIdentify = identify;
    driver->pfnOpen = open;
    driver->pfnCreateCopy = create_copy;
    driver->pfnDelete = refuse_file_change;
    driver->pfnRename = [](const char *, const char *name) { return refuse_file_change(name); };
    GetGDALDriverManager()->RegisterDriver(driver.release());
    ffc_register_pixel_function();
    return true;
}

} // namespace
} // namespace ffc

extern "C" __attribute__((visibility("default"))) void GDALRegister_FFC()
{
    if (GDAL_CHECK_VERSION("FFC") && !GDALGetDriverByName("FFC"))
        ffc::guarded(false, ffc::register_driver);
}
