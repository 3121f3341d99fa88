// The datasets that patterns read: sources, obstacles and symbols. All layers of a recipe share them.
#ifndef FRACTMAP_OGR_INPUT_H
#define FRACTMAP_OGR_INPUT_H

#include "file_versions.h"
#include "spool.h"

#include <map>
#include <optional>

namespace fractmap
{

// What is known of a layer without reading its features.
struct LayerInfo {
    std::string name, fidColumn;
    Definition definition;
    bool fastExtent, fastFilter, randomRead, utf8;
    // A database view with no key numbers its rows as they come, so any filter would change their FIDs.
    bool renumbers;
    GIntBig count; // -1 if counting would be slow
    // Whether an untyped geometry column has any polygon, or any polygon or line, once that is known.
    std::map<std::pair<int, bool>, bool> suitable;
};

class Input
{
  public:
    // Opens the dataset. `role` says in an error what it is for.
    Input(std::string dataset, const std::vector<std::string> &openOptions, const char *role);

    // A handle that nothing else is using, until this is destroyed.
    class Lease
    {
      public:
        explicit Lease(Input &of);
        ~Lease();
        Lease(const Lease &) = delete;
        Lease &operator=(const Lease &) = delete;
        GDALDataset &operator*() const { return *handle; }

      private:
        Input &input;
        const bool standby;
        const size_t revision;
        GDALDatasetUniquePtr handle;
    };

    bool isFrom(const char *format) const { return EQUAL(driver.c_str(), format); }
    bool isDatabase() const;
    std::vector<std::string> layerNames();
    std::vector<std::string> files();

    // Looks whether the files have been edited, and if so reads them through new handles from now on. The
    // revision counts the edits that were noticed.
    void noticeEdits();
    size_t revision() const { return edits; }
    bool showsEdits() const { return fileVersions.isKnown(); }

    // Throws with the names of the layers that there are.
    LayerInfo &describe(const std::string &layer);

    // An SQLite file is locked while it is read, which would stall a program that writes our marks into it.
    bool locksWhileRead() const { return sqliteFile; }

    // An OSM file gives the features of its layers mixed, and in one pass only. They are read from a copy.
    bool needsCopy() const { return interleaved; }
    // Says that the layer will be read, so that one pass can copy all that are.
    void expect(const std::string &layer) { copies.try_emplace(layer); }
    Spool &copyOf(const std::string &layer);

  private:
    GDALDatasetUniquePtr open() const;
    // Whether the features come from its own files alone, as those of a VRT or a server do not.
    bool isPlainFile() const;
    void checkFields(GDALDataset &edited) const;
    bool isBeingWritten() const;
    void openStandby();
    void prepareStandby(const std::string &layer);
    void copyLayers();

    std::string name, role, driver;
    CPLStringList options;
    bool sqliteFile = false, interleaved = false;
    FileVersions fileVersions;
    size_t edits = 0;
    std::vector<GDALDatasetUniquePtr> idle;
    GDALDatasetUniquePtr standby; // see openStandby
    std::pair<time_t, vsi_l_offset> standbyVersion;
    std::map<std::string, LayerInfo> layers;
    std::map<std::string, std::unique_ptr<Spool>> copies;
};

// Opens each dataset once.
class Inputs
{
  public:
    std::shared_ptr<Input> open(const std::string &name, const std::vector<std::string> &options,
                                const char *role);
    std::vector<std::string> files() const;

    // As for one Input. The revision changes whenever that of any of them does.
    void noticeEdits();
    size_t revision() const;

  private:
    std::map<std::pair<std::string, std::vector<std::string>>, std::shared_ptr<Input>> opened;
};

} // namespace fractmap

#endif
