#include "fmc/bytes.h"

#include <string.h>

void fm_put_bytes(fm_buffer *out, const void *bytes, size_t size)
{
    if (!size || out->failed)
        return;
    out->failed = FM_RESERVE(*out, out->count + size, NULL) != FM_OK;
    if (out->failed)
        return;
    memcpy(out->items + out->count, bytes, size);
    out->count += size;
}

void fm_put_fixed(fm_buffer *out, uint64_t value, int size)
{
    uint8_t bytes[8];
    for (int i = 0; i < size; i++)
        bytes[i] = (uint8_t)(value >> 8 * i);
    fm_put_bytes(out, bytes, (size_t)size);
}

void fm_put_varint(fm_buffer *out, uint64_t value)
{
    for (; value > 127; value >>= 7)
        fm_put_fixed(out, value | 128, 1);
    fm_put_fixed(out, value, 1);
}

void fm_put_double(fm_buffer *out, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    fm_put_fixed(out, bits, 8);
}

void fm_put_block(fm_buffer *out, const void *bytes, size_t size)
{
    fm_put_varint(out, size);
    fm_put_bytes(out, bytes, size);
}

fm_bytes fm_take_bytes(fm_bytes *in, uint64_t size)
{
    if (in->failed || size > in->size) {
        *in = (fm_bytes){.at = in->at, .failed = true};
        return *in;
    }
    fm_bytes taken = fm_bytes_of(in->at, size);
    in->at = size ? in->at + size : in->at;
    in->size -= size;
    return taken;
}

uint64_t fm_take_fixed(fm_bytes *in, int size)
{
    fm_bytes bytes = fm_take_bytes(in, (uint64_t)size);
    uint64_t value = 0;
    for (size_t i = 0; i < bytes.size; i++)
        value |= (uint64_t)bytes.at[i] << 8 * i;
    return value;
}

uint64_t fm_take_varint(fm_bytes *in)
{
    uint64_t value = 0;
    for (int shift = 0; shift < 64; shift += 7) {
        uint64_t byte = fm_take_fixed(in, 1);
        value |= (byte & 127) << shift;
        if (byte < 128)
            return value;
    }
    in->failed = true;
    return 0;
}

double fm_take_double(fm_bytes *in)
{
    uint64_t bits = fm_take_fixed(in, 8);
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

fm_bytes fm_take_block(fm_bytes *in)
{
    return fm_take_bytes(in, fm_take_varint(in));
}

uint32_t fm_crc32(const uint8_t *bytes, size_t size)
{
    uint32_t table[256], crc = 0xffffffffu;
    for (uint32_t byte = 0; byte < 256; byte++) {
        table[byte] = byte;
        for (int bit = 0; bit < 8; bit++)
            table[byte] = table[byte] >> 1 ^ (table[byte] & 1 ? 0xedb88320u : 0);
    }
    for (size_t i = 0; i < size; i++)
        crc = crc >> 8 ^ table[(crc ^ bytes[i]) & 255];
    return ~crc;
}
