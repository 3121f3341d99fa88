#include "dataset.h"

namespace fractmap
{

namespace
{

// To draw a layer, all that it avoids are drawn again over a wider area. So the work grows quickly along a
// chain of them.
constexpr int LONGEST_CHAIN = 8;

std::shared_ptr<OGRSpatialReference> parseCrs(const char *text)
{
    const Quiet quiet;
    std::shared_ptr<OGRSpatialReference> crs(new OGRSpatialReference, Release());
    if (!readCrs(text, *crs))
        throw Failure(std::string("SOURCE_CRS: '") + text +
                      "' is not a CRS: give a code such as EPSG:4326, WKT or a PROJ string");
    return crs;
}

// GDAL names a CSV file's geometry column "geom" and the field's name, such as "geom_WKTarea".
bool isCalled(const OGRGeomFieldDefn &column, const std::string &name)
{
    for (const char *prefix : {"", "geom", "geom_", "geom_WKT", "geom__WKT"})
        if (EQUAL(column.GetNameRef(), (prefix + name).c_str()))
            return true;
    return false;
}

// Moves `source` to its first geometry column that is wanted and suits the pattern. Notes all their names.
bool findColumn(Source &source, const char *wanted, std::string &columns)
{
    for (; source.geometryColumn < source.layer->definition->GetGeomFieldCount(); source.geometryColumn++) {
        columns += std::string(columns.empty() ? "'" : ", '") + source.geometryField().GetNameRef() + "'";
        if ((!wanted || isCalled(source.geometryField(), wanted)) && isSuitable(source))
            return true;
    }
    return false;
}

std::vector<Source> findSuitable(const Request &request, const std::shared_ptr<Input> &input)
{
    const char *wanted = request.text("LAYER"), *column = request.text("GEOMETRY_FIELD");
    std::vector<Source> sources;
    std::string columns;
    for (const std::string &layer : wanted ? std::vector<std::string>{wanted} : input->layerNames()) {
        Source source = within("LAYER", [&] { return Source(input, layer); });
        source.takesLines = !request.isFill();
        // OSM's other relations are routes and the like, and looking into them would read the whole file.
        const bool relations = !wanted && input->isFrom("OSM") &&
                               source.layer->definition->GetGeomType() == wkbGeometryCollection;
        if (!relations && findColumn(source, column, columns))
            sources.push_back(source);
    }
    if (sources.empty())
        throw Failure(
            (wanted ? "the layer '" + std::string(wanted) + "'" : "the source") + " has no polygons" +
            (request.isFill() ? "" : " or lines") +
            (column ? " in GEOMETRY_FIELD=" + std::string(column) + ": its columns are " + columns : ""));
    return sources;
}

// A request that names its output layer must come to one source layer.
Source chooseOne(const std::vector<Source> &sources, const std::string &name)
{
    std::string names;
    for (const Source &source : sources) {
        if (sources.size() == 1 || EQUAL(source.layer->name.c_str(), name.c_str()))
            return source;
        names += (names.empty() ? "" : ", ") + source.layer->name;
    }
    throw Failure("the source has several layers: choose one of " + names + " with the key \"layer\"");
}

std::vector<Source> findSources(const Request &request, Inputs &inputs)
{
    const char *options = request.text("SOURCE_OPTIONS"), *where = request.text("WHERE"),
               *crs = request.text("SOURCE_CRS");
    std::vector<Source> sources =
        findSuitable(request, inputs.open(request.source,
                                          options ? parseSourceOptions(options) : std::vector<std::string>(),
                                          "the source"));
    if (!request.name.empty())
        sources = {chooseOne(sources, request.name)};
    for (Source &source : sources) {
        source.input->expect(source.layer->name);
        source.where = where ? where : "";
        source.whereLabel = request.inRecipe ? "key \"where\"" : "WHERE";
        source.assignedCrs = crs ? parseCrs(crs) : nullptr;
    }
    return sources;
}

double scaleFor(const Source &source)
{
    const auto sample = make<ScaleSample>(fm_scale_sample_create);
    addToSample(source, sample.get());
    return fm_scale_sample_result(sample.get());
}

} // namespace

PatternDataset::PatternDataset(const std::vector<Request> &requests, std::string recipeFile)
    : recipe(std::move(recipeFile))
{
    std::vector<std::pair<const Request *, Source>> jobs;
    for (const Request &request : requests) {
        for (const Source &source : within(request.label, [&] { return findSources(request, inputs); })) {
            jobs.emplace_back(&request, source);
            if (fm_options_get_number(request.options.get(), "SCALE", 0) == 0)
                unscaled.emplace_back(request.label, source);
        }
    }
    for (const auto &job : jobs)
        within(job.first->label, [&] { addLayer(*job.first, job.second); });
}

// One scale for all layers that give none, since a recipe is one map.
double PatternDataset::sharedScale()
{
    const auto sample = make<ScaleSample>(fm_scale_sample_create);
    for (size_t i = 0; scale == 0 && i < unscaled.size(); i++)
        within(unscaled[i].first, [&] { addToSample(unscaled[i].second, sample.get()); });
    return scale = scale > 0 ? scale : fm_scale_sample_result(sample.get());
}

int PatternDataset::CloseDependentDatasets()
{
    const bool wasOpen = !layers.empty();
    // A later layer may be reading the marks of an earlier one.
    while (!layers.empty())
        layers.pop_back();
    unscaled.clear();
    inputs = {};
    return wasOpen;
}

void PatternDataset::addLayer(const Request &request, const Source &source)
{
    const std::string name = request.name.empty() ? source.layer->name : request.name;
    if (!names.insert(CPLString(name).toupper()).second)
        throw Failure("two layers are called '" + name + "': give each its own \"name\"");
    Ingredients ingredients = {
        make<Options>(fm_options_copy, request.options.get()), source, request.optional, {}, {}, {}, {}};
    fm_options *options = ingredients.options.get();
    if (request.variesByName && request.isFill() && !fm_options_is_given(options, "VARIANT"))
        call(fm_options_set, options, "VARIANT", name.c_str());
    if (const char *symbols = request.text("SYMBOL_FILE"))
        for (const std::string &drawing : loadSymbols(symbols, options, inputs))
            otherFiles.insert(drawing);
    if (const char *avoid = request.text("AVOID"))
        ingredients.obstacles = openList(inputs, avoid, "AVOID");
    ingredients.structure = openStructure(inputs, request, source);
    if (const char *filter = request.text("CUT_OUT"))
        ingredients.cutOut.emplace(source, filter);
    ingredients.rasters = std::make_unique<Rasters>(options, source.crs());
    for (const std::string &file : ingredients.rasters->files())
        otherFiles.insert(file);
    for (const std::string &other : request.avoidsLayers) {
        PatternLayer &earlier = findEarlierFill(other);
        ingredients.avoidedLayers.emplace_back([&earlier] { return earlier.marksForOthers(); });
        ingredients.chainLength = std::max(ingredients.chainLength, earlier.chainLength() + 1);
    }
    if (ingredients.chainLength > LONGEST_CHAIN)
        throw Failure("key \"avoid_layers\": at most " + std::to_string(LONGEST_CHAIN) +
                      " layers in a row may each avoid the one before");
    layers.push_back(
        std::make_unique<PatternLayer>(*this, inputs, name, std::move(ingredients), [this, source] {
            return recipe.empty() ? scaleFor(source) : sharedScale();
        }));
}

// Only earlier layers can be avoided, so that no two wait for each other.
PatternLayer &PatternDataset::findEarlierFill(const std::string &name) const
{
    std::vector<std::string> choices;
    for (const auto &layer : layers) {
        if (layer->isFill() && EQUAL(layer->GetDescription(), name.c_str()))
            return *layer;
        if (layer->isFill())
            choices.emplace_back(layer->GetDescription());
    }
    throw Failure("key \"avoid_layers\": no fill before this layer is called '" + name +
                  "': " + suggest(name, choices));
}

char **PatternDataset::GetFileList()
{
    return guarded<char **>(GetDescription(), nullptr, [&] {
        CPLStringList files;
        if (!recipe.empty())
            files.AddString(recipe.c_str());
        for (const std::string &file : inputs.files())
            files.AddString(file.c_str());
        for (const std::string &file : otherFiles)
            if (files.FindString(file.c_str()) < 0)
                files.AddString(file.c_str());
        return files.StealList();
    });
}

} // namespace fractmap
