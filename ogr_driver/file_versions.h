// Tells whether the files of a dataset have changed.
#ifndef FRACTMAP_OGR_FILE_VERSIONS_H
#define FRACTMAP_OGR_FILE_VERSIONS_H

#include <cstdint>
#include <string>
#include <vector>

namespace fractmap
{

class FileVersions
{
  public:
    FileVersions() = default;
    explicit FileVersions(std::vector<std::string> files);

    // False if any file has another size or time now, and for files that are not on a disk.
    bool isCurrent() const;

  private:
    std::vector<std::string> paths;
    std::vector<std::pair<int64_t, uintmax_t>> versions;
};

} // namespace fractmap

#endif
