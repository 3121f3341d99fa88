/* Fractmap: reading and writing FMC files, which hold lines and polygons as chain codes.
 *
 * The library works on bytes in memory, and leaves files to the host. The manual's page on the format says
 * what the numbers mean. Errors and threads are handled as in fractmap.h.
 */
#ifndef FRACTMAP_FMC_H
#define FRACTMAP_FMC_H

#include "fractmap_options.h"

#ifdef __cplusplus
extern "C" {
#endif

#define FM_FMC_MAGIC "\211FMC"

enum {
    FM_FMC_MAGIC_SIZE = 4,
    FM_FMC_PREAMBLE = 15, /* enough bytes to tell a file's size */
    FM_FMC_MAX_FIELDS = 65535,
    FM_FMC_MAX_LAYERS = 10000,
};

/* Geometry types by their numbers in WKB. 0 is a mixed layer, or a feature without geometry. */
enum { FM_FMC_LINE = 2, FM_FMC_POLYGON, FM_FMC_MULTI_LINE = 5, FM_FMC_MULTI_POLYGON, FM_FMC_COLLECTION };

/* Bytes being read, which something else owns. Past the end everything reads as zero or empty. */
typedef struct {
    const uint8_t *at;
    size_t size;
    bool failed; /* a read went past the end */
} fm_bytes;

static inline fm_bytes fm_bytes_of(const void *at, size_t size)
{
    fm_bytes bytes = {(const uint8_t *)at, size, false};
    return bytes;
}

/* Bytes being written. A zeroed buffer is empty, and fm_free(buffer.items) releases it. */
typedef struct {
    uint8_t *items;
    size_t count, capacity;
    bool failed; /* there was no memory */
} fm_buffer;

/* ---- Attributes ---- */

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

FM_API void fm_fmc_put_value(fm_buffer *out, const fm_fmc_value *value);

/* FM_FMC_UNSET at the end of `in`. */
FM_API fm_fmc_value fm_fmc_take_value(fm_bytes *in);

/* ---- Reading ---- */

typedef struct fm_fmc_reader fm_fmc_reader;

/* A place among a layer's features. A copy of it can be read independently. */
typedef struct {
    fm_bytes rest;
    int64_t next_fid;
} fm_fmc_cursor;

/* It may gain members at its end in later versions. */
typedef struct {
    fm_fmc_schema schema;
    double link; /* in metres */
    size_t feature_count;
    fm_fmc_cursor first;
} fm_fmc_layer_info;

typedef struct {
    int64_t fid;
    int geometry_type;
    fm_bytes values; /* for fm_fmc_take_value, in the order of the fields */
    fm_bytes chains; /* the coded geometry */
} fm_fmc_feature;

/* Default options for reading: DETAIL and SCALE. The caller destroys them. */
FM_API fm_status fm_fmc_read_options_create(fm_options **options, fm_error *error);

/* Checks from its first FM_FMC_PREAMBLE bytes, or all if it is shorter, that a file of `size` bytes is whole.
 */
FM_API fm_status fm_fmc_check_size(fm_bytes preamble, uint64_t size, fm_error *error);

/* Checks a whole file, whose bytes must outlive the reader. The caller destroys the reader. */
FM_API fm_status fm_fmc_reader_create(fm_bytes file, const fm_options *options, fm_fmc_reader **reader,
                                      fm_error *error);
FM_API void fm_fmc_reader_destroy(fm_fmc_reader *reader);

/* The index-th layer, or NULL past the last. The reader owns it. */
FM_API const fm_fmc_layer_info *fm_fmc_reader_layer(const fm_fmc_reader *reader, size_t index);

/* False after the last feature. */
FM_API bool fm_fmc_next(fm_fmc_cursor *cursor, fm_fmc_feature *feature);

/* Draws a feature of the layer with that index. The reader owns the results until the next call. Both are
 * empty if no chain's extent meets `window`, which is NULL for everywhere. */
FM_API fm_status fm_fmc_reader_draw(fm_fmc_reader *reader, size_t layer, const fm_fmc_feature *feature,
                                    const fm_box *window, fm_geometry *polygons, fm_geometry *lines,
                                    fm_error *error);

/* ---- Writing. A file is fm_fmc_seal of one or more finished layers in a row ---- */

typedef struct fm_fmc_writer fm_fmc_writer;

typedef struct {
    int64_t fid;
    int geometry_type;
    fm_bytes wkb;    /* without curves; points, Z and M are ignored; invalid polygons are repaired */
    fm_bytes values; /* from fm_fmc_put_value, in the order of the fields */
} fm_fmc_input;

/* Default options for writing: LINK, SENSE, SEED and SCALE. The caller destroys them. */
FM_API fm_status fm_fmc_write_options_create(fm_options **options, fm_error *error);

/* A writer of one layer. `crs` is as for fm_pattern_create. With LINK=auto the features are held until the
 * end. The caller destroys the writer. */
FM_API fm_status fm_fmc_writer_create(const fm_options *options, const char *crs, fm_fmc_writer **writer,
                                      fm_error *error);
FM_API void fm_fmc_writer_destroy(fm_fmc_writer *writer);

/* After any failure but FM_NO_MEMORY the writer goes on without that feature. */
FM_API fm_status fm_fmc_writer_add(fm_fmc_writer *writer, const fm_fmc_input *feature, fm_error *error);

/* Appends the layer to `body`. More features may follow, and another call then gives them all. */
FM_API fm_status fm_fmc_writer_finish(fm_fmc_writer *writer, const fm_fmc_schema *schema, fm_buffer *body,
                                      fm_error *error);

/* How many features had polygons that needed repair. Final once the layer is finished. */
FM_API size_t fm_fmc_writer_repairs(const fm_fmc_writer *writer);

/* Wraps a file's body in its preamble and checksum. */
FM_API fm_status fm_fmc_seal(fm_bytes body, fm_buffer *file, fm_error *error);

#ifdef __cplusplus
}
#endif
#endif
