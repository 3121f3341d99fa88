// gdal_translate -of FFC: a VRT whose band adds the detail to the smooth surface with the ffc pixel function.
// GDAL's own cubic would not do for the smooth surface, as it knows nothing of water, voids and edges.
#include "dataset.h"

#include <cpl_minixml.h>

#include <filesystem>
#include <tuple>

namespace ffc
{
namespace
{

namespace fs = std::filesystem;

bool exists(const std::string &path)
{
    VSIStatBufL status;
    return !path.empty() && VSIStatL(path.c_str(), &status) == 0;
}

bool is_stream(const std::string &path)
{
    return path.empty() || STARTS_WITH(path.c_str(), "/vsistdout");
}

// Like GDAL: relative if it lies in `folder` or below, else absolute.
std::string stored_path(const std::string &path, const std::string &folder)
{
    if (!exists(path))
        return path;
    const std::string whole = absolute_path(path);
    return whole.compare(0, folder.size(), folder) == 0 ? whole.substr(folder.size()) : whole;
}

void refuse_to_overwrite(const std::string &path, GDALDataset &input)
{
    const CPLStringList files(input.GetFileList());
    std::error_code ignored;
    for (int i = 0; i < files.size(); i++)
        if (path == files[i] || fs::equivalent(fs::u8path(path), fs::u8path(files[i]), ignored))
            throw Failure(path + " is one of the inputs: choose another name for the output");
}

GDALDriver &vrt_driver()
{
    GDALDriver *driver = GetGDALDriverManager()->GetDriverByName("VRT");
    if (!driver)
        throw Failure("GDAL's VRT driver is switched off");
    return *driver;
}

// GDAL deletes an existing output before it calls a driver, even if that is the source under another
// spelling. The source is still open, so it can be written back.
void rescue_source(const std::string &output, GDALDataset &dem)
{
    const std::string path = dem.GetDescription();
    if (path.empty() || is_stream(output) || !dem.GetDriver() || absolute_path(path) != absolute_path(output))
        return;
    if (!exists(path) && !GDALDatasetUniquePtr(dem.GetDriver()->CreateCopy(path.c_str(), &dem, false, nullptr,
                                                                           nullptr, nullptr)))
        throw Failure(output + " is the source. GDAL has deleted it, and it cannot be written back: " +
                      CPLGetLastErrorMsg());
    throw Failure(output + " is the source: choose another name for the output");
}

// A source that is no plain file, as after -srcwin or -oo, is described in a second VRT beside the first.
// That file is removed again unless it is kept.
class SavedSource
{
  public:
    SavedSource(const std::string &output, GDALDataset &dem) : path(dem.GetDescription())
    {
        if (exists(path) && CSLCount(dem.GetOpenOptions()) == 0)
            return;
        if (is_stream(output) || !dem.GetDriver() || EQUAL(dem.GetDriverName(), "MEM"))
            throw Failure("a VRT can only refer to a source that is stored: save the source to a file first");
        path = fs::u8path(output).replace_extension("source.vrt").u8string();
        refuse_to_overwrite(path, dem);
        written.reset(path.c_str());
        if (!GDALDatasetUniquePtr(
                vrt_driver().CreateCopy(path.c_str(), &dem, false, nullptr, nullptr, nullptr)))
            throw Failure("cannot describe the source in " + path + ": " + CPLGetLastErrorMsg());
    }

    void keep() { std::ignore = written.release(); }

    std::string path;

  private:
    std::unique_ptr<const char, decltype(&VSIUnlink)> written{nullptr, VSIUnlink};
};

// Spells out every option, so that the file means the same whatever the defaults become.
Name stored_name(const Name &given, Dataset &dense, const std::string &folder)
{
    Name name;
    name.source = stored_path(given.source, folder);
    for (size_t i = 0; const fm_option *option = fm_options_at(dense.settings(), i); i++)
        if (!EQUAL(option->name, "PART") && !EQUAL(option->name, "NUM_THREADS"))
            name.options.SetNameValue(option->name, fm_options_get(dense.settings(), option->name));
    name.options.SetNameValue("DIMENSION", dense.GetMetadataItem("DIMENSION"));
    name.options.SetNameValue("NUM_THREADS", given.options.FetchNameValue("NUM_THREADS"));
    const double step = dense.info().height_step;
    name.options.SetNameValue("DETERRACE", step > 0 ? fm_number_text(step).text : "NO");
    if (name.options.FetchNameValue("RESOLUTION") || name.options.FetchNameValue("OUTSIZE"))
        for (const char *unused : {"FACTOR", "ALIGN"})
            name.options.SetNameValue(unused, nullptr);
    const std::string maps_folder = CPLIsFilenameRelative(name.source.c_str()) ? folder : "";
    for (const char *key : MAP_OPTIONS)
        if (const char *map = given.options.FetchNameValue(key))
            name.options.SetNameValue(key, stored_path(map, maps_folder).c_str());
    return name;
}

void require(CPLErr result)
{
    if (result >= CE_Failure)
        throw Failure(std::string("cannot make a VRT: ") + CPLGetLastErrorMsg());
}

// GDAL writes out everything but the sources.
CPLXMLTreeCloser describe(Dataset &dense)
{
    GDALRasterBand &from = *dense.GetRasterBand(1);
    const GDALDatasetUniquePtr vrt(
        vrt_driver().Create("", from.GetXSize(), from.GetYSize(), 0, GDT_Byte, nullptr));
    CPLStringList derived;
    derived.SetNameValue("subclass", "VRTDerivedRasterBand");
    derived.SetNameValue("PixelFunctionType", "ffc");
    derived.SetNameValue("SourceTransferType", GDALGetDataTypeName(from.GetRasterDataType()));
    if (!vrt || GDALAddBand(vrt.get(), from.GetRasterDataType(), derived.List()) != CE_None)
        throw Failure("cannot make a VRT");
    Transform transform;
    if (GDALGetGeoTransform(&dense, transform.data()) == CE_None)
        require(GDALSetGeoTransform(vrt.get(), transform.data()));
    require(vrt->SetSpatialRef(dense.GetSpatialRef()));
    if (dense.GetGCPCount())
        require(vrt->SetGCPs(dense.GetGCPCount(), dense.GetGCPs(), dense.GetGCPSpatialRef()));
    require(vrt->SetMetadata(dense.GetMetadata()));
    GDALRasterBand &band = *vrt->GetRasterBand(1);
    int has_nodata = false;
    const double nodata = from.GetNoDataValue(&has_nodata);
    if (has_nodata)
        require(band.SetNoDataValue(nodata));
    require(band.SetScale(from.GetScale()));
    require(band.SetOffset(from.GetOffset()));
    if (*from.GetUnitType())
        require(band.SetUnitType(from.GetUnitType()));
    band.SetDescription(from.GetDescription());
    require(band.SetColorInterpretation(from.GetColorInterpretation()));
    const CSLConstList xml = vrt->GetMetadata("xml:VRT");
    CPLXMLTreeCloser root(xml && *xml ? CPLParseXMLString(*xml) : nullptr);
    if (!root)
        throw Failure("cannot make a VRT");
    return root;
}

void add_function(CPLXMLNode *band, Name name)
{
    CPLSetXMLValue(band, "#blockXSize", "256");
    CPLSetXMLValue(band, "#blockYSize", "256");
    CPLSetXMLValue(band, "PixelFunctionArguments.#version", "1");
    if (const char *nodata = CPLGetXMLValue(band, "NoDataValue", nullptr)) {
        CPLSetXMLValue(band, "PixelFunctionArguments.#nodata", nodata);
    } else {
        // Without a nodata value, GDAL 3.6 clears a derived band's buffer as if its rows had no gaps, which
        // wipes out its neighbours in a mosaic.
        CPLSetXMLValue(band, "NoDataValue", "nan");
        CPLSetXMLValue(band, "HideNoDataValue", "1");
    }
    for (const char *part : {"smooth", "detail"}) {
        name.options.SetNameValue("PART", part);
        CPLXMLNode *source = CPLCreateXMLNode(band, CXT_Element, "SimpleSource");
        CPLSetXMLValue(source, "SourceFilename.#relativeToVRT",
                       CPLIsFilenameRelative(name.source.c_str()) ? "1" : "0");
        CPLSetXMLValue(source, "SourceFilename", name.text().c_str());
        CPLSetXMLValue(source, "SourceBand", "1");
    }
}

// Not as <Overview> elements: GDAL makes those absolute whenever it saves the file again.
void add_overviews(CPLXMLNode *root, Name name)
{
    name.overviews = true;
    const std::string base = CPLIsFilenameRelative(name.source.c_str()) ? ":::BASE:::" : "";
    CPLXMLNode *metadata = CPLCreateXMLNode(root, CXT_Element, "Metadata");
    CPLSetXMLValue(metadata, "#domain", "OVERVIEWS");
    CPLSetXMLValue(metadata, "MDI.#key", "OVERVIEW_FILE");
    CPLSetXMLValue(metadata, "MDI", (base + name.text()).c_str());
}

} // namespace

GDALDataset *write_vrt(const std::string &path, GDALDataset &dem, CSLConstList options,
                       GDALProgressFunc progress, void *progress_data)
{
    const auto report = [&](double done) {
        if (progress && !progress(done, "", progress_data))
            throw Failure("writing " + path + " was cancelled");
    };
    rescue_source(path, dem);
    report(0);
    SavedSource saved(path, dem);
    Name given;
    given.source = saved.path;
    given.add_options(options);
    Dataset dense(given);
    if (!EQUAL(CPLString(given.options.FetchNameValueDef("PART", "all")).Trim(), "all"))
        throw Failure("PART is for reading only: write gdal_translate -oo PART=... FFC:dem.tif");
    refuse_to_overwrite(path, dense);

    const std::string whole = is_stream(path) ? "" : absolute_path(path);
    const Name name = stored_name(given, dense, whole.substr(0, whole.rfind('/') + 1));
    const CPLXMLTreeCloser root = describe(dense);
    add_function(CPLGetXMLNode(root.get(), "VRTRasterBand"), name);
    if (dense.overview_count(true))
        add_overviews(root.get(), name);
    report(1);
    if (!path.empty() && !CPLSerializeXMLTreeToFile(root.get(), path.c_str()))
        throw Failure("cannot write " + path);
    saved.keep();
    const std::unique_ptr<char, decltype(&VSIFree)> xml(CPLSerializeXMLTree(root.get()), VSIFree);
    if (!xml)
        throw Failure("cannot make a VRT");
    return GDALDataset::Open(is_stream(path) ? xml.get() : path.c_str(),
                             GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR);
}

} // namespace ffc
