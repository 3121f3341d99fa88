// Between the core and OGR: errors, geometry and CRSs.
#ifndef FRACTMAP_OGR_BRIDGE_H
#define FRACTMAP_OGR_BRIDGE_H

#include "compat.h"
#include "fractmap_marks.h"

#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace fractmap
{

// Thrown inside the plugin only. Every entry point stops it with `guarded`.
using Failure = std::runtime_error;

// Calls a core function that takes an fm_error last, and throws if it fails.
template <typename Function, typename... Arguments> void call(Function function, Arguments... arguments)
{
    fm_error error;
    if (function(arguments..., &error) != FM_OK)
        throw Failure(error.message);
}

// Runs `work`, and puts `where` in front of its failure.
template <typename Work> auto within(const std::string &where, Work work)
{
    try {
        return work();
    } catch (const Failure &failure) {
        throw Failure(where + (where.empty() ? "" : ": ") + failure.what());
    }
}

// Runs `work`, and turns an exception into a GDAL error that starts with `where`.
template <typename Result, typename Work> Result guarded(const char *where, Result failed, Work work) noexcept
{
    try {
        return work();
    } catch (const std::bad_alloc &) {
        CPLError(CE_Failure, CPLE_OutOfMemory, "%s: out of memory", where);
    } catch (const std::exception &failure) {
        CPLError(CE_Failure, CPLE_AppDefined, "%s: %s", where, failure.what());
    }
    return failed;
}

// Tells whether GDAL has reported a failure since this was made.
class FailureWatch
{
  public:
    // CPLErrorReset restarts the count, so it tells only an old failure from a new one.
    bool failed() const
    {
        return CPLGetLastErrorType() == CE_Failure && (!stale || CPLGetErrorCounter() != before);
    }
    void check(const char *what) const
    {
        if (failed())
            throw Failure(std::string(what) + ": " + CPLGetLastErrorMsg());
    }

  private:
    GUInt32 before = CPLGetErrorCounter();
    bool stale = CPLGetLastErrorType() == CE_Failure;
};

// While this lives, GDAL's errors are neither shown nor remembered.
class Quiet
{
    CPLErrorStateBackuper keep;
    CPLErrorHandlerPusher handler{CPLQuietErrorHandler};
};

struct Release {
    template <typename Counted> void operator()(Counted *object) const { object->Release(); }
};
using Definition = std::unique_ptr<OGRFeatureDefn, Release>;

inline Definition shareDefinition(OGRFeatureDefn &definition)
{
    definition.Reference();
    return Definition(&definition);
}

// Throws if there is no memory, where GDAL's constructor would give a feature without fields.
OGRFeatureUniquePtr newFeature(OGRFeatureDefn &definition);

using SharedFeature = std::shared_ptr<const OGRFeature>;
using Wkb = std::vector<unsigned char>;

// Owns an object of the core.
template <auto destroy> struct Destroy {
    template <typename Object> void operator()(Object *object) const { destroy(object); }
};
template <typename Object, auto destroy> using Owner = std::unique_ptr<Object, Destroy<destroy>>;
using Options = Owner<fm_options, fm_options_destroy>;
using Design = Owner<fm_design, fm_design_destroy>;
using Cursor = Owner<fm_cursor, fm_cursor_destroy>;
using Prepared = Owner<fm_prepared, fm_prepared_destroy>;
using ScaleSample = Owner<fm_scale_sample, fm_scale_sample_destroy>;

// Calls a core function whose last two arguments are a new object and an fm_error.
template <typename Owned, typename Function, typename... Arguments>
Owned make(Function function, Arguments... arguments)
{
    typename Owned::pointer object = nullptr;
    call(function, arguments..., &object);
    return Owned(object);
}

// Collects the texts that a core function passes to a visitor.
struct Texts {
    static void add(void *texts, const char *text) noexcept;
    // Throws if one was lost for lack of memory.
    std::vector<std::string> take();

    std::vector<std::string> all;
    bool failed = false;
};

// Runs `work` for the core, and turns an exception into a failure that the core passes on.
template <typename Work> fm_status serve(fm_error *error, Work work) noexcept
{
    try {
        work();
        return FM_OK;
    } catch (const std::exception &failure) {
        if (error)
            CPLStrlcpy(error->message, failure.what(), sizeof error->message);
        return FM_BAD_INPUT;
    }
}

// "did you mean X? The choices are ...".
std::string suggest(const std::string &given, const std::vector<std::string> &names);

// The default options of every pattern. They are made once, and never change.
const std::vector<Options> &optionsOfAllPatterns();

// Declares the options of several sets in a driver's metadata.
void declareOptions(GDALDriver &driver, const char *key, const char *root, const std::vector<Options> &sets);

// Writes `geometry` with curves made linear; nothing for NULL.
void toWkb(const OGRGeometry *geometry, Wkb &wkb);

// A multi-geometry if `multiple` is set or there are several parts.
std::unique_ptr<OGRGeometry> toGeometry(const fm_geometry &geometry, bool multiple);

// NULL for a layer with no CRS, and for the placeholders that GeoPackage stores in its stead.
const OGRSpatialReference *realCrs(const OGRSpatialReference *crs);

// Metres in one unit of the CRS, for degrees along the equator. 1 for no CRS.
double metresPerUnit(const OGRSpatialReference *crs);

// 360 degrees in the CRS's unit; 0 unless it is geographic.
double fullTurn(const OGRSpatialReference *crs);

// Reads a CRS with x east and y north. The text may come from a stranger's file, so it is refused if it would
// lead GDAL or PROJ to read another file or a URL.
bool readCrs(const std::string &text, OGRSpatialReference &crs);

// WKT for the core; empty for no CRS.
std::string crsText(const OGRSpatialReference *crs);

inline fm_box toBox(const OGREnvelope &envelope)
{
    return {envelope.MinX, envelope.MinY, envelope.MaxX, envelope.MaxY};
}

inline OGREnvelope toEnvelope(const fm_box &box)
{
    OGREnvelope envelope;
    envelope.MinX = box.x0, envelope.MinY = box.y0, envelope.MaxX = box.x1, envelope.MaxY = box.y1;
    return envelope;
}

// Not initialized for a geometry that is NULL or empty.
OGREnvelope envelopeOf(const OGRGeometry *geometry);

// Gives the options GDAL's PROJ settings.
void followHostsProj(fm_options *options);

// `path` as seen from the working directory.
std::string absolutePath(const std::string &path);

// Opens a vector dataset read-only. `role` says in an error what it was for.
GDALDatasetUniquePtr openVector(const std::string &name, const char *role, CSLConstList options = nullptr);

// False if the caller wants to update the dataset. `reason` may then become GDAL's last error.
bool mayOpenReadOnly(const GDALOpenInfo &info, const char *reason);

// Throws with the names of the layers that there are.
OGRLayer &findLayer(GDALDataset &dataset, const std::string &name);

// The next feature, or NULL at the end. Throws if the layer reports a failure.
OGRFeatureUniquePtr readFeature(OGRLayer &layer);

// A field as the core reads it. Its text lasts as long as the feature, or else as `kept` does.
fm_field_value valueIn(const OGRFeature &feature, int field, std::string &kept);

} // namespace fractmap

#endif
