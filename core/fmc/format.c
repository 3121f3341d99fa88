#include "fmc/format.h"

#include <inttypes.h>
#include <string.h>

enum { CHECKSUM_SIZE = 4 };

void fm_fmc_put_value(fm_buffer *out, const fm_fmc_value *value)
{
    fm_put_varint(out, value->kind + (value->kind == FM_FMC_BYTES ? value->bytes.size : 0));
    if (value->kind == FM_FMC_INTEGER)
        fm_put_varint(out, fm_zigzag(value->integer));
    else if (value->kind == FM_FMC_REAL)
        fm_put_double(out, value->real);
    else if (value->kind == FM_FMC_BYTES)
        fm_put_bytes(out, value->bytes.at, value->bytes.size);
}

fm_fmc_value fm_fmc_take_value(fm_bytes *in)
{
    uint64_t tag = in->size ? fm_take_varint(in) : FM_FMC_UNSET;
    fm_fmc_value value = {.kind = tag < FM_FMC_BYTES ? tag : FM_FMC_BYTES};
    if (value.kind == FM_FMC_INTEGER)
        value.integer = fm_unzigzag(fm_take_varint(in));
    else if (value.kind == FM_FMC_REAL)
        value.real = fm_take_double(in);
    else if (value.kind == FM_FMC_BYTES)
        value.bytes = fm_take_bytes(in, tag - FM_FMC_BYTES);
    return value;
}

fm_ground fm_fmc_usual_ground(bool geographic)
{
    return geographic ? (fm_ground){true, FM_RADIANS, 6378137, 0.00669437999014} : (fm_ground){.unit = 1};
}

static fm_status fail_too_large(fm_error *error)
{
    return FM_FAIL(error, FM_TOO_LARGE, "the FMC file is over the limit of 1 GiB");
}

fm_status fm_fmc_seal(fm_bytes body, fm_buffer *file, fm_error *error)
{
    if (body.size > FM_FMC_MAX_SIZE)
        return fail_too_large(error);
    fm_put_bytes(file, FM_FMC_MAGIC, FM_FMC_MAGIC_SIZE);
    fm_put_fixed(file, FM_FMC_VERSION, 1);
    fm_put_block(file, body.at, body.size);
    fm_put_fixed(file, fm_crc32(file->items, file->count), CHECKSUM_SIZE);
    return fm_buffer_status(file, error);
}

fm_status fm_fmc_check_size(fm_bytes preamble, uint64_t size, fm_error *error)
{
    fm_bytes in = preamble, magic = fm_take_bytes(&in, FM_FMC_MAGIC_SIZE);
    if (magic.size && memcmp(magic.at, FM_FMC_MAGIC, FM_FMC_MAGIC_SIZE) != 0)
        return FM_FAIL(error, FM_BAD_INPUT, "the file is damaged or is not FMC: it lacks the FMC signature");
    uint64_t version = fm_take_fixed(&in, 1), body = fm_take_varint(&in);
    if (in.failed)
        return FM_FAIL(error, FM_BAD_INPUT, "the FMC file is cut off in its header");
    if (version != FM_FMC_VERSION)
        return FM_FAIL(
            error, FM_BAD_INPUT,
            "the file is FMC version %d, and this release reads version %d: it is newer, or damaged",
            (int)version, FM_FMC_VERSION);
    if (body > FM_FMC_MAX_SIZE)
        return fail_too_large(error);
    uint64_t stated = preamble.size - in.size + body + CHECKSUM_SIZE;
    if (size != stated)
        return FM_FAIL(error, FM_BAD_INPUT,
                       "the FMC file is %s: it has %" PRIu64 " bytes and should have %" PRIu64,
                       size < stated ? "cut off" : "damaged", size, stated);
    return FM_OK;
}

fm_status fm_fmc_unseal(fm_bytes file, fm_bytes *body, fm_error *error)
{
    FM_TRY(fm_fmc_check_size(file, file.size, error));
    uint32_t checksum = fm_crc32(file.at, file.size - CHECKSUM_SIZE);
    fm_take_bytes(&file, FM_FMC_MAGIC_SIZE + 1);
    *body = fm_take_block(&file);
    return fm_take_fixed(&file, CHECKSUM_SIZE) == checksum ? FM_OK
                                                           : FM_FAIL_DAMAGED(error, "its checksum is wrong");
}
