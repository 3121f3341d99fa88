#include "fmc/coder.h"

#include <string.h>

enum { HALF = 32768, MAX_LEAN = HALF - 1024, MEMORY = 62, LOOKAHEAD = 3, MAX_BITS = 62 };

static void shift_in(fm_coder *coder)
{
    coder->overrun += coder->in.size == 0;
    coder->code = coder->code << 8 | (uint32_t)fm_take_fixed(&coder->in, 1);
}

fm_coder fm_coder_writing(fm_buffer *out)
{
    return (fm_coder){.out = out, .high = UINT32_MAX};
}

fm_coder fm_coder_reading(fm_bytes in)
{
    fm_coder coder = {.in = in, .high = UINT32_MAX};
    for (int i = 0; i <= LOOKAHEAD; i++)
        shift_in(&coder);
    return coder;
}

void fm_coder_finish(fm_coder *coder)
{
    fm_put_fixed(coder->out, (coder->low >> 24) + 1, 1);
}

bool fm_coder_exhausted(const fm_coder *coder)
{
    return coder->overrun > LOOKAHEAD;
}

static bool code_at(fm_coder *coder, int chance, bool bit)
{
    uint32_t split = coder->low + (uint32_t)((uint64_t)(coder->high - coder->low) * (uint64_t)chance >> 16);
    bit = coder->out ? bit : coder->code <= split;
    if (bit)
        coder->high = split;
    else
        coder->low = split + 1;
    while (coder->low >> 24 == coder->high >> 24) {
        if (coder->out)
            fm_put_fixed(coder->out, coder->low >> 24, 1);
        else
            shift_in(coder);
        coder->low <<= 8;
        coder->high = coder->high << 8 | 255;
    }
    return bit;
}

bool fm_code_bit(fm_coder *coder, fm_odds *odds, bool bit)
{
    bit = code_at(coder, HALF + odds->lean, bit);
    odds->lean = (int16_t)(odds->lean + ((bit ? MAX_LEAN : -MAX_LEAN) - odds->lean) / (odds->seen + 2));
    odds->seen += odds->seen < MEMORY;
    return bit;
}

uint64_t fm_code_bits(fm_coder *coder, int count, uint64_t value)
{
    uint64_t coded = 0;
    while (count--)
        coded = coded << 1 | code_at(coder, HALF, value >> count & 1);
    return coded;
}

/* An exponential Golomb code whose length part is adaptive. */
uint64_t fm_code_number(fm_coder *coder, fm_number_odds *odds, int order, uint64_t value)
{
    uint64_t base = (uint64_t)1 << order, biased = value + base;
    int bits = order;
    for (size_t step = 0; bits < MAX_BITS && fm_code_bit(coder, &odds->longer[step], biased >> (bits + 1));
         bits++)
        step += step + 1 < FM_COUNT_OF(odds->longer);
    return ((uint64_t)1 << bits | fm_code_bits(coder, bits, biased)) - base;
}

int64_t fm_code_signed(fm_coder *coder, fm_number_odds *odds, int order, int64_t value)
{
    return fm_unzigzag(fm_code_number(coder, odds, order, fm_zigzag(value)));
}

double fm_code_double(fm_coder *coder, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    bits = fm_code_bits(coder, 64, bits);
    memcpy(&value, &bits, sizeof value);
    return value;
}
