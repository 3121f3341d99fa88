/* An adaptive binary arithmetic coder. Each call writes the value that it is given, or ignores it and reads
 * one, and returns the value either way. So one description of the format serves both directions. */
#ifndef FM_FMC_CODER_H
#define FM_FMC_CODER_H

#include "fmc/bytes.h"

typedef struct {
    fm_buffer *out; /* NULL when reading */
    fm_bytes in;
    uint32_t low, high, code;
    size_t overrun; /* bytes read past the end */
} fm_coder;

/* What has been learnt about one kind of decision. Zeroed, it knows nothing. */
typedef struct {
    int16_t lean; /* the chance of a 1, in 65536ths above a half */
    uint8_t seen;
} fm_odds;

/* The same for a kind of number. */
typedef struct {
    fm_odds longer[16];
} fm_number_odds;

fm_coder fm_coder_writing(fm_buffer *out);
fm_coder fm_coder_reading(fm_bytes in);
void fm_coder_finish(fm_coder *coder);

/* Whether a reader has gone further than any writer's output can lead it. */
bool fm_coder_exhausted(const fm_coder *coder);

bool fm_code_bit(fm_coder *coder, fm_odds *odds, bool bit);

/* The low `count` bits of `value`, each at even odds. */
uint64_t fm_code_bits(fm_coder *coder, int count, uint64_t value);

/* A number below 2^62 that is usually not much above 2^order. */
uint64_t fm_code_number(fm_coder *coder, fm_number_odds *odds, int order, uint64_t value);
int64_t fm_code_signed(fm_coder *coder, fm_number_odds *odds, int order, int64_t value);
double fm_code_double(fm_coder *coder, double value);

#endif
