/* ffc(heights, detail[, amplitude]) = heights + roughness x amplitude x detail.
 *
 * GDAL tells a pixel function neither where its buffer lies nor what surrounds it. So all that depends on
 * position comes in as a source, which the FFC driver serves, and any window gives the same pixels. */
#include "pixel_function.h"

#include "base/error.h"
#include "fractmap_terrain.h"
#include "options/options.h"

#include <cpl_conv.h>
#include <gdal.h>
#include <math.h>

enum { HEIGHTS, DETAIL, AMPLITUDE, MOST_SOURCES, CHUNK = 512, VERSION = 1 };

typedef struct {
    float roughness;
    double nodata;
} arguments;

static fm_status parse_nodata(const char *text, double *nodata, fm_error *error)
{
    char *end;
    *nodata = CPLStrtod(text, &end);
    if (end == text || *end)
        return FM_FAIL(error, FM_BAD_OPTION,
                       "nodata=%s: expected the band's NoDataValue, such as -9999 or nan", text);
    return FM_OK;
}

static fm_status parse_argument(fm_span name, const char *text, arguments *into, fm_error *error)
{
    if (fm_span_is(name, "nodata"))
        return parse_nodata(text, &into->nodata, error);
    fm_value value;
    if (fm_span_is(name, "roughness")) {
        FM_TRY(fm_value_parse(fm_option_at(FM_OPT_TERRAIN_ROUGHNESS), text, &value, error));
        into->roughness = (float)value.terms[0].number;
        return FM_OK;
    }
    if (fm_span_is(name, "version")) {
        static const fm_option version = {.name = "version", .type = FM_INTEGER, .min = 1, .max = 1e9};
        FM_TRY(fm_value_parse(&version, text, &value, error));
        if (value.terms[0].number > VERSION)
            return FM_FAIL(error, FM_BAD_INPUT, "this VRT is of version %s: it needs a newer Fractmap", text);
        return FM_OK;
    }
    return FM_FAIL(
        error, FM_BAD_OPTION,
        "unknown argument '%.*s': the arguments are roughness, nodata and version. Add FACTOR, DIMENSION, "
        "SEED and the like to the detail source, as <OpenOptions><OOI key=\"SEED\">2</OOI></OpenOptions>",
        FM_SPAN_ARGS(name));
}

static fm_status parse_arguments(CSLConstList settings, arguments *into, fm_error *error)
{
    *into = (arguments){.roughness = 1, .nodata = NAN};
    for (; settings && *settings; settings++) {
        fm_span value = fm_span_of(*settings), name;
        fm_span_split(&value, '=', &name);
        FM_TRY(parse_argument(name, value.start ? value.start : "", into, error));
    }
    return FM_OK;
}

static fm_status check_sources(int count, GDALDataType type, fm_error *error)
{
    if (count <= DETAIL)
        return FM_FAIL(
            error, FM_BAD_INPUT,
            "a source is missing. The first is the DEM and the second is the detail: add a <SimpleSource> "
            "with <SourceFilename relativeToVRT=\"1\">FFC,FACTOR=8,PART=detail:dem.tif</SourceFilename>, "
            "giving your own factor and DEM");
    if (count > MOST_SOURCES)
        return FM_FAIL(error, FM_BAD_INPUT,
                       "%d sources are too many: they are the DEM, the detail and, if wanted, the amplitudes",
                       count);
    if (type != GDT_Float32 && type != GDT_Float64)
        return FM_FAIL(
            error, FM_BAD_INPUT,
            "the sources would be rounded: add <SourceTransferType>Float32</SourceTransferType> to the band");
    return FM_OK;
}

/* Defines `name`, which combines `count` pixels from `start` on. Where there is no amplitude there is no
 * detail. */
#define DEFINE_COMBINE(name, real, magnitude)                                                                \
    static void name(void **sources, int source_count, size_t start, int count, arguments given, void *sums) \
    {                                                                                                        \
        const real *heights = (real *)sources[HEIGHTS] + start, *detail = (real *)sources[DETAIL] + start;   \
        real *out = sums, nodata = (real)given.nodata,                                                       \
             margin = (real)fm_terrain_nodata_margin(given.nodata);                                          \
        real instead = nodata + 2 * margin, scaled[CHUNK];                                                   \
        if (source_count > AMPLITUDE) {                                                                      \
            const real *amplitude = (real *)sources[AMPLITUDE] + start;                                      \
            for (int i = 0; i < count; i++)                                                                  \
                scaled[i] = detail[i] * (amplitude[i] == nodata || isnan(amplitude[i]) ? 0 : amplitude[i]);  \
            detail = scaled;                                                                                 \
        }                                                                                                    \
        for (int i = 0; i < count; i++) {                                                                    \
            real height = heights[i], sum = height - (0 - given.roughness * detail[i]); /* keeps -0 */       \
            real clear = magnitude(sum - nodata) < margin ? instead : sum;                                   \
            out[i] = ((height == nodata) | (sum != sum)) ? nodata : clear;                                   \
        }                                                                                                    \
    }

DEFINE_COMBINE(combine_floats, float, fabsf)
DEFINE_COMBINE(combine_doubles, double, fabs)

static CPLErr ffc(void **sources, int source_count, void *pixels, int width, int height,
                  GDALDataType source_type, GDALDataType buffer_type, int pixel_space, int line_space,
                  CSLConstList settings)
{
    fm_error error;
    arguments given;
    if (check_sources(source_count, source_type, &error) != FM_OK ||
        parse_arguments(settings, &given, &error) != FM_OK) {
        CPLError(CE_Failure, CPLE_AppDefined, "ffc pixel function: %s", error.message);
        return CE_Failure;
    }
    union {
        float floats[CHUNK];
        double doubles[CHUNK];
    } sums;
    for (int y = 0; y < height; y++) {
        for (int64_t x = 0; x < width; x += CHUNK) {
            int count = width - x < CHUNK ? (int)(width - x) : CHUNK;
            (source_type == GDT_Float32 ? combine_floats : combine_doubles)(
                sources, source_count, (size_t)y * width + x, count, given, &sums);
            GDALCopyWords(&sums, source_type, GDALGetDataTypeSizeBytes(source_type),
                          (char *)pixels + (ptrdiff_t)y * line_space + x * pixel_space, buffer_type,
                          pixel_space, count);
        }
    }
    return CE_None;
}

void ffc_register_pixel_function(void)
{
    GDALAddDerivedBandPixelFuncWithArgs(
        "ffc", ffc,
        "<PixelFunctionArgumentsList>"
        "<Argument name='roughness' type='double' default='1' description='Scales the detail'/>"
        "<Argument name='nodata' type='double' description='The NoDataValue of the band'/>"
        "<Argument name='version' type='integer' default='1' description='Of the stored format'/>"
        "</PixelFunctionArgumentsList>");
}
