// The FRACTMAP driver: opens a connection string or a recipe as a dataset of virtual layers.
#include "driver.h"

#include "layer.h"

#include <algorithm>
#include <map>

namespace fractmap
{
namespace
{

constexpr GIntBig MAX_RECIPE_BYTES = 4 << 20;

// A request with the source layers that it applies to.
struct Job {
    const Request &request;
    std::vector<Source> sources;
};

std::vector<Source> findSources(const Request &request, const std::shared_ptr<HandlePool> &pool)
{
    std::vector<Source> sources;
    GDALDatasetUniquePtr dataset = pool->take();
    const char *wanted = request.text(FM_OPT_LAYER);
    if (wanted)
        sources.push_back({pool, within("LAYER", [&] { return findLayer(*dataset, wanted).GetName(); }),
                           request.where, request.isOutline()});
    else
        for (OGRLayer *layer : dataset->GetLayers())
            sources.push_back({pool, layer->GetName(), request.where, request.isOutline()});
    pool->giveBack(std::move(dataset));
    sources.erase(std::remove_if(sources.begin(), sources.end(),
                                 [](const Source &source) { return !isSuitable(source); }),
                  sources.end());
    if (sources.empty())
        throw Failure((wanted ? "the layer '" + std::string(wanted) + "'" : "the source") +
                      " has no polygons" + (request.isOutline() ? " or lines" : ""));
    if (sources.size() == 1 || request.name.empty())
        return sources;
    std::string names;
    for (const Source &source : sources) {
        if (EQUAL(source.layer.c_str(), request.name.c_str()))
            return {source};
        names += (names.empty() ? "" : ", ") + source.layer;
    }
    throw Failure("the source has several layers: choose one of " + names + " with the key \"layer\"");
}

bool hasScale(const Request &request)
{
    return fm_options_number(request.options.get(), FM_OPT_SCALE, 0) > 0;
}

// One scale for the sources of all jobs that give none, since a recipe is one map.
double sharedScale(const std::vector<Job> &jobs)
{
    SizeSample sample;
    for (const Job &job : jobs)
        for (const Source &source : job.sources)
            if (!hasScale(job.request))
                within(job.request.label, [&] { sample.add(source); });
    return sample.scale();
}

class PatternDataset final : public GDALDataset
{
  public:
    PatternDataset(const std::vector<Request> &requests, bool recipe);

    int GetLayerCount() FM_CONST_312 override { return static_cast<int>(layers.size()); }
    FM_CONST_312 OGRLayer *GetLayer(int index) FM_CONST_312 override
    {
        return index >= 0 && index < GetLayerCount() ? layers[index].get() : nullptr;
    }

  private:
    void addLayer(const Request &request, const Source &source, double scale);

    std::vector<std::unique_ptr<PatternLayer>> layers;
};

PatternDataset::PatternDataset(const std::vector<Request> &requests, bool recipe)
{
    std::map<std::string, std::shared_ptr<HandlePool>> pools;
    std::vector<Job> jobs;
    for (const Request &request : requests) {
        const auto &pool =
            pools.try_emplace(request.source, std::make_shared<HandlePool>(request.source)).first->second;
        jobs.push_back({request, within(request.label, [&] { return findSources(request, pool); })});
    }
    const double recipeScale = recipe ? sharedScale(jobs) : 0;
    for (const Job &job : jobs) {
        for (const Source &source : job.sources) {
            const double scale = recipe ? recipeScale : sharedScale({{job.request, {source}}});
            within(job.request.label, [&] { addLayer(job.request, source, scale); });
        }
    }
}

void PatternDataset::addLayer(const Request &given, const Source &source, double scale)
{
    const std::string name = given.name.empty() ? source.layer : given.name;
    for (const auto &layer : layers)
        if (EQUAL(layer->GetDescription(), name.c_str()))
            throw Failure("two layers are called '" + name + "': give each its own \"name\"");
    Request request;
    fm_options *options;
    call(fm_options_copy, given.options.get(), &options);
    request.options.reset(options);
    if (!hasScale(request))
        call(fm_options_set, options, "SCALE", fm_number_text(scale).text);
    if (const char *symbols = given.text(FM_OPT_SYMBOL_FILE))
        loadSymbols(symbols, options);
    layers.push_back(std::make_unique<PatternLayer>(name, request, source));
}

bool isConnection(const GDALOpenInfo &info)
{
    return STARTS_WITH_CI(info.pszFilename, CONNECTION_PREFIX);
}

int identify(GDALOpenInfo *info)
{
    const size_t length = strlen(info->pszFilename), suffix = strlen(".fractmap");
    return isConnection(*info) ||
           (info->fpL && length >= suffix && EQUAL(info->pszFilename + length - suffix, ".fractmap"));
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
    std::vector<SourceName> names = {{request.source, ""}};
    for (const fm_option_id id : {FM_OPT_AVOID, FM_OPT_SYMBOL_FILE})
        if (const char *list = request.text(id))
            for (const SourceName &name : parseSourceList(list))
                names.push_back(name);
    for (const SourceName &name : names)
        if (isSameFile(name.source, path))
            throw Failure("the recipe includes itself");
}

std::vector<Request> readRecipe(const GDALOpenInfo &info)
{
    GByte *bytes = nullptr;
    vsi_l_offset size = 0;
    if (!VSIIngestFile(nullptr, info.pszFilename, &bytes, &size, MAX_RECIPE_BYTES))
        throw Failure("cannot read the recipe, or it is larger than 4 MB");
    const std::unique_ptr<GByte, decltype(&VSIFree)> owner(bytes, VSIFree);
    std::string path = info.pszFilename;
    // Absolute, since sources are opened again later, when the working directory may be another.
    if (const std::unique_ptr<char, decltype(&VSIFree)> here(CPLGetCurrentDir(), VSIFree); here)
        path = resolveSource(path, here.get());
    const size_t slash = path.find_last_of("/\\");
    std::vector<Request> requests = parseRecipe(
        {reinterpret_cast<char *>(bytes), static_cast<size_t>(size)},
        slash == std::string::npos ? "" : path.substr(0, slash ? slash : 1), info.papszOpenOptions);
    for (const Request &request : requests)
        within(request.label, [&] { refuseSelf(request, path); });
    return requests;
}

GDALDataset *open(GDALOpenInfo *info)
{
    if (!identify(info))
        return nullptr;
    return guarded<GDALDataset *>(isConnection(*info) ? "FRACTMAP" : info->pszFilename, nullptr, [&] {
        if (info->eAccess == GA_Update)
            throw Failure("patterns are read-only");
        if (!isConnection(*info))
            return new PatternDataset(readRecipe(*info), true);
        std::vector<Request> requests;
        requests.push_back(parseConnection(info->pszFilename, info->papszOpenOptions));
        return new PatternDataset(requests, false);
    });
}

} // namespace

void registerPatternDriver()
{
    if (GDALGetDriverByName("FRACTMAP"))
        return;
    auto driver = std::make_unique<GDALDriver>();
    const std::unique_ptr<char, decltype(&free)> options(fm_option_list_xml(FM_PATTERNS, "OpenOptionList"),
                                                         free);
    driver->SetDescription("FRACTMAP");
    driver->SetMetadataItem(GDAL_DMD_LONGNAME, "Fractmap patterns: marsh, crossbed, points, pack, outline");
    driver->SetMetadataItem(GDAL_DMD_EXTENSION, "fractmap");
    driver->SetMetadataItem(GDAL_DMD_CONNECTION_PREFIX, CONNECTION_PREFIX);
    driver->SetMetadataItem(GDAL_DMD_OPENOPTIONLIST, options.get());
    driver->SetMetadataItem("FRACTMAP_VERSION", fm_version());
    for (const char *capability : {GDAL_DCAP_VECTOR, GDAL_DCAP_VIRTUALIO, GDAL_DCAP_FEATURE_STYLES,
                                   "DCAP_FEATURE_STYLES_READ", GDAL_DCAP_MULTIPLE_VECTOR_LAYERS})
        driver->SetMetadataItem(capability, "YES");
    driver->pfnIdentify = identify;
    driver->pfnOpen = open;
    GetGDALDriverManager()->RegisterDriver(driver.release());
}

} // namespace fractmap
