/* Trough cross-bedding (Chen et al. 2017, algorithms 3 to 5).
 *
 * Laminae are arcs of shrinking circles whose centres wander above the bed. A younger one cuts off all older
 * ones (envelope.c). METHOD=whole is the paper's: three series across the whole polygon (whole.c).
 * METHOD=troughs applies the same steps to many small troughs (troughs.c).
 */
#include "fills/crossbed/bed.h"
#include "fills/crossbed/options.h"

enum { ACROSS, UP, THICKNESS };

/* A lamina keeps at least this part of SPACING, however large SPACING_SIGMA is. */
static const double THINNEST = 0.25;

/* How much marks vary, as JITTER, and the part of SPACING below which a lamina is too thin for them. */
static const double MARK_JITTER = 0.5, LEAST_MARKED = 0.42;

/* Chords stray at most this far from their arc: in mm on the map, and as a part of SPACING. */
static const double SMOOTH_MM = 0.02, SMOOTH_PART = 0.03;

fm_circle fm_next_circle(const fm_bed *bed, fm_circle circle, uint64_t key)
{
    circle.centre.x += bed->centre_sigma * fm_gaussian(fm_hash(key, ACROSS));
    circle.centre.y += bed->centre_sigma * fm_gaussian(fm_hash(key, UP));
    circle.radius -= fm_max(bed->spacing + bed->spacing_sigma * fm_gaussian(fm_hash(key, THICKNESS)),
                            THINNEST * bed->spacing);
    return circle;
}

/* Without MARKS, laminae that follow bedding are strips too, of a line or of joints. */
static fm_status read_marks(fm_bed *bed, fm_context *context, fm_error *error)
{
    fm_digits unused;
    const char *marks = fm_setting_text(context, OPT_MARKS, &unused);
    bed->marked = marks;
    if (marks && (bed->polygons || bed->joints))
        return FM_FAIL(error, FM_BAD_OPTION, "MARKS needs GEOMETRY=lines");
    FM_TRY(fm_sequence_parse(OPT_MARKS->name,
                             marks         ? marks
                             : bed->joints ? "joint:2.6"
                                           : "line",
                             &context->workspace->symbols, &bed->marks, error));
    const fm_course *course = bed->marks.courses;
    if (bed->marks.count > 1 || course->height != 1 || course->wavelength > 0 || course->is_solid)
        return FM_FAIL(error, FM_BAD_OPTION,
                       "MARKS is a single course, and takes no height, wave, swell or solid");
    return FM_OK;
}

static fm_status open_bed(void *state, fm_context *context, fm_output *output, fm_error *error)
{
    fm_bed *bed = state;
    bed->geos = &context->workspace->geos;
    bed->troughs = fm_setting_is(context, OPT_METHOD, "troughs");
    bed->polygons = fm_setting_is(context, OPT_GEOMETRY, "polygons");
    bed->joints = fm_setting_is(context, OPT_GEOMETRY, "joints");
    output->kind = bed->polygons ? FM_POLYGONS : FM_LINES;
    if (fm_setting_is(context, FM_OPT_FOLLOW, "bed")) {
        if (bed->polygons || (!bed->troughs && fm_options_given(context->options, OPT_METHOD)))
            return FM_FAIL(
                error, FM_BAD_OPTION,
                "FOLLOW bends the lines of troughs, so it cannot go with METHOD=whole or GEOMETRY=polygons");
        bed->troughs = true;
    }
    return read_marks(bed, context, error);
}

static void close_bed(void *state)
{
    fm_bed *bed = state;
    fm_bed_begin(bed, fm_box_empty());
    free(bed->stack.items);
    free(bed->stations.items);
    fm_strip_style_free(&bed->style);
    fm_envelope_free(&bed->envelope);
    fm_shape_free(&bed->pieces);
}

static fm_status plan_bed(void *state, fm_context *context, fm_measures measures, fm_plan *plan,
                          fm_error *error)
{
    fm_bed *bed = state;
    bed->key = fm_setting_key(context);
    bed->trough_width = fm_setting(context, OPT_TROUGH_WIDTH, INFINITY);
    bed->spacing = fm_setting(context, OPT_SPACING, fm_min(fm_map_mm(context, 1.2), bed->trough_width / 12));
    if (isinf(bed->spacing))
        return FM_FAIL(error, FM_BAD_OPTION, "the laminae need SCALE or SPACING");
    if (isinf(bed->trough_width))
        bed->trough_width = 20 * bed->spacing;
    bed->spacing_sigma = fm_setting(context, OPT_SPACING_SIGMA, 0.15 * bed->spacing);
    bed->centre_sigma = fm_setting(context, OPT_CENTER_SIGMA, 0.15 * bed->spacing);
    bed->centre_distance = fm_setting(context, OPT_CENTER_DISTANCE, NAN);
    bed->centre_spread = fm_setting(context, OPT_CENTER_SPREAD, NAN);
    for (int series = 0; series < FM_SERIES_COUNT; series++)
        bed->laminae[series] = fm_setting_at(context, OPT_LAMINAE, series, bed->troughs ? 1 : NAN);
    if (bed->laminae[FM_MIDDLE] + bed->laminae[FM_LEFT] + bed->laminae[FM_RIGHT] == 0)
        return FM_FAIL(error, FM_BAD_OPTION, "LAMINAE: at least one series needs laminae");
    bed->tolerance = fm_clamp(fm_map_mm(context, SMOOTH_MM), 1e-3 * bed->spacing, SMOOTH_PART * bed->spacing);
    fm_plan_common(context, bed->spacing, bed->spacing / 4, plan);
    bed->line_width = bed->style.line_width = plan->line_width;
    bed->style.spacing = bed->spacing;
    bed->style.jitter = MARK_JITTER;
    bed->style.least_room = LEAST_MARKED;
    if (bed->troughs)
        return fm_bed_plan_troughs(bed, plan, error);
    plan->halo = fm_xy(2 * bed->spacing, 2 * bed->spacing);
    plan->density = (sqrt(measures.area) + measures.perimeter / 2) / bed->spacing / measures.area;
    if (bed->joints)
        plan->density = 1 / (FM_JOINT_STEP * bed->spacing * bed->spacing);
    if (bed->marked)
        plan->density += fm_course_density(bed->marks.courses) / (bed->spacing * bed->spacing);
    return FM_OK;
}

static fm_status draw_bed(void *state, fm_context *context, fm_region *region, fm_tile tile, fm_batch *batch,
                          fm_error *error)
{
    fm_bed *bed = state;
    bed->set = NULL;
    return bed->troughs ? fm_bed_troughs(bed, region, tile, batch, error)
                        : fm_bed_whole(bed, context, region, batch, error);
}

/* The bottom of one lamina, or one joint. A partition into polygons leaves nothing empty that has room. */
static fm_status draw_one_lamina(void *state, fm_context *context, fm_region *region, fm_batch *batch,
                                 fm_error *error)
{
    (void)context;
    enum { HALF = 8 };
    const fm_bed *bed = state;
    fm_point arc[2 * HALF + 1], joint[] = {{0, -bed->spacing / 2}, {0, bed->spacing / 2}};
    double radius = 3 * bed->spacing;
    for (int i = -HALF; i <= HALF; i++)
        arc[i + HALF] = fm_step(fm_xy(0, radius), fm_direction(-90 + 5.0 * i), radius);
    fm_item item = {.size = 1, .label = FM_MIDDLE + 1};
    return bed->polygons
               ? FM_OK
               : fm_draw_one_line(region, item, bed->joints ? joint : arc, bed->joints ? 2 : FM_COUNT_OF(arc),
                                  bed->line_width, batch, error);
}

static const fm_generator generator = {.state_size = sizeof(fm_bed),
                                       .open = open_bed,
                                       .close = close_bed,
                                       .plan = plan_bed,
                                       .draw = draw_bed,
                                       .draw_stretch = fm_bed_set,
                                       .draw_one = draw_one_lamina};

static const char *const series_names[] = {[FM_MIDDLE] = "middle", [FM_LEFT] = "left", [FM_RIGHT] = "right"};
static const fm_output_field series_field = {{"series", FM_TEXT, "middle, left or right."},
                                             .content = FM_FIELD_LABEL};
static const fm_output_field lamina_field = {
    {"lamina", FM_INTEGER, "The order of deposition within the polygon or the trough."},
    .content = FM_FIELD_INDEX};
static const fm_output_field *const fields[] = {&series_field, &lamina_field, NULL};

const fm_pattern_type fm_pattern_crossbed = {
    .info = {"crossbed", "Cross-bedding",
             "Fills polygons with nested arcs, the sign for cross-bedded rock. It gives the arcs, or the "
             "laminae between them.",
             .is_fill = true},
    .salt = 2,
    .color = 0x000000ff,
    .options = own_options,
    .fields = fields,
    .labels = series_names,
    .generator = &generator};
