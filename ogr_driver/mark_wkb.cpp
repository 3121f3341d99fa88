#include "mark_wkb.h"

#include <ogr_core.h>

#include <algorithm>
#include <cstring>

namespace fractmap
{
namespace
{

// Passes the bytes to `write`, piece by piece.
template <typename Write> void encode(const fm_styled_mark &mark, Write write)
{
    const fm_geometry &geometry = mark.mark.geometry;
    const fm_path *path = geometry.paths, *const end = path + geometry.path_count;
    const auto startsPart = [&](const fm_path &each) { return geometry.kind != FM_POLYGONS || !each.hole; };
    const auto writeNumber = [&](ptrdiff_t number) {
        const auto value = static_cast<uint32_t>(number);
        write(&value, sizeof value);
    };
    const auto writeHeader = [&](OGRwkbGeometryType typeForPoints) {
        const uint8_t order = CPL_IS_LSB;
        write(&order, sizeof order);
        writeNumber(typeForPoints + static_cast<int>(geometry.kind));
    };
    const ptrdiff_t parts = std::count_if(path, end, startsPart);
    if (mark.multiple || parts != 1) {
        writeHeader(wkbMultiPoint);
        writeNumber(parts);
    }
    for (uint32_t start = 0; path != end; start = path++->end) {
        if (startsPart(*path))
            writeHeader(wkbPoint);
        if (startsPart(*path) && geometry.kind == FM_POLYGONS)
            writeNumber(std::find_if(path + 1, end, startsPart) - path);
        if (geometry.kind != FM_POINTS)
            writeNumber(path->end - start);
        write(geometry.points + start, sizeof(fm_point) * (path->end - start));
    }
}

} // namespace

size_t wkbSize(const fm_styled_mark &mark)
{
    size_t total = 0;
    encode(mark, [&](const void *, size_t size) { total += size; });
    return total;
}

void writeWkb(const fm_styled_mark &mark, uint8_t *out)
{
    encode(mark, [&](const void *bytes, size_t size) {
        memcpy(out, bytes, size);
        out += size;
    });
}

} // namespace fractmap
