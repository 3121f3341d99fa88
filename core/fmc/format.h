/* The parts of an FMC file that its reader and writer share. docs/fmc-format.md is the specification. */
#ifndef FM_FMC_FORMAT_H
#define FM_FMC_FORMAT_H

#include "fmc/chain.h"

#define FM_FMC_MAGIC "\211FMC"

enum {
    FM_FMC_MAGIC_SIZE = 4,
    FM_FMC_VERSION = 1,
    FM_FMC_PREAMBLE = 15, /* enough bytes to tell a file's size */
    FM_FMC_MAX_SIZE = 1 << 30,
    FM_FMC_MAX_FIELDS = 65535,
    FM_FMC_MAX_LAYERS = 10000,
};

/* Bits of a layer's flags and of a feature's first byte. */
enum { FM_FMC_SENSES = 1, FM_FMC_GEOGRAPHIC = 2, FM_FMC_OWN_GROUND = 4 };
enum { FM_FMC_TYPE_MASK = 7, FM_FMC_HAS_FID = 8 };

/* Geometry types by their numbers in WKB. 0 is a mixed layer, or a feature without geometry. */
enum { FM_FMC_LINE = 2, FM_FMC_POLYGON, FM_FMC_MULTI_LINE = 5, FM_FMC_MULTI_POLYGON, FM_FMC_COLLECTION };

#define FM_FMC_SHORTEST_LINK 1e-9
#define FM_FMC_LONGEST_LINK 1e12

typedef struct {
    fm_bytes name;
    uint8_t type, subtype; /* numbered as in OGR */
    uint32_t width, precision;
} fm_fmc_field;

/* What a layer is, apart from its features. */
typedef struct {
    fm_bytes name, crs;
    int geometry_type;
    const fm_fmc_field *fields;
    size_t field_count;
} fm_fmc_schema;

/* An attribute. A list is FM_FMC_BYTES that hold its items as values. */
typedef struct {
    enum { FM_FMC_UNSET, FM_FMC_NULL, FM_FMC_INTEGER, FM_FMC_REAL, FM_FMC_BYTES } kind;
    int64_t integer;
    double real;
    fm_bytes bytes;
} fm_fmc_value;

void fm_fmc_put_value(fm_buffer *out, const fm_fmc_value *value);

/* FM_FMC_UNSET at the end of `in`. */
fm_fmc_value fm_fmc_take_value(fm_bytes *in);

/* The ground of a layer that stores none of its own: metres, or degrees on the WGS 84 ellipsoid. */
fm_ground fm_fmc_usual_ground(bool geographic);

/* Wraps a file's body in its preamble and checksum. */
fm_status fm_fmc_seal(fm_bytes body, fm_buffer *file, fm_error *error);

/* Checks from its first FM_FMC_PREAMBLE bytes, or all if it is shorter, that a file of `size` bytes is whole.
 */
fm_status fm_fmc_check_size(fm_bytes preamble, uint64_t size, fm_error *error);

/* The body of a file that is whole and has the right checksum. */
fm_status fm_fmc_unseal(fm_bytes file, fm_bytes *body, fm_error *error);

#endif
