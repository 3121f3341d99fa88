/* Draws any grid from a finer lattice, or an overview that is coarser than the source from its cells.
 *
 * Both kernels are centred on the pixel and leave a plane as it is, so nothing moves. Neither has negative
 * weights, so nothing overshoots. RESOLUTION and OUTSIZE use a cubic B-spline, which smooths alike wherever a
 * pixel falls between lattice points. Overviews use a box of the pixel's size. */
#include "terrain/draw.h"

enum {
    WIDEST_BOX = 32, /* a pixel that spans more cells than this averages only some of them */
    MOST_TAPS = WIDEST_BOX + 2,
    PIECE_WIDTH = 4096, /* about this much of the input is held at a time */
    PIECE_HEIGHT = 256,
};

/* How one axis of the output lies on the input, which is the lattice or the source's cells. */
typedef struct {
    double corner, pixel; /* of the output, in cells */
    double density;       /* input values to a cell */
    double offset;        /* value i lies (i + offset) / density cells from the source's corner */
    int step;             /* cells from one value to the next, if they are the source's */
    int count;            /* of values */
    int box;              /* the kernel's width in values, or 0 for the B-spline */
} axis;

/* The input values that make one pixel along one axis. */
typedef struct {
    int64_t first;
    int count;
    int covering; /* the one that lies in the same source cell as the pixel's centre */
    double weights[MOST_TAPS];
} taps;

/* A weighted mean. It is summed as differences from its first value, so that level water stays exactly level.
 */
typedef struct {
    double value, weight;
} mean;

typedef struct {
    fm_terrain_drawer *drawer;
    fm_terrain_lattice lattice; /* its factor is 0 if the input is the source's cells */
    axis x, y;
    bool doubles;
    FM_ARRAY(double) read, input, sums;
    FM_ARRAY(mean) across;
    FM_ARRAY(taps) columns;
} resampler;

static taps taps_of(const axis *along, int pixel)
{
    double position = (along->corner + (pixel + 0.5) * along->pixel) * along->density;
    double start = position - along->offset - (along->box ? (along->box - 1) / 2.0 : 1);
    double t = start - floor(start), u = 1 - t;
    taps found = {(int64_t)floor(start),
                  4,
                  (int)fm_terrain_clamp((int64_t)floor(position), 0, along->count - 1),
                  {u * u * u, 4 - 3 * t * t * (1 + u), 4 - 3 * u * u * (1 + t), t * t * t}};
    if (along->box) {
        found.count = along->box + 1;
        for (int i = 0; i <= along->box; i++)
            found.weights[i] = i == 0 ? u : i == along->box ? t : 1;
    }
    return found;
}

static fm_terrain_range range_of(const axis *along, int first_pixel, int pixels)
{
    taps last = taps_of(along, first_pixel + pixels - 1);
    return (fm_terrain_range){taps_of(along, first_pixel).first, last.first + last.count - 1};
}

/* The part of a range that the input has. It holds two values if it can, so that it can be continued. */
static fm_terrain_range clipped(const axis *along, fm_terrain_range range)
{
    int64_t last = along->count - 1, second = last > 0;
    return (fm_terrain_range){fm_terrain_clamp(range.low, 0, last - second),
                              fm_terrain_clamp(range.high, second, last)};
}

static ptrdiff_t length_of(fm_terrain_range range)
{
    return range.high - range.low + 1;
}

static fm_status read_source(resampler *self, fm_terrain_window values, fm_terrain_part part, fm_error *error)
{
    fm_terrain_window cells = {values.x * self->x.step, values.y * self->y.step, values.width * self->x.step,
                               values.height * self->y.step};
    double *z = self->read.items;
    FM_TRY(fm_terrain_read_raw(&self->drawer->reader, cells, values.width, values.height, z, error));
    /* The detail averages out. */
    for (size_t i = 0; (part == FM_TERRAIN_DETAIL || part == FM_TERRAIN_NOISE) && i < fm_terrain_area(values);
         i++)
        z[i] = isnan(z[i]) ? NAN : 0;
    return FM_OK;
}

/* Fills `read`, with floats if they come from a lattice for a canvas of floats. */
static fm_status read_input(resampler *self, fm_terrain_window values, fm_terrain_part part, fm_error *error)
{
    FM_TRY(FM_RESERVE(self->read, fm_terrain_area(values), error));
    if (!self->lattice.factor)
        return read_source(self, values, part, error);
    fm_terrain_lattice lattice = {self->lattice.factor, self->lattice.keeps_extent, part};
    fm_terrain_canvas canvas = {.pixels = self->read.items, .doubles = self->doubles, .nodata = NAN};
    canvas.row_bytes = values.width * fm_terrain_pixel_bytes(canvas);
    return fm_terrain_draw_lattice(self->drawer, lattice, values, canvas, error);
}

/* Continues a line of values that holds `known` out to both ends of `wanted`. `line` points to value 0 of
 * that. */
static void continue_line(double *line, ptrdiff_t step, fm_terrain_range wanted, fm_terrain_range known)
{
    double *first = line + (known.low - wanted.low) * step, *last = line + (known.high - wanted.low) * step;
    double before = first < last ? *first - first[step] : 0, after = first < last ? *last - last[-step] : 0;
    for (int64_t i = 1; i <= known.low - wanted.low; i++)
        first[-i * step] = *first + (isnan(before) ? 0 : (double)i * before);
    for (int64_t i = 1; i <= wanted.high - known.high; i++)
        last[i * step] = *last + (isnan(after) ? 0 : (double)i * after);
}

/* Fills `input` for the ranges, which it widens if they are too short to be continued past the edges. */
static fm_status gather_input(resampler *self, fm_terrain_range *x, fm_terrain_range *y, fm_terrain_part part,
                              fm_error *error)
{
    fm_terrain_range known_x = clipped(&self->x, *x), known_y = clipped(&self->y, *y);
    *x = (fm_terrain_range){x->low < known_x.low ? x->low : known_x.low,
                            x->high > known_x.high ? x->high : known_x.high};
    *y = (fm_terrain_range){y->low < known_y.low ? y->low : known_y.low,
                            y->high > known_y.high ? y->high : known_y.high};
    fm_terrain_window values = {(int)known_x.low, (int)known_y.low, (int)length_of(known_x),
                                (int)length_of(known_y)};
    FM_TRY(read_input(self, values, part, error));
    ptrdiff_t stride = length_of(*x);
    FM_TRY(FM_RESERVE(self->input, stride * length_of(*y), error));
    bool floats = self->lattice.factor && !self->doubles;
    for (ptrdiff_t row = 0; row < values.height; row++) {
        double *line = self->input.items + (row + known_y.low - y->low) * stride;
        for (ptrdiff_t i = 0, at = row * values.width; i < values.width; i++, at++)
            line[known_x.low - x->low + i] =
                floats ? ((const float *)self->read.items)[at] : self->read.items[at];
        continue_line(line, 1, *x, known_x);
    }
    for (ptrdiff_t column = 0; column < stride; column++)
        continue_line(self->input.items + column, stride, *y, known_y);
    return FM_OK;
}

/* Adds a value to a mean whose `value` holds the first one so far. Voids are left out. */
static void add_to(mean *so_far, double *differences, double value, double weight)
{
    if (isnan(value) || weight == 0)
        return;
    if (so_far->weight == 0)
        so_far->value = value;
    *differences += weight * (value - so_far->value);
    so_far->weight += weight;
}

static mean mean_across(const double *values, const taps *by)
{
    mean result = {NAN, 0};
    double differences = 0;
    for (int i = 0; i < by->count; i++)
        add_to(&result, &differences, values[i], by->weights[i]);
    return (mean){result.value + differences / result.weight, result.weight};
}

static double mean_down(const mean *rows, ptrdiff_t stride, const taps *by)
{
    mean result = {NAN, 0};
    double differences = 0;
    for (int i = 0; i < by->count; i++)
        add_to(&result, &differences, rows[i * stride].value, by->weights[i] * rows[i * stride].weight);
    return result.value + differences / result.weight;
}

/* Adds one part to `sums`, rounded as the canvas would hold it. Voids keep their footprint on a grid that is
 * finer than the source. On a coarser one, a pixel is a void only if all of its cells are. */
static fm_status add_part(resampler *self, fm_terrain_window window, fm_terrain_part part, fm_error *error)
{
    fm_terrain_range x = range_of(&self->x, window.x, window.width),
                     y = range_of(&self->y, window.y, window.height);
    FM_TRY(gather_input(self, &x, &y, part, error));
    FM_TRY(FM_RESERVE(self->across, length_of(y) * window.width, error));
    const taps *columns = self->columns.items;
    for (ptrdiff_t row = 0; row < length_of(y); row++)
        for (int i = 0; i < window.width; i++)
            self->across.items[row * window.width + i] =
                mean_across(self->input.items + row * length_of(x) + (columns[i].first - x.low), &columns[i]);
    for (int row = 0; row < window.height; row++) {
        taps down = taps_of(&self->y, window.y + row);
        const double *covering = self->input.items + (down.covering - y.low) * length_of(x);
        for (int i = 0; i < window.width; i++) {
            double z =
                mean_down(self->across.items + (down.first - y.low) * window.width + i, window.width, &down);
            if (self->lattice.factor && isnan(covering[columns[i].covering - x.low]))
                z = NAN;
            self->sums.items[row * window.width + i] += self->doubles ? z : (float)z;
        }
    }
    return FM_OK;
}

static void store(const double *sums, fm_terrain_window window, fm_terrain_canvas canvas)
{
    double margin = fm_terrain_nodata_margin(canvas.nodata);
    for (int y = 0; y < window.height; y++) {
        void *row = (char *)canvas.pixels + y * canvas.row_bytes;
        for (int x = 0; x < window.width; x++) {
            double z = canvas.doubles ? *sums++ : (float)*sums++;
            z = isnan(z) ? canvas.nodata : fabs(z - canvas.nodata) < margin ? canvas.nodata + 2 * margin : z;
            if (canvas.doubles)
                ((double *)row)[x] = z;
            else
                ((float *)row)[x] = (float)z;
        }
    }
}

static fm_status draw_piece(resampler *self, fm_terrain_window window, fm_terrain_canvas canvas,
                            fm_error *error)
{
    FM_TRY(FM_RESERVE(self->columns, window.width, error));
    FM_TRY(FM_RESERVE(self->sums, fm_terrain_area(window), error));
    for (int i = 0; i < window.width; i++)
        self->columns.items[i] = taps_of(&self->x, window.x + i);
    for (size_t i = 0; i < fm_terrain_area(window); i++)
        self->sums.items[i] = 0;
    /* The ffc pixel function adds the two parts after they are resampled, and must get the same bits. */
    bool in_parts = self->lattice.part == FM_TERRAIN_ALL && !self->x.box;
    FM_TRY(add_part(self, window, in_parts ? FM_TERRAIN_SMOOTH : self->lattice.part, error));
    if (in_parts)
        FM_TRY(add_part(self, window, FM_TERRAIN_DETAIL, error));
    store(self->sums.items, window, canvas);
    return FM_OK;
}

/* An overview is averaged from a lattice with at least two points to its pixel, or else from the source. */
static fm_terrain_lattice input_for(fm_terrain_lattice finest, fm_terrain_grid grid)
{
    double pixel = fmax(grid.pixel.x, grid.pixel.y);
    fm_terrain_lattice lattice = finest;
    while (grid.averaged && lattice.factor > 2 && lattice.factor * pixel >= 4)
        lattice.factor /= 2;
    if (pixel > 1.5)
        lattice.factor = 0;
    return lattice;
}

static axis axis_for(fm_terrain_lattice lattice, int cells, double corner, double pixel, bool averaged)
{
    axis along = {corner, pixel, lattice.factor, lattice.keeps_extent ? 0.5 : 0, 1, cells * lattice.factor,
                  0};
    if (!lattice.factor) {
        along.step = pixel <= WIDEST_BOX ? 1 : (int)(2 * pixel / WIDEST_BOX) | 1;
        along.density = 1.0 / along.step;
        along.offset = 0.5;
        along.count = cells / along.step;
    }
    if (averaged)
        along.box = (int)fmin(fmax(round(pixel * along.density), 1), WIDEST_BOX);
    return along;
}

static int pixels_in(const axis *along, int values)
{
    return (int)fmax(values / fmax(along->pixel * along->density, 1), 1);
}

fm_status fm_terrain_resample(fm_terrain_drawer *drawer, fm_terrain_lattice finest, fm_terrain_grid grid,
                              fm_terrain_window window, fm_terrain_canvas canvas, fm_error *error)
{
    const fm_terrain_source *source = &drawer->reader.plan->source;
    fm_terrain_lattice lattice = input_for(finest, grid);
    resampler self = {.drawer = drawer,
                      .lattice = lattice,
                      .x = axis_for(lattice, source->width, grid.corner.x, grid.pixel.x, grid.averaged),
                      .y = axis_for(lattice, source->height, grid.corner.y, grid.pixel.y, grid.averaged),
                      .doubles = canvas.doubles};
    int width = pixels_in(&self.x, PIECE_WIDTH), height = pixels_in(&self.y, PIECE_HEIGHT);
    fm_status status = FM_OK;
    for (int64_t i = 0; status == FM_OK && i < fm_terrain_count_pieces(window, width, height); i++) {
        fm_terrain_window piece = window;
        fm_terrain_canvas piece_canvas = canvas;
        fm_terrain_cut_piece(i, width, height, &piece, &piece_canvas);
        status = draw_piece(&self, piece, piece_canvas, error);
    }
    free(self.read.items);
    free(self.input.items);
    free(self.sums.items);
    free(self.across.items);
    free(self.columns.items);
    return status;
}
