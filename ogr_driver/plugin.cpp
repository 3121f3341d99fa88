// The entry point that GDAL calls when it loads ogr_FRACTMAP.so.
#include "bridge.h"
#include "driver.h"
#include "fmc/fmc.h"

extern "C" __attribute__((visibility("default"))) void RegisterOGRFRACTMAP()
{
    fractmap::guarded("FRACTMAP", false, [] {
        if (!GDAL_CHECK_VERSION("FRACTMAP"))
            return false;
        fractmap::registerPatternDriver();
        fractmap::fmc::registerDriver();
        return true;
    });
}
