// The entry point that GDAL calls when it loads ogr_FRACTMAP.so.
#include <gdal.h>

extern "C" __attribute__((visibility("default"))) void RegisterOGRFRACTMAP()
{
    if (!GDAL_CHECK_VERSION("FRACTMAP"))
        return;
}
