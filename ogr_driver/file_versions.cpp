#include "file_versions.h"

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

FileVersions::FileVersions(std::vector<std::string> files) : paths(std::move(files))
{
    // SQLite may write its changes to a log beside the file.
    if (!paths.empty())
        paths.push_back(paths.front() + "-wal");
    versions.reserve(paths.size());
    for (const std::string &path : paths)
        versions.push_back(versionOf(path));
}

bool FileVersions::isCurrent() const
{
    for (size_t i = 0; i < paths.size(); i++)
        if (versionOf(paths[i]) != versions[i])
            return false;
    return !paths.empty() && versions.front() != Version();
}

} // namespace fractmap
