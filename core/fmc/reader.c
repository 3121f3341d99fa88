#include "fmc/reader.h"

#include "fmc/options.h"
#include "fmc/regenerate.h"

static bool is_geometry_type(uint64_t type)
{
    return type <= FM_FMC_COLLECTION && type != 1 && type != 4; /* points have no chains */
}

bool fm_fmc_next(fm_fmc_cursor *cursor, fm_fmc_feature *feature)
{
    if (!cursor->rest.size)
        return false;
    fm_bytes record = fm_take_block(&cursor->rest);
    uint64_t head = fm_take_fixed(&record, 1);
    feature->geometry_type = (int)(head & FM_FMC_TYPE_MASK);
    feature->fid = head & FM_FMC_HAS_FID ? fm_unzigzag(fm_take_varint(&record)) : cursor->next_fid;
    feature->values = fm_take_block(&record);
    feature->chains = record;
    cursor->next_fid = (int64_t)((uint64_t)feature->fid + 1);
    cursor->rest.failed |= record.failed || !is_geometry_type(head & ~(uint64_t)FM_FMC_HAS_FID);
    return !cursor->rest.failed;
}

static fm_status count_features(fm_fmc_layer *layer, fm_error *error)
{
    fm_fmc_cursor cursor = layer->info.first;
    for (fm_fmc_feature feature; fm_fmc_next(&cursor, &feature); layer->info.feature_count++) {
        for (size_t i = 0; i < layer->info.schema.field_count && feature.values.size; i++)
            fm_fmc_take_value(&feature.values);
        if (feature.values.failed || feature.values.size)
            return FM_FAIL_DAMAGED(error, "a feature's attributes do not match the fields");
    }
    return cursor.rest.failed ? FM_FAIL_DAMAGED(error, "a feature is malformed") : FM_OK;
}

static bool within(double value, double low, double high)
{
    return value >= low && value <= high;
}

static fm_status take_template(fm_bytes *in, fm_template *links, fm_error *error)
{
    uint64_t flags = fm_take_fixed(in, 1);
    links->senses = flags & FM_FMC_SENSES;
    fm_ground *ground = &links->ground;
    *ground = fm_fmc_usual_ground(flags & FM_FMC_GEOGRAPHIC);
    if (flags & FM_FMC_OWN_GROUND)
        ground->unit = fm_take_double(in);
    if (flags & FM_FMC_OWN_GROUND && ground->geographic) {
        ground->radius = fm_take_double(in);
        ground->eccentricity2 = fm_take_double(in);
    }
    links->link = fm_take_double(in);
    uint64_t seed = fm_take_varint(in);
    links->seed = (uint32_t)seed;
    bool sound = flags < 2 * FM_FMC_OWN_GROUND && seed <= UINT32_MAX && within(ground->unit, 1e-12, 1e12) &&
                 (!ground->geographic ||
                  (within(ground->radius, 1e-3, 1e12) && within(ground->eccentricity2, 0, 0.999))) &&
                 within(links->link, FM_FMC_SHORTEST_LINK, FM_FMC_LONGEST_LINK);
    return sound ? FM_OK : FM_FAIL_DAMAGED(error, "a layer's link or unit is out of range");
}

static fm_status take_fields(fm_bytes *in, fm_fmc_schema *schema, fm_error *error)
{
    uint64_t count = fm_take_varint(in);
    if (count > FM_FMC_MAX_FIELDS || count > in->size / 4)
        return FM_FAIL_DAMAGED(error, "a layer claims more fields than it can hold");
    fm_fmc_field *fields = calloc(count + 1, sizeof *fields);
    if (!fields)
        return FM_FAIL_MEMORY(error);
    schema->fields = fields;
    schema->field_count = count;
    for (size_t i = 0; i < count; i++) {
        fm_bytes name = fm_take_block(in);
        uint64_t type = fm_take_fixed(in, 1), width = fm_take_varint(in), precision = fm_take_varint(in);
        if (width > INT32_MAX || precision > INT32_MAX)
            return FM_FAIL_DAMAGED(error, "a field's width is out of range");
        fields[i] =
            (fm_fmc_field){name, type & 15, (uint8_t)(type >> 4), (uint32_t)width, (uint32_t)precision};
    }
    return FM_OK;
}

static fm_status take_layer(fm_bytes *in, fm_fmc_layer *layer, fm_error *error)
{
    layer->info.schema.name = fm_take_block(in);
    layer->info.schema.crs = fm_take_block(in);
    layer->info.schema.geometry_type = (int)fm_take_fixed(in, 1);
    FM_TRY(take_template(in, &layer->links, error));
    FM_TRY(take_fields(in, &layer->info.schema, error));
    layer->info.link = layer->links.link;
    layer->info.first.rest = fm_take_block(in);
    if (in->failed || !is_geometry_type((uint64_t)layer->info.schema.geometry_type))
        return FM_FAIL_DAMAGED(error, "a layer's header is malformed");
    return count_features(layer, error);
}

fm_status fm_fmc_open(fm_bytes bytes, fm_fmc_file *file, fm_error *error)
{
    *file = (fm_fmc_file){0};
    fm_bytes body;
    FM_TRY(fm_fmc_unseal(bytes, &body, error));
    while (body.size) {
        if (file->count == FM_FMC_MAX_LAYERS)
            return FM_FAIL(error, FM_TOO_LARGE, "the FMC file has more than the limit of %d layers",
                           FM_FMC_MAX_LAYERS);
        FM_TRY(FM_PUSH(*file, error, (fm_fmc_layer){.info.feature_count = 0}));
        FM_TRY(take_layer(&body, &file->items[file->count - 1], error));
    }
    return FM_OK;
}

void fm_fmc_close(fm_fmc_file *file)
{
    for (size_t i = 0; i < file->count; i++)
        free((void *)file->items[i].info.schema.fields);
    free(file->items);
    *file = (fm_fmc_file){0};
}

struct fm_fmc_reader {
    fm_fmc_file file;
    double detail;
    fm_regenerator work;
};

fm_status fm_fmc_reader_create(fm_bytes file, const fm_options *options, fm_fmc_reader **out, fm_error *error)
{
    double detail = FM_AUTO_DETAIL;
    *out = NULL;
    FM_TRY(fm_fmc_length(options, FM_OPT_FMC_DETAIL, &detail, error));
    fm_fmc_reader *reader = calloc(1, sizeof *reader);
    if (!reader)
        return FM_FAIL_MEMORY(error);
    reader->detail = detail;
    fm_status status = fm_fmc_open(file, &reader->file, error);
    if (status == FM_OK)
        *out = reader;
    else
        fm_fmc_reader_destroy(reader);
    return status;
}

void fm_fmc_reader_destroy(fm_fmc_reader *reader)
{
    if (!reader)
        return;
    fm_fmc_close(&reader->file);
    fm_regenerator_free(&reader->work);
    free(reader);
}

const fm_fmc_layer_info *fm_fmc_reader_layer(const fm_fmc_reader *reader, size_t index)
{
    return index < reader->file.count ? &reader->file.items[index].info : NULL;
}

fm_status fm_fmc_reader_draw(fm_fmc_reader *reader, size_t layer, const fm_fmc_feature *feature,
                             const fm_box *window, fm_geometry *polygons, fm_geometry *lines, fm_error *error)
{
    if (layer >= reader->file.count)
        return FM_FAIL(error, FM_BAD_INPUT, "the FMC file has no layer %zu", layer);
    FM_TRY(fm_regenerate(&reader->work, &reader->file.items[layer].links, feature->chains, window,
                         reader->detail, error));
    *polygons = fm_shape_view(&reader->work.polygons);
    *lines = fm_shape_view(&reader->work.lines);
    return FM_OK;
}
