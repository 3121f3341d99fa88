// The recipe parser. No source is opened.
#include "request.h"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
    const char *const openOptions[] = {"JITTER=1", nullptr};
    fractmap::guarded("recipe", size_t{0}, [&] {
        return fractmap::parseRecipe({reinterpret_cast<const char *>(data), size}, "/vsimem/maps",
                                     openOptions)
            .size();
    });
    return 0;
}
