#include "qgis_host.h"

#include <cstring>
#include <dlfcn.h>
#include <link.h>
#include <memory>
#include <unistd.h>

namespace fractmap::qgis
{
namespace
{

// The path of the loaded library whose file name starts so, or empty.
std::string findLibrary(const char *name)
{
    struct Search {
        const char *name, *path;
    } search = {name, ""};
    const auto visit = [](dl_phdr_info *library, size_t, void *data) {
        auto *into = static_cast<Search *>(data);
        const char *file = strrchr(library->dlpi_name, '/');
        if (file && strncmp(file + 1, into->name, strlen(into->name)) == 0)
            into->path = library->dlpi_name;
        return static_cast<int>(*into->path);
    };
    dl_iterate_phdr(visit, &search);
    return search.path;
}

// Qt 5's QString, which is one pointer. Having a destructor, it is passed and returned as QString is.
struct QtString {
    const void *data;
    ~QtString() { data = nullptr; }
};

} // namespace

bool isHost()
{
    return !findLibrary("libqgis_core.so").empty();
}

bool isInterfaceThread()
{
    return gettid() == getpid() && !findLibrary("libqgis_app.so").empty();
}

void tell(const std::string &message)
{
    const std::string path = findLibrary("libqgis_core.so");
    const std::unique_ptr<void, int (*)(void *)> library(
        path.empty() ? nullptr : dlopen(path.c_str(), RTLD_LAZY | RTLD_NOLOAD), dlclose);
    // A name holds the function's whole signature, so a release that has changed one is just not told.
    const auto find = [&](const char *name) { return library ? dlsym(library.get(), name) : nullptr; };
    const auto log = reinterpret_cast<void (*)(const QtString &, const QtString &, int, bool)>(
        find("_ZN13QgsMessageLog10logMessageERK7QStringS2_N4Qgis12MessageLevelEb"));
    const auto fromUtf8 =
        reinterpret_cast<QtString (*)(const char *, int)>(find("_ZN7QString15fromUtf8_helperEPKci"));
    const auto assign = reinterpret_cast<void *(*)(QtString *, const QtString &)>(find("_ZN7QStringaSERKS_"));
    const QtString null = {find("_ZN10QArrayData11shared_nullE")};
    if (!log || !fromUtf8 || !assign || !null.data)
        return;
    constexpr int WARNING = 1;
    QtString text = fromUtf8(message.c_str(), static_cast<int>(message.size())),
             tag = fromUtf8("Fractmap", 8);
    log(text, tag, WARNING, true);
    assign(&text, null);
    assign(&tag, null);
}

} // namespace fractmap::qgis
