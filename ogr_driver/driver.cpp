// The FRACTMAP driver: opens a connection string or a recipe as a dataset of virtual layers.
#include "driver.h"

#include "dataset.h"

namespace fractmap
{
namespace
{

constexpr GIntBig MAX_RECIPE_BYTES = 4 << 20;

bool isConnection(const GDALOpenInfo &info)
{
    return STARTS_WITH_CI(info.pszFilename, CONNECTION_PREFIX);
}

int identify(GDALOpenInfo *info)
{
    const size_t length = strlen(info->pszFilename), suffix = strlen(".fractmap");
    // A recipe may have any name if the caller allows no other driver.
    const bool forced =
        CSLCount(info->papszAllowedDrivers) == 1 && EQUAL(*info->papszAllowedDrivers, "FRACTMAP");
    return isConnection(*info) ||
           (info->fpL &&
            (forced || (length >= suffix && EQUAL(info->pszFilename + length - suffix, ".fractmap"))));
}

bool isSameFile(const std::string &a, const std::string &b)
{
    VSIStatBufL first = {}, second = {};
    return a == b || (VSIStatL(a.c_str(), &first) == 0 && VSIStatL(b.c_str(), &second) == 0 && first.st_ino &&
                      first.st_ino == second.st_ino && first.st_dev == second.st_dev);
}

// Longer cycles end at GDAL's own guard, since every source is opened while the recipe is.
void refuseSelf(const Request &request, const std::string &path)
{
    std::vector<SourceName> names = {{request.source, "", "", ""}};
    for (size_t i = 0; const fm_option *option = fm_options_at(request.options.get(), i); i++)
        if (const char *list = option->type == FM_SOURCES ? request.text(option->name) : nullptr)
            for (const SourceName &name : parseSourceList(list))
                names.push_back(name);
    for (const SourceName &name : names)
        if (isSameFile(name.source, path))
            throw Failure("the recipe includes itself");
}

std::vector<Request> readRecipe(const GDALOpenInfo &info, CSLConstList openOptions)
{
    GByte *bytes = nullptr;
    vsi_l_offset size = 0;
    if (!VSIIngestFile(nullptr, info.pszFilename, &bytes, &size, MAX_RECIPE_BYTES))
        throw Failure("cannot read the recipe, or it is larger than 4 MB");
    const std::unique_ptr<GByte, decltype(&VSIFree)> owner(bytes, VSIFree);
    // Absolute, since sources are opened again later, when the working directory may be another.
    const std::string path = absolutePath(info.pszFilename);
    const size_t slash = path.find_last_of("/\\");
    std::vector<Request> requests =
        parseRecipe({reinterpret_cast<char *>(bytes), static_cast<size_t>(size)},
                    slash == std::string::npos ? "" : path.substr(0, slash ? slash : 1), openOptions);
    for (const Request &request : requests)
        within(request.label, [&] { refuseSelf(request, path); });
    return requests;
}

GDALDataset *open(GDALOpenInfo *info)
{
    if (!identify(info))
        return nullptr;
    return guarded<GDALDataset *>(
        isConnection(*info) ? "FRACTMAP" : info->pszFilename, nullptr, [&]() -> GDALDataset * {
            const CPLStringList options = usersOptions(*info, optionsOfAllPatterns());
            if (!mayOpenReadOnly(*info, "patterns are read-only"))
                return nullptr;
            if (!isConnection(*info))
                return new PatternDataset(readRecipe(*info, options.List()), info->pszFilename);
            std::vector<Request> requests;
            requests.push_back(parseConnection(info->pszFilename, options.List()));
            return new PatternDataset(requests, "");
        });
}

// GDAL's own ways to delete, rename and copy a dataset would take every file of GetFileList: the sources too.
CPLErr report(int status, const char *action, const char *name)
{
    if (status != 0)
        CPLError(CE_Failure, CPLE_FileIO, "cannot %s the recipe %s", action, name);
    return status == 0 ? CE_None : CE_Failure;
}

void handleRecipesAlone(GDALDriver &driver)
{
    driver.pfnDelete = [](const char *name) { return report(VSIUnlink(name), "delete", name); };
    driver.pfnRename = [](const char *to, const char *from) {
        return report(VSIRename(from, to), "rename", from);
    };
    driver.pfnCopyFiles = [](const char *to, const char *from) {
        return report(CPLCopyFile(to, from), "copy", from);
    };
}

} // namespace

void registerPatternDriver()
{
    if (GDALGetDriverByName("FRACTMAP"))
        return;
    auto driver = std::make_unique<GDALDriver>();
    driver->SetDescription("FRACTMAP");
    driver->SetMetadataItem(GDAL_DMD_LONGNAME, ("Fractmap patterns: " + patternNames()).c_str());
    driver->SetMetadataItem(GDAL_DMD_EXTENSION, "fractmap");
    driver->SetMetadataItem(GDAL_DMD_CONNECTION_PREFIX, CONNECTION_PREFIX);
    declareOptions(*driver, GDAL_DMD_OPENOPTIONLIST, "OpenOptionList", optionsOfAllPatterns());
    driver->SetMetadataItem("FRACTMAP_VERSION", fm_version());
    for (const char *capability : {GDAL_DCAP_VECTOR, GDAL_DCAP_VIRTUALIO, GDAL_DCAP_FEATURE_STYLES,
                                   "DCAP_FEATURE_STYLES_READ", GDAL_DCAP_MULTIPLE_VECTOR_LAYERS})
        driver->SetMetadataItem(capability, "YES");
    driver->pfnIdentify = identify;
    driver->pfnOpen = open;
    handleRecipesAlone(*driver);
    GetGDALDriverManager()->RegisterDriver(driver.release());
}

} // namespace fractmap
