// What the driver must know when QGIS is the program that has loaded it.
//
// QGIS counts a layer's features as it opens it, reads whole layers on the thread that runs its windows,
// and shows no error from a read. The driver neither links to QGIS nor calls it: it asks GDAL who its host
// is, and Fractmap's QGIS plugin passes its messages on.
#ifndef FRACTMAP_OGR_QGIS_HOST_H
#define FRACTMAP_OGR_QGIS_HOST_H

#include <string>

namespace fractmap::qgis
{

// Whether the process is QGIS in any form: the desktop, qgis_process, the server or a script.
bool isHost();

// Whether the calling thread is the one that runs the desktop's windows.
bool isInterfaceThread();

// `receive` may be called from any thread, and must not throw.
struct Listener {
    void (*receive)(const char *message);
};

// The QGIS plugin calls this as it starts. The listener must last as long as the process.
void listen(const Listener &listener);

// Passes a warning to the listener, if there is one.
void tell(const std::string &message);

} // namespace fractmap::qgis

#endif
