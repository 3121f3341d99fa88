// The entry point that GDAL calls when it loads the plugin ogr_FRACTMAP.
#include "bridge.h"
#include "driver.h"
#include "fmc/fmc.h"

extern "C" FM_API void RegisterOGRFRACTMAP()
{
    fractmap::guarded("FRACTMAP", false, [] {
        if (!GDAL_CHECK_VERSION("FRACTMAP"))
            return false;
        fractmap::registerPatternDriver();
        fractmap::fmc::registerDriver();
        return true;
    });
}
