#include "input.h"

#include <algorithm>

namespace fractmap
{

namespace
{

// The time and the size of a regular file; zeros for anything else.
std::pair<time_t, vsi_l_offset> versionOf(const std::string &path)
{
    VSIStatBufL status;
    if (STARTS_WITH(path.c_str(), "/vsi") || VSIStatL(path.c_str(), &status) != 0 ||
        !VSI_ISREG(status.st_mode))
        return {};
    return {status.st_mtime, status.st_size};
}

// Keeps the first real failure of a pass. OSM data has broken rings, of which GEOS complains as they are
// joined.
void CPL_STDCALL keepFailure(CPLErr level, CPLErrorNum, const char *message)
{
    auto *failure = static_cast<fm_error *>(CPLGetErrorHandlerUserData());
    if (level == CE_Failure && !*failure->message && !strstr(message, "Exception"))
        CPLStrlcpy(failure->message, message, sizeof failure->message);
}

} // namespace

Input::Input(std::string dataset, const std::vector<std::string> &openOptions, const char *purpose)
    : name(std::move(dataset)), role(purpose)
{
    for (const std::string &option : openOptions)
        options.AddString(option.c_str());
    GDALDataset &first = *idle.emplace_back(open());
    driver = first.GetDriver() ? first.GetDriver()->GetDescription() : "";
    interleaved = first.TestCapability(ODsCRandomLayerRead);
    // Handles are opened again later, when the working directory may be another.
    if (versionOf(name).second)
        name = absolutePath(name);
    sqliteFile = isFrom("GPKG") || isFrom("SQLite");
    openStandby();
    if (isPlainFile())
        fileVersions = FileVersions(files());
}

GDALDatasetUniquePtr Input::open() const
{
    return openVector(name, role.c_str(), options.List());
}

// Fields are read by their place, so an edit may only add some at the end.
void Input::checkFields(GDALDataset &edited) const
{
    for (const auto &[layer, known] : layers) {
        const OGRFeatureDefn &before = *known.definition, &now = *findLayer(edited, layer).GetLayerDefn();
        bool same = now.GetFieldCount() >= before.GetFieldCount() &&
                    now.GetGeomFieldCount() >= before.GetGeomFieldCount();
        for (int i = 0; same && i < before.GetFieldCount(); i++)
            same = EQUAL(now.GetFieldDefn(i)->GetNameRef(), before.GetFieldDefn(i)->GetNameRef()) &&
                   now.GetFieldDefn(i)->GetType() == before.GetFieldDefn(i)->GetType();
        for (int i = 0; same && i < before.GetGeomFieldCount(); i++)
            same = crsText(now.GetGeomFieldDefn(i)->GetSpatialRef()) ==
                   crsText(before.GetGeomFieldDefn(i)->GetSpatialRef());
        if (!same)
            throw Failure("the fields or the CRS of " + name + " have changed: open the pattern again");
    }
}

void Input::noticeEdits()
{
    if (!fileVersions.isOutdated())
        return;
    const FileVersions seen = fileVersions.renewed();
    // SQLite notices edits by itself. Other drivers keep parts of a file in memory, or all of it.
    if (!sqliteFile) {
        GDALDatasetUniquePtr edited = open();
        checkFields(*edited);
        idle.clear();
        idle.push_back(std::move(edited));
    }
    fileVersions = seen;
    edits++;
}

bool Input::isDatabase() const
{
    return sqliteFile || isFrom("PostgreSQL") || isFrom("MySQL") || isFrom("MSSQLSpatial") || isFrom("OCI") ||
           isFrom("ODBC") || isFrom("HANA");
}

bool Input::isPlainFile() const
{
    return sqliteFile || isFrom("ESRI Shapefile") || isFrom("FlatGeobuf") || isFrom("GeoJSON") ||
           isFrom("GeoJSONSeq") || isFrom("MapInfo File") || isFrom("OpenFileGDB") || isFrom("CSV");
}

bool Input::isBeingWritten() const
{
    return sqliteFile && versionOf(name + "-journal").second;
}

// While ogr2ogr writes one layer of a recipe into the source's own file, it holds a lock that keeps the next
// layer from being read. Its transaction leaves our tables alone, so they are then read through a handle that
// takes no locks. That handle must learn the schema before the writing starts.
void Input::openStandby()
{
    const auto version = sqliteFile ? versionOf(name) : standbyVersion;
    if (version == standbyVersion || isBeingWritten())
        return;
    standbyVersion = version;
    const Quiet quiet;
    CPLStringList unlocked(options);
    unlocked.SetNameValue("IMMUTABLE", "YES");
    standby.reset(GDALDataset::Open(name.c_str(), GDAL_OF_VECTOR, nullptr, unlocked.List()));
    for (const auto &layer : layers)
        prepareStandby(layer.first);
}

void Input::prepareStandby(const std::string &layerName)
{
    const Quiet quiet;
    if (OGRLayer *layer = standby ? standby->GetLayerByName(layerName.c_str()) : nullptr) {
        OGREnvelope extent;
        layer->GetLayerDefn();
        layer->TestCapability(OLCFastSpatialFilter);
        CPL_IGNORE_RET_VAL(layer->GetExtent(&extent, false));
    }
}

Input::Lease::Lease(Input &of)
    : input(of), standby(of.standby && of.isBeingWritten()), revision(of.revision())
{
    if (standby) {
        handle = std::move(input.standby);
        return;
    }
    input.openStandby();
    if (input.idle.empty())
        input.idle.push_back(input.open());
    handle = std::move(input.idle.back());
    input.idle.pop_back();
}

Input::Lease::~Lease()
{
    guarded("FRACTMAP", false, [&] {
        if (standby || revision == input.revision())
            (standby ? input.standby : input.idle.emplace_back()) = std::move(handle);
        return true;
    });
}

std::vector<std::string> Input::layerNames()
{
    const Lease dataset(*this);
    const FailureWatch watch;
    std::vector<std::string> names;
    for (OGRLayer *layer : (*dataset).GetLayers())
        names.emplace_back(layer->GetName());
    watch.check(role.c_str());
    return names;
}

std::vector<std::string> Input::files()
{
    const CPLStringList list((*Lease(*this)).GetFileList());
    return {list.List(), list.List() + list.size()};
}

LayerInfo &Input::describe(const std::string &layerName)
{
    if (const auto known = layers.find(layerName); known != layers.end())
        return known->second;
    const Lease dataset(*this);
    const FailureWatch watch;
    OGRLayer &layer = findLayer(*dataset, layerName);
    LayerInfo info = {};
    info.name = layer.GetName();
    info.definition = shareDefinition(*layer.GetLayerDefn());
    info.fidColumn = layer.GetFIDColumn();
    info.randomRead = interleaved || layer.TestCapability(OLCRandomRead);
    info.renumbers = isDatabase() ? info.fidColumn.empty() : isFrom("OGR_VRT") && !info.randomRead;
    info.fastFilter = interleaved || (!info.renumbers && layer.TestCapability(OLCFastSpatialFilter));
    info.fastExtent = !interleaved && layer.TestCapability(OLCFastGetExtent);
    info.utf8 = layer.TestCapability(OLCStringsAsUTF8);
    info.count = layer.TestCapability(OLCFastFeatureCount) ? layer.GetFeatureCount(false) : -1;
    watch.check(role.c_str());
    prepareStandby(layerName);
    return layers.emplace(layerName, std::move(info)).first->second;
}

void Input::copyLayers()
{
    const GDALDatasetUniquePtr dataset = open();
    std::map<const OGRLayer *, std::unique_ptr<Spool>> made;
    std::string wanted;
    for (const auto &[layer, copy] : copies) {
        if (copy)
            continue;
        made[&findLayer(*dataset, layer)] = std::make_unique<Spool>(*describe(layer).definition);
        wanted += (wanted.empty() ? "" : ",") + layer;
    }
    fm_error failure = {};
    {
        const CPLErrorStateBackuper keep;
        const CPLErrorHandlerPusher handler(keepFailure, &failure);
        // The driver then skips the work for the other layers.
        if (isFrom("OSM"))
            dataset->ExecuteSQL(("SET interest_layers = " + wanted).c_str(), nullptr, nullptr);
        OGRLayer *layer = nullptr;
        while (const OGRFeatureUniquePtr feature{dataset->GetNextFeature(&layer, nullptr, nullptr, nullptr)})
            if (const auto copy = made.find(layer); copy != made.end())
                copy->second->add(*feature);
    }
    if (*failure.message)
        throw Failure("reading " + name + " failed: " + failure.message);
    for (auto &[layer, copy] : copies)
        if (!copy)
            copy = std::move(made[&findLayer(*dataset, layer)]);
}

Spool &Input::copyOf(const std::string &layer)
{
    if (!copies[layer])
        copyLayers();
    return *copies[layer];
}

std::shared_ptr<Input> Inputs::open(const std::string &name, const std::vector<std::string> &options,
                                    const char *role)
{
    std::shared_ptr<Input> &input = opened[{name, options}];
    if (!input)
        input = std::make_shared<Input>(name, options, role);
    return input;
}

void Inputs::noticeEdits()
{
    for (const auto &entry : opened)
        entry.second->noticeEdits();
}

size_t Inputs::revision() const
{
    size_t edits = 0;
    for (const auto &entry : opened)
        edits += entry.second->revision();
    return edits;
}

std::vector<std::string> Inputs::files() const
{
    std::vector<std::string> all;
    for (const auto &entry : opened)
        for (const std::string &file : entry.second->files())
            if (std::find(all.begin(), all.end(), file) == all.end())
                all.push_back(file);
    return all;
}

} // namespace fractmap
