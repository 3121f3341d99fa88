#include "dataset.h"

namespace fractmap
{

namespace
{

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
    const char *wanted = request.text(FM_OPT_LAYER), *column = request.text(FM_OPT_GEOMETRY_FIELD);
    std::vector<Source> sources;
    std::string columns;
    for (const std::string &layer : wanted ? std::vector<std::string>{wanted} : input->layerNames()) {
        Source source = within("LAYER", [&] { return Source(input, layer); });
        source.takesLines = request.isOutline();
        // OSM's other relations are routes and the like, and looking into them would read the whole file.
        const bool relations = !wanted && input->isFrom("OSM") &&
                               source.layer->definition->GetGeomType() == wkbGeometryCollection;
        if (!relations && findColumn(source, column, columns))
            sources.push_back(source);
    }
    if (sources.empty())
        throw Failure(
            (wanted ? "the layer '" + std::string(wanted) + "'" : "the source") + " has no polygons" +
            (request.isOutline() ? " or lines" : "") +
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
    const char *options = request.text(FM_OPT_SOURCE_OPTIONS), *where = request.text(FM_OPT_WHERE),
               *crs = request.text(FM_OPT_SOURCE_CRS);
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
    SizeSample sample;
    sample.add(source);
    return sample.scale();
}

} // namespace

PatternDataset::PatternDataset(const std::vector<Request> &requests, std::string recipeFile)
    : recipe(std::move(recipeFile))
{
    std::vector<std::pair<const Request *, Source>> jobs;
    for (const Request &request : requests) {
        for (const Source &source : within(request.label, [&] { return findSources(request, inputs); })) {
            jobs.emplace_back(&request, source);
            if (fm_options_number(request.options.get(), FM_OPT_SCALE, 0) == 0)
                unscaled.emplace_back(request.label, source);
        }
    }
    for (const auto &job : jobs)
        within(job.first->label, [&] { addLayer(*job.first, job.second); });
}

// One scale for all layers that give none, since a recipe is one map.
double PatternDataset::sharedScale()
{
    SizeSample sample;
    for (size_t i = 0; scale == 0 && i < unscaled.size(); i++)
        within(unscaled[i].first, [&] { sample.add(unscaled[i].second); });
    return scale = scale > 0 ? scale : sample.scale();
}

void PatternDataset::addLayer(const Request &request, const Source &source)
{
    const std::string name = request.name.empty() ? source.layer->name : request.name;
    if (!names.insert(CPLString(name).toupper()).second)
        throw Failure("two layers are called '" + name + "': give each its own \"name\"");
    fm_options *copy;
    call(fm_options_copy, request.options.get(), &copy);
    Options options(copy, fm_options_destroy);
    if (request.text(FM_OPT_MAP_CRS))
        followHostsProj(copy);
    if (const char *symbols = request.text(FM_OPT_SYMBOL_FILE))
        loadSymbols(symbols, copy, inputs);
    const char *avoid = request.text(FM_OPT_AVOID);
    layers.push_back(std::make_unique<PatternLayer>(
        *this, name, std::move(options), source,
        avoid ? openList(inputs, avoid, "AVOID") : std::vector<ListedLayer>(),
        [this, source] { return recipe.empty() ? scaleFor(source) : sharedScale(); }));
}

char **PatternDataset::GetFileList()
{
    return guarded<char **>(GetDescription(), nullptr, [&] {
        CPLStringList files;
        if (!recipe.empty())
            files.AddString(recipe.c_str());
        for (const std::string &file : inputs.files())
            files.AddString(file.c_str());
        return files.StealList();
    });
}

} // namespace fractmap
