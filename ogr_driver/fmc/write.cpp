// Writing FMC files. Nothing reaches the file's own name until the whole of it is ready.
#include "fmc/write_layer.h"

#include <cpl_multiproc.h>

#include <cerrno>
#include <utility>

namespace fractmap::fmc
{
namespace
{

// Archives, object stores and devices cannot take a file by renaming.
bool takesRenaming(const std::string &path)
{
    VSIStatBufL status;
    return !STARTS_WITH(path.c_str(), "/vsi") &&
           (VSIStatL(path.c_str(), &status) != 0 || VSI_ISREG(status.st_mode));
}

[[noreturn]] void failToWrite(int cause)
{
    throw Failure(std::string("cannot write the file") +
                  (cause ? std::string(": ") + VSIStrerror(cause) : ""));
}

// 0, or the errno of the failure; EIO if it has none.
int writeBytes(const std::string &path, fm_bytes bytes)
{
    errno = 0;
    VSILFILE *file = VSIFOpenL(path.c_str(), "wb");
    const bool written = file && (!bytes.size || VSIFWriteL(bytes.at, 1, bytes.size, file) == bytes.size);
    const bool closed = file && VSIFCloseL(file) == 0;
    return written && closed ? 0 : errno ? errno : EIO;
}

class WriteDataset final : public WritableDataset
{
  public:
    explicit WriteDataset(const char *name);
    ~WriteDataset() override { flush(); }

    int GetLayerCount() FM_CONST_312 override { return static_cast<int>(layers.size()); }
    FM_CONST_312 OGRLayer *GetLayer(int index) FM_CONST_312 override
    {
        return static_cast<size_t>(index) < layers.size() ? layers[index].get() : nullptr;
    }
    int TestCapability(const char *name) FM_CONST_312 override
    {
        return EQUAL(name, ODsCCreateLayer) || EQUAL(name, ODsCMeasuredGeometries);
    }

  private:
    OGRLayer *addLayer(const char *name, const OGRSpatialReference *crs, OGRwkbGeometryType type,
                       CSLConstList options) override;
    CPLErr flush() override;
    void save();

    std::string path, draft; // the same where renaming is not possible
    std::vector<std::unique_ptr<WriteLayer>> layers;
    CPLErr lastSave = CE_None;
};

WriteDataset::WriteDataset(const char *name) : path(name), draft(name)
{
    eAccess = GA_Update;
    if (!takesRenaming(path))
        return;
    draft += CPLSPrintf(".%d.part", CPLGetCurrentProcessID());
    if (const int cause = writeBytes(draft, {}))
        failToWrite(cause);
    VSIUnlink(draft.c_str());
}

OGRLayer *WriteDataset::addLayer(const char *name, const OGRSpatialReference *crs, OGRwkbGeometryType type,
                                 CSLConstList options)
{
    return guarded<OGRLayer *>(path.c_str(), nullptr, [&] {
        if (layers.size() == FM_FMC_MAX_LAYERS)
            throw Failure("an FMC file has at most " + std::to_string(FM_FMC_MAX_LAYERS) + " layers");
        return layers.emplace_back(std::make_unique<WriteLayer>(*this, name, crs, type, options)).get();
    });
}

void WriteDataset::save()
{
    Buffer body, file;
    for (const auto &layer : layers) {
        if (layer->abandoned)
            throw Failure(std::string("the file is not written, because the layer '") +
                          layer->GetDescription() + "' is incomplete");
        layer->finish(&body);
    }
    call(fm_fmc_seal, body.bytes(), &file);
    int cause = writeBytes(draft, file.bytes());
    if (!cause && draft != path && VSIRename(draft.c_str(), path.c_str()) != 0)
        cause = errno;
    if (cause && (draft != path || STARTS_WITH(path.c_str(), "/vsi")))
        VSIUnlink(draft.c_str());
    if (cause)
        failToWrite(cause);
}

CPLErr WriteDataset::flush()
{
    bool changed = false;
    for (const auto &layer : layers)
        changed |= std::exchange(layer->changed, false);
    // A failure stands until a later save succeeds, so that closing after a failed flush reports it too.
    if (changed)
        lastSave = guarded(path.c_str(), CE_Failure, [&] {
            save();
            return CE_None;
        });
    return lastSave;
}

} // namespace

GDALDataset *create(const char *path)
{
    return new WriteDataset(path);
}

} // namespace fractmap::fmc
