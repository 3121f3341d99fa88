// What the driver must know when QGIS is the program that has loaded it.
//
// QGIS counts a layer's features as it opens it, reads whole layers on the thread that runs its windows,
// and shows no error from a read. The driver does not link to QGIS: it looks for it among the libraries
// that are loaded.
#ifndef FRACTMAP_OGR_QGIS_HOST_H
#define FRACTMAP_OGR_QGIS_HOST_H

#include <string>

namespace fractmap::qgis
{

// Whether the process is QGIS in any form: the desktop, qgis_process, the server or a script.
bool isHost();

// Whether the calling thread is the one that runs the desktop's windows.
bool isInterfaceThread();

// Writes a warning to QGIS's message log, under "Fractmap".
void tell(const std::string &message);

} // namespace fractmap::qgis

#endif
