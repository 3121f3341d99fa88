// The reader of SVG symbols.
#include "svg.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
    fractmap::guarded("svg", false, [&] {
        return fractmap::svg::parse({reinterpret_cast<const char *>(data), size}) != nullptr;
    });
    return 0;
}
