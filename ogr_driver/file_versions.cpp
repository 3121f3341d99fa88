#include "file_versions.h"

#include "bridge.h"

#include <filesystem>

namespace fractmap
{
namespace
{

using Version = std::pair<int64_t, uintmax_t>;

// Zeros if there is no such file. VSIStatL would give whole seconds only.
Version versionOf(const std::string &name)
{
    const std::filesystem::path path = std::filesystem::u8path(name);
    std::error_code failure;
    const auto time = std::filesystem::last_write_time(path, failure);
    return failure ? Version()
                   : Version(time.time_since_epoch().count(), std::filesystem::file_size(path, failure));
}

} // namespace

FileVersions::FileVersions(const std::vector<std::string> &files)
{
    if (files.empty() || versionOf(files.front()) == Version())
        return;
    first = absolutePath(files.front());
    for (const std::string &file : files)
        versions[absolutePath(file)] = versionOf(file);
    // SQLite may write its changes to a log beside the file.
    versions[first + "-wal"] = versionOf(first + "-wal");
}

bool FileVersions::isOutdated() const
{
    return renewed().versions != versions && versionOf(first) != Version();
}

FileVersions FileVersions::renewed() const
{
    FileVersions now = *this;
    for (auto &[path, version] : now.versions)
        version = versionOf(path);
    return now;
}

} // namespace fractmap
