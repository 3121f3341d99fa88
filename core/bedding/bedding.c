/* Making a bedding, and sharing its rows out among tiles. */
#include "bedding/rows.h"

enum { TILE_CELLS = 96, STRETCH_STATIONS = 128 };

struct fm_bedding {
    double cell;
    fm_point up;
    fm_field field; /* only while there are no rows */
    fm_rows rows;
    FM_ARRAY(fm_stretch) stretches; /* in the order of their tiles */
};

void fm_bedding_destroy(fm_bedding *bedding)
{
    if (!bedding)
        return;
    fm_field_free(&bedding->field);
    free(bedding->rows.stations.items);
    free(bedding->rows.list.items);
    free(bedding->stretches.items);
    free(bedding);
}

size_t fm_bedding_bytes(const fm_bedding *bedding)
{
    if (!bedding)
        return 0;
    const fm_field *field = &bedding->field;
    return (size_t)field->columns * (size_t)field->rows * sizeof *field->cells + FM_BYTES_OF(field->active) +
           FM_BYTES_OF(bedding->rows.stations) + FM_BYTES_OF(bedding->rows.list) +
           FM_BYTES_OF(bedding->stretches);
}

double fm_bedding_tile(const fm_bedding *bedding)
{
    return TILE_CELLS * bedding->cell;
}

double fm_bedding_reach(const fm_bedding *bedding)
{
    /* A step that swerves, or that closes a ring, is a little longer than the others. */
    return 0.55 * STRETCH_STATIONS * FM_STEP_CELLS * bedding->cell;
}

static int compare_tiles(fm_tile a, fm_tile b)
{
    return a.row != b.row ? (a.row > b.row) - (a.row < b.row) : (a.column > b.column) - (a.column < b.column);
}

static int compare_stretches(const void *first, const void *second)
{
    const fm_stretch *a = first, *b = second;
    int order = compare_tiles(a->tile, b->tile);
    if (order == 0 && a->track.stations != b->track.stations)
        return a->track.stations < b->track.stations ? -1 : 1;
    return order ? order : (a->west > b->west) - (a->west < b->west);
}

static fm_status cut_into_stretches(fm_bedding *bedding, fm_error *error)
{
    double side = fm_bedding_tile(bedding);
    for (size_t k = 0; k < bedding->rows.list.count; k++) {
        const fm_row *row = &bedding->rows.list.items[k];
        const fm_station *stations = bedding->rows.stations.items + row->first;
        for (size_t first = 0, last; first + 1 < row->count; first = last) {
            last = first + STRETCH_STATIONS < row->count ? first + STRETCH_STATIONS : row->count - 1;
            fm_point middle = stations[(first + last) / 2].at;
            FM_TRY(FM_PUSH(bedding->stretches, error,
                           (fm_stretch){{stations, row->count},
                                        stations[first].x,
                                        stations[last].x,
                                        row->number,
                                        row->kind == FM_CREST,
                                        {fm_floor(middle.x / side), fm_floor(middle.y / side)}}));
        }
    }
    if (bedding->stretches.count)
        qsort(bedding->stretches.items, bedding->stretches.count, sizeof(fm_stretch), compare_stretches);
    return FM_OK;
}

static fm_status build(fm_bedding *bedding, const fm_bedding_request *request, const fm_samples *samples,
                       bool *complete, fm_error *error)
{
    bedding->cell = request->cell;
    bedding->up = request->up;
    FM_TRY(fm_field_build(&bedding->field, request, samples, error));
    *complete = bedding->field.complete;
    if (request->spacing == 0)
        return FM_OK;
    FM_TRY(fm_rows_trace(&bedding->rows, &bedding->field, request, samples, error));
    fm_field_free(&bedding->field);
    return cut_into_stretches(bedding, error);
}

fm_status fm_bedding_create(const fm_bedding_request *request, fm_bedding **bedding, bool *complete,
                            fm_error *error)
{
    *bedding = NULL;
    *complete = false;
    if (!fm_field_fits(request))
        return FM_FAIL(error, FM_TOO_LARGE, "the polygon is too large to follow its bedding");
    fm_samples samples = {0};
    fm_status status = fm_find_steering(request, &samples, error);
    if (status == FM_OK && samples.count) {
        *bedding = calloc(1, sizeof **bedding);
        status = *bedding ? build(*bedding, request, &samples, complete, error) : FM_FAIL_MEMORY(error);
    }
    free(samples.items);
    if (status != FM_OK) {
        fm_bedding_destroy(*bedding);
        *bedding = NULL;
    }
    return status;
}

double fm_bedding_angle(const fm_bedding *bedding, fm_point point)
{
    fm_reading reading;
    if (!fm_field_read(&bedding->field, point, fm_xy(0, 0), &reading))
        return 0;
    double sign = fm_dot(reading.normal, bedding->up) < 0 ? -1 : 1;
    return atan2(-sign * reading.normal.x, sign * reading.normal.y) / FM_RADIANS;
}

const fm_stretch *fm_bedding_stretches(const fm_bedding *bedding, fm_tile tile, size_t *count)
{
    const fm_stretch *all = bedding->stretches.items;
    size_t first = 0;
    for (size_t end = bedding->stretches.count; first < end;) {
        size_t middle = first + (end - first) / 2;
        if (compare_tiles(all[middle].tile, tile) < 0)
            first = middle + 1;
        else
            end = middle;
    }
    for (*count = 0;
         first + *count < bedding->stretches.count && compare_tiles(all[first + *count].tile, tile) == 0;)
        ++*count;
    return *count ? all + first : NULL;
}
