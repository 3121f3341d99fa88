#include "geometry/wkb.h"

#include <string.h>

enum { POINT = 1, LINE, POLYGON, MULTI_POINT, COLLECTION = 7, SURFACE = 15, TIN, TRIANGLE, MAX_DEPTH = 32 };

typedef struct {
    const unsigned char *at, *end;
    bool swap;
    size_t stride; /* bytes in a vertex */
    fm_shape *shape;
    fm_error *error;
} reader;

static fm_status need(const reader *in, size_t count, size_t bytes)
{
    return count <= (size_t)(in->end - in->at) / bytes
               ? FM_OK
               : FM_FAIL(in->error, FM_BAD_INPUT, "the WKB geometry is cut off");
}

static fm_status read_count(reader *in, uint32_t *count)
{
    FM_TRY(need(in, 1, 4));
    memcpy(count, in->at, 4);
    *count = in->swap ? __builtin_bswap32(*count) : *count;
    in->at += 4;
    return FM_OK;
}

static double double_at(const reader *in, const unsigned char *at)
{
    uint64_t bits;
    double value;
    memcpy(&bits, at, 8);
    bits = in->swap ? __builtin_bswap64(bits) : bits;
    memcpy(&value, &bits, 8);
    return value;
}

static fm_status read_path(reader *in, uint32_t count, bool wanted, bool hole)
{
    FM_TRY(need(in, count, in->stride));
    const unsigned char *at = in->at;
    in->at += count * in->stride;
    if (!wanted)
        return FM_OK;
    fm_shape *shape = in->shape;
    size_t start = shape->points.count;
    for (; at < in->at; at += in->stride) {
        fm_point point = {double_at(in, at), double_at(in, at + 8)};
        if (count == 1 && isnan(point.x))
            break; /* an empty point */
        if (!(fabs(point.x) < 1e15 && fabs(point.y) < 1e15))
            return FM_FAIL(in->error, FM_BAD_INPUT, "a coordinate is not a number, or is beyond 1e15");
        if (shape->points.count == start || !fm_same(point, shape->points.items[shape->points.count - 1]))
            FM_TRY(fm_shape_add(shape, point, in->error));
    }
    return fm_shape_end_path(shape, hole, in->error);
}

static fm_status read_rings(reader *in, uint32_t rings)
{
    size_t before = in->shape->paths.count;
    for (uint32_t ring = 0, count; ring < rings; ring++) {
        bool has_shell = ring == 0 || in->shape->paths.count > before;
        FM_TRY(read_count(in, &count));
        FM_TRY(read_path(in, count, in->shape->kind == FM_POLYGONS && has_shell, ring > 0));
    }
    return FM_OK;
}

static fm_status read_geometry(reader *in, int depth)
{
    uint32_t code, count;
    FM_TRY(need(in, 1, 1));
    in->swap = (*in->at++ == 1) != (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
    FM_TRY(read_count(in, &code));
    if (code & 0x20000000u)
        FM_TRY(read_count(in, &count)); /* an SRID */
    uint32_t iso = (code & 0xffff) / 1000, type = (code & 0xffff) % 1000;
    in->stride = 16 + 8 * (size_t)((iso + 1) / 2 + (code >> 31) + (code >> 30 & 1));
    if (type == POINT)
        return read_path(in, 1, in->shape->kind == FM_POINTS, false);
    FM_TRY(read_count(in, &count));
    if (type == LINE)
        return read_path(in, count, in->shape->kind == FM_LINES, false);
    if (type == POLYGON || type == TRIANGLE)
        return read_rings(in, count);
    if (!(type >= MULTI_POINT && type <= COLLECTION) && type != SURFACE && type != TIN)
        return FM_FAIL(in->error, FM_BAD_INPUT, "WKB type %u is not supported: make curves linear first",
                       type);
    if (depth == MAX_DEPTH)
        return FM_FAIL(in->error, FM_TOO_LARGE, "geometry collections nest more than %d deep", MAX_DEPTH);
    while (count--)
        FM_TRY(read_geometry(in, depth + 1));
    return FM_OK;
}

fm_status fm_shape_read_wkb(fm_shape *shape, const void *wkb, size_t size, fm_error *error)
{
    if (!size)
        return FM_OK;
    reader in = {.at = wkb, .end = (const unsigned char *)wkb + size, .shape = shape, .error = error};
    fm_status status = read_geometry(&in, 0);
    shape->points.count = fm_geometry_size(fm_shape_view(shape));
    return status;
}

bool fm_wkb_is_multiple(const void *wkb, size_t size)
{
    const unsigned char *bytes = wkb;
    int type = size < 5 ? 0 : (*bytes == 1 ? bytes[1] | bytes[2] << 8 : bytes[4] | bytes[3] << 8) % 1000;
    return type >= MULTI_POINT && type <= COLLECTION;
}
