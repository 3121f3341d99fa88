// Connection strings of both drivers, and lists of sources. No source is opened.
#include "gdal_vrt_pixelfn/name.h"
#include "request.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    using namespace fractmap;
    const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
    const std::string text(reinterpret_cast<const char *>(data), size);
    guarded("FRACTMAP", false, [&] {
        const bool prefixed = STARTS_WITH_CI(text.c_str(), CONNECTION_PREFIX);
        for (const SourceName &name :
             parseSourceList(prefixed ? parseConnection(text, nullptr).source : text))
            resolveSource(name.source, "/vsimem/maps");
        return true;
    });
    guarded("FFC", false, [&] {
        return STARTS_WITH_CI(text.c_str(), "FFC") && ffc::Name::matches(text.c_str()) &&
               !ffc::Name::parse(text.c_str()).text().empty();
    });
    return 0;
}
