/* The plain parts of an FMC file: little-endian numbers, varints and counted blocks. A failure sticks, so a
 * caller checks once after a run of calls. */
#ifndef FM_FMC_BYTES_H
#define FM_FMC_BYTES_H

#include "base/array.h"
#include "fractmap_fmc.h"

void fm_put_bytes(fm_buffer *out, const void *bytes, size_t size);
void fm_put_fixed(fm_buffer *out, uint64_t value, int size);
void fm_put_varint(fm_buffer *out, uint64_t value);
void fm_put_double(fm_buffer *out, double value);
void fm_put_block(fm_buffer *out, const void *bytes, size_t size);

static inline fm_status fm_buffer_status(const fm_buffer *buffer, fm_error *error)
{
    return buffer->failed ? FM_FAIL_MEMORY(error) : FM_OK;
}

fm_bytes fm_take_bytes(fm_bytes *in, uint64_t size);
uint64_t fm_take_fixed(fm_bytes *in, int size);
uint64_t fm_take_varint(fm_bytes *in);
double fm_take_double(fm_bytes *in);
fm_bytes fm_take_block(fm_bytes *in);

/* 0, -1, 1, -2 ... as 0, 1, 2, 3 ... and back. */
static inline uint64_t fm_zigzag(int64_t value)
{
    return value < 0 ? ~((uint64_t)value << 1) : (uint64_t)value << 1;
}

static inline int64_t fm_unzigzag(uint64_t value)
{
    return (int64_t)(value & 1 ? ~(value >> 1) : value >> 1);
}

/* CRC-32 as in zlib and PNG. */
uint32_t fm_crc32(const uint8_t *bytes, size_t size);

#endif
