// The entry point that GDAL calls when it loads ogr_FRACTMAP.so.
#include "bridge.h"
#include "driver.h"

extern "C" __attribute__((visibility("default"))) void RegisterOGRFRACTMAP()
{
    fractmap::guarded("FRACTMAP", false, [] {
        if (!GDAL_CHECK_VERSION("FRACTMAP"))
            return false;
        fractmap::registerPatternDriver();
        return true;
    });
}
