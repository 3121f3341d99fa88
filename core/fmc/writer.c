#include "fmc/writer.h"

#include "fmc/compact.h"
#include "fmc/options.h"
#include "geometry/wkb.h"

/* The default link in source segments. Islands cost bytes whatever the link, so where they push a coast just
 * over the paper's sixtieth of 16 bytes a vertex, the next span that brings it under is taken. */
static const double spans[] = {5, 6, 7, 8};
#define BYTES_PER_VERTEX (16.0 / 60)
#define JUST_OVER 1.35
enum { COAST_VERTICES = 2000, SEAL_BYTES = 12 };

struct fm_fmc_writer {
    fm_template layer;
    fm_geos geos;
    fm_shape polygons, lines;
    fm_chains set;
    bool automatic; /* the link is chosen from the features */
    fm_buffer held; /* features that wait for the link to be chosen */
    double metres;  /* their length */
    size_t vertices, edges;
    fm_buffer record, records;
    size_t repairs;
    int64_t next_fid;
};

/* Any ellipsoid of the Earth will do for laying out links. */
static bool is_usual(fm_ground ground)
{
    fm_ground usual = fm_fmc_usual_ground(ground.geographic);
    return fabs(ground.unit / usual.unit - 1) < 1e-12 &&
           (!ground.geographic || fabs(ground.radius / usual.radius - 1) < 2e-3);
}

fm_status fm_fmc_writer_create_for(const fm_template *layer, fm_fmc_writer **writer, fm_error *error)
{
    *writer = NULL;
    if (layer->link != 0 && !(layer->link >= FM_FMC_SHORTEST_LINK && layer->link <= FM_FMC_LONGEST_LINK))
        return FM_FAIL(error, FM_BAD_OPTION, "LINK must lie between 1e-9 m and 1e12 m");
    fm_fmc_writer *made = calloc(1, sizeof *made);
    if (!made)
        return FM_FAIL_MEMORY(error);
    made->layer = *layer;
    made->automatic = layer->link == 0;
    if (is_usual(layer->ground))
        made->layer.ground = fm_fmc_usual_ground(layer->ground.geographic);
    fm_status status = fm_geos_open(&made->geos, error);
    if (status == FM_OK)
        *writer = made;
    else
        free(made);
    return status;
}

void fm_fmc_writer_destroy(fm_fmc_writer *writer)
{
    if (!writer)
        return;
    fm_geos_close(&writer->geos);
    fm_shape_free(&writer->polygons);
    fm_shape_free(&writer->lines);
    fm_chains_free(&writer->set);
    free(writer->held.items);
    free(writer->record.items);
    free(writer->records.items);
    free(writer);
}

size_t fm_fmc_writer_repairs(const fm_fmc_writer *writer)
{
    return writer->repairs;
}

static fm_status read_shape(fm_ground ground, fm_bytes wkb, fm_kind kind, fm_shape *shape, fm_error *error)
{
    fm_shape_reset(shape, kind);
    FM_TRY(fm_shape_read_wkb(shape, wkb.at, wkb.size, error));
    return fm_ground_check(&ground, fm_geometry_box(fm_shape_view(shape)), error);
}

static fm_status read_shapes(fm_fmc_writer *writer, fm_bytes wkb, fm_error *error)
{
    FM_TRY(read_shape(writer->layer.ground, wkb, FM_POLYGONS, &writer->polygons, error));
    return read_shape(writer->layer.ground, wkb, FM_LINES, &writer->lines, error);
}

static fm_status make_chains(fm_fmc_writer *writer, const fm_fmc_input *feature, fm_error *error)
{
    bool repaired = false;
    FM_TRY(read_shapes(writer, feature->wkb, error));
    if (writer->polygons.paths.count)
        FM_TRY(fm_geos_repair(&writer->geos, &writer->polygons, &repaired, error));
    writer->repairs += repaired;
    writer->set.chains.count = writer->set.links.count = 0;
    FM_TRY(fm_compact(&writer->geos, &writer->layer, fm_shape_view(&writer->polygons), &writer->set, error));
    return fm_compact(&writer->geos, &writer->layer, fm_shape_view(&writer->lines), &writer->set, error);
}

static fm_status encode(fm_fmc_writer *writer, const fm_fmc_input *feature, fm_error *error)
{
    FM_TRY(make_chains(writer, feature, error));
    fm_buffer *record = &writer->record;
    bool has_fid = feature->fid != writer->next_fid;
    record->count = 0;
    fm_put_fixed(record, (uint64_t)feature->geometry_type | (has_fid ? FM_FMC_HAS_FID : 0), 1);
    if (has_fid)
        fm_put_varint(record, fm_zigzag(feature->fid));
    fm_put_block(record, feature->values.at, feature->values.size);
    fm_coder coder = fm_coder_writing(record);
    FM_TRY(fm_code_headers(&coder, &writer->layer, &writer->set, error));
    FM_TRY(fm_code_links(&coder, &writer->layer, &writer->set, error));
    fm_coder_finish(&coder);
    FM_TRY(fm_buffer_status(record, error));
    fm_put_block(&writer->records, record->items, record->count);
    writer->next_fid = (int64_t)((uint64_t)feature->fid + 1);
    return fm_buffer_status(&writer->records, error);
}

static fm_status hold(fm_fmc_writer *writer, const fm_fmc_input *feature, fm_error *error)
{
    FM_TRY(read_shapes(writer, feature->wkb, error));
    const fm_shape *shapes[] = {&writer->polygons, &writer->lines};
    for (size_t i = 0; i < FM_COUNT_OF(shapes); i++) {
        writer->metres += fm_ground_length(&writer->layer.ground, fm_shape_view(shapes[i]));
        writer->vertices += shapes[i]->points.count;
        writer->edges += shapes[i]->points.count - shapes[i]->paths.count;
    }
    fm_put_varint(&writer->held, fm_zigzag(feature->fid));
    fm_put_varint(&writer->held, (uint64_t)feature->geometry_type);
    fm_put_block(&writer->held, feature->wkb.at, feature->wkb.size);
    fm_put_block(&writer->held, feature->values.at, feature->values.size);
    return fm_buffer_status(&writer->held, error);
}

fm_status fm_fmc_writer_add(fm_fmc_writer *writer, const fm_fmc_input *feature, fm_error *error)
{
    return writer->automatic ? hold(writer, feature, error) : encode(writer, feature, error);
}

/* To three digits, which reads better in the metadata. */
static double link_spanning(const fm_fmc_writer *writer, double span)
{
    double link = writer->edges ? span * writer->metres / (double)writer->edges : 1;
    link = fm_clamp(link, 10 * FM_FMC_SHORTEST_LINK, FM_FMC_LONGEST_LINK / 10);
    double places = 2 - floor(log10(link)), power = pow(10, fabs(places));
    return places > 0 ? round(link * power) / power : round(link / power) * power;
}

static fm_status encode_held(fm_fmc_writer *writer, double span, fm_error *error)
{
    writer->layer.link = link_spanning(writer, span);
    writer->records.count = writer->repairs = 0;
    writer->next_fid = 0;
    for (fm_bytes in = fm_bytes_of(writer->held.items, writer->held.count); in.size;) {
        fm_fmc_input feature = {.fid = fm_unzigzag(fm_take_varint(&in))};
        feature.geometry_type = (int)fm_take_varint(&in);
        feature.wkb = fm_take_block(&in);
        feature.values = fm_take_block(&in);
        FM_TRY(encode(writer, &feature, error));
    }
    return FM_OK;
}

static void put_template(fm_buffer *out, const fm_template *layer)
{
    const fm_ground *ground = &layer->ground;
    bool own = !is_usual(*ground);
    fm_put_fixed(out,
                 (layer->senses ? FM_FMC_SENSES : 0) | (ground->geographic ? FM_FMC_GEOGRAPHIC : 0) |
                     (own ? FM_FMC_OWN_GROUND : 0),
                 1);
    if (own)
        fm_put_double(out, ground->unit);
    if (own && ground->geographic) {
        fm_put_double(out, ground->radius);
        fm_put_double(out, ground->eccentricity2);
    }
    fm_put_double(out, layer->link);
    fm_put_varint(out, layer->seed);
}

static fm_status put_layer(const fm_fmc_writer *writer, const fm_fmc_schema *schema, fm_buffer *body,
                           fm_error *error)
{
    fm_put_block(body, schema->name.at, schema->name.size);
    fm_put_block(body, schema->crs.at, schema->crs.size);
    fm_put_fixed(body, (uint64_t)schema->geometry_type, 1);
    put_template(body, &writer->layer);
    fm_put_varint(body, schema->field_count);
    for (size_t i = 0; i < schema->field_count; i++) {
        const fm_fmc_field *field = &schema->fields[i];
        fm_put_block(body, field->name.at, field->name.size);
        fm_put_fixed(body, (uint64_t)(field->type | field->subtype << 4), 1);
        fm_put_varint(body, field->width);
        fm_put_varint(body, field->precision);
    }
    fm_put_block(body, writer->records.items, writer->records.count);
    return fm_buffer_status(body, error);
}

fm_status fm_fmc_writer_finish(fm_fmc_writer *writer, const fm_fmc_schema *schema, fm_buffer *body,
                               fm_error *error)
{
    if (!writer->automatic)
        return put_layer(writer, schema, body, error);
    size_t start = body->count;
    double budget = BYTES_PER_VERTEX * (double)writer->vertices - SEAL_BYTES;
    for (size_t i = 0; i < FM_COUNT_OF(spans); i++) {
        FM_TRY(encode_held(writer, spans[i], error));
        FM_TRY(put_layer(writer, schema, body, error));
        double size = (double)(body->count - start);
        if (size <= budget || (i == 0 && (size > JUST_OVER * budget || writer->vertices < COAST_VERTICES)))
            return FM_OK;
        body->count = start;
    }
    FM_TRY(encode_held(writer, spans[0], error));
    return put_layer(writer, schema, body, error);
}

fm_status fm_fmc_writer_create(const fm_options *options, const char *crs, fm_fmc_writer **writer,
                               fm_error *error)
{
    fm_template links = {.seed = (uint32_t)fm_options_number(options, FM_OPT_SEED, 1),
                         .senses = fm_options_number(options, FM_OPT_FMC_SENSE, 1) != 0};
    *writer = NULL;
    FM_TRY(fm_fmc_length(options, FM_OPT_FMC_LINK, &links.link, error));
    FM_TRY(fm_ground_parse(crs, &links.ground, error));
    return fm_fmc_writer_create_for(&links, writer, error);
}
