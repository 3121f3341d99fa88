// The entry point that GDAL calls when it loads the plugin gdal_FFC, and the driver's callbacks.
#include "dataset.h"
#include "pixel_function.h"

namespace ffc
{
namespace
{

// A file that happens to have such a name is another driver's, unless it would hide a VRT's overviews.
int identify(GDALOpenInfo *info)
{
    return guarded(false, [&] {
        return Name::matches(info->pszFilename) &&
               (!info->bStatOK || strstr(info->pszFilename, "FFC,OVERVIEWS,"));
    });
}

// In a VRT of version 0.1.0 the overviews' name can be a file's. gdaladdo then writes that file before it
// asks for it, and it would only be litter.
[[noreturn]] void refuse_new_overviews(const GDALOpenInfo &info)
{
    if (info.bStatOK)
        VSIUnlink(info.pszFilename);
    throw Failure("this VRT computes its own overviews, so gdaladdo is not needed. To store overviews, "
                  "translate it to a GeoTIFF first");
}

// Whether the name is one of the options, or a slip of the pen away from one.
bool resembles_an_option(const std::string &name)
{
    const Options options = default_options();
    std::vector<const char *> names;
    while (const fm_option *option = fm_options_at(options.get(), names.size()))
        names.push_back(option->name);
    fm_error advice;
    return fm_suggest_name(name.c_str(), names.data(), names.size(), &advice);
}

// Hosts mark options that a driver need not know with an @, which GDAL takes off before the driver sees them.
// But GDAL has just warned of any other unknown option, so without that warning they are all the host's.
CPLStringList users_options(const GDALOpenInfo &info)
{
    const bool warned = strstr(CPLGetLastErrorMsg(), "does not support open option");
    CPLStringList kept;
    for (CSLConstList each = info.papszOpenOptions; each && *each; each++)
        if (warned || !strchr(*each, '=') || resembles_an_option(std::string(*each, strcspn(*each, "="))))
            kept.AddString(*each);
    return kept;
}

GDALDataset *open(GDALOpenInfo *info)
{
    if (!identify(info))
        return nullptr;
    bool as_overviews = false;
    GDALDataset *dataset = guarded<GDALDataset *>(nullptr, [&] {
        Name name = Name::parse(info->pszFilename);
        name.add_options(users_options(*info).List());
        as_overviews = name.overviews && !info->bStatOK;
        if (info->eAccess == GA_Update && name.overviews)
            refuse_new_overviews(*info);
        if (info->eAccess == GA_Update)
            throw Failure("densified terrain is read-only, and computes its own overviews");

        auto dense = std::make_unique<Dataset>(name);
        // GDAL finds a shared dataset again by the name that it was asked for.
        if (!(info->nOpenFlags & GDAL_OF_SHARED))
            dense->describe_from_any_folder(name);
        return dense.release();
    });
    // A VRT that is reached through a link looks for its overviews in the wrong folder, and does without.
    // And gdaladdo gives no reason for its refusal while an earlier error stands.
    if (!dataset && as_overviews)
        CPLErrorReset();
    return dataset;
}

GDALDataset *create_copy(const char *path, GDALDataset *dem, int, CreationOptions options,
                         GDALProgressFunc progress, void *progress_data)
{
    return guarded<GDALDataset *>(nullptr,
                                  [&] { return write_vrt(path, *dem, options, progress, progress_data); });
}

// Left to itself, GDAL would delete or rename the files that a dataset lists: the inputs.
CPLErr refuse_file_change(const char *name)
{
    CPLError(CE_Failure, CPLE_NotSupported, "FFC: %s is computed and has no files of its own", name);
    return CE_Failure;
}

void declare_options(GDALDriver &driver, const char *key, const char *root)
{
    const Options options = default_options();
    const fm_options *set = options.get();
    char *xml = nullptr;
    check(fm_options_to_xml, &set, 1, root, &xml);
    driver.SetMetadataItem(key, xml);
    fm_free(xml);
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

extern "C" FM_API void GDALRegister_FFC()
{
    if (GDAL_CHECK_VERSION("FFC") && !GDALGetDriverByName("FFC"))
        ffc::guarded(false, ffc::register_driver);
}
