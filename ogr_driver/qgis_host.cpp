#include "qgis_host.h"

#include <cpl_conv.h>
#include <gdal_priv.h>

#include <thread>

namespace fractmap::qgis
{
namespace
{

// The desktop loads GDAL's drivers from the thread that runs its windows.
const std::thread::id LOADING_THREAD = std::this_thread::get_id();

// The program's file name up to its first dot or dash, which is "qgis" for qgis.bin and qgis-ltr-bin.exe.
std::string programName()
{
    char path[4096] = "";
    const std::string name = CPLGetExecPath(path, sizeof path - 1) ? CPLGetFilename(path) : "";
    return name.substr(0, name.find_first_of(".-"));
}

// The listener is kept in the driver's object, since the plugin has a copy of this code of its own.
GDALDriver *patternDriver()
{
    return GetGDALDriverManager()->GetDriverByName("FRACTMAP");
}

} // namespace

bool isHost()
{
    // A script is known by the two settings that QGIS makes in GDAL before it opens any vector layer.
    return STARTS_WITH_CI(programName().c_str(), "qgis") ||
           (CPLGetConfigOption("GPX_ELE_AS_25D", nullptr) &&
            CPLGetConfigOption("LIBKML_RESOLVE_STYLE", nullptr));
}

bool isInterfaceThread()
{
    return std::this_thread::get_id() == LOADING_THREAD && EQUAL(programName().c_str(), "qgis");
}

void listen(const Listener &listener)
{
    if (GDALDriver *driver = patternDriver())
        driver->pDriverData = const_cast<Listener *>(&listener);
}

void tell(const std::string &message)
{
    if (const GDALDriver *driver = patternDriver(); driver && driver->pDriverData)
        static_cast<const Listener *>(driver->pDriverData)->receive(message.c_str());
}

} // namespace fractmap::qgis
