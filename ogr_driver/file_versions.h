// Tells whether the files of a dataset have changed.
#ifndef FRACTMAP_OGR_FILE_VERSIONS_H
#define FRACTMAP_OGR_FILE_VERSIONS_H

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace fractmap
{

// The sizes and times that some files had when this was made.
class FileVersions
{
  public:
    FileVersions() = default;
    explicit FileVersions(const std::vector<std::string> &files);

    // False for files that are not on a disk, whose changes do not show.
    bool isKnown() const { return !versions.empty(); }
    // False also if the first file is gone, since what is open can still be read.
    bool isOutdated() const;

    // The same files as they are now.
    FileVersions renewed() const;

  private:
    std::string first;
    std::map<std::string, std::pair<int64_t, uintmax_t>> versions;
};

} // namespace fractmap

#endif
