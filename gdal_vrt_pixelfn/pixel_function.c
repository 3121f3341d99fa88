/* ffc(heights, detail[, amplitude]) = heights + roughness x amplitude x detail.
 *
 * GDAL tells a pixel function neither where its buffer lies nor what surrounds it. So all that depends on
 * position comes in as a source, which the FFC driver serves, and any window gives the same pixels. */
#include "pixel_function.h"

#include "fractmap_terrain.h"

#include <cpl_conv.h>
#include <gdal.h>
#include <math.h>
#include <string.h>

enum { HEIGHTS, DETAIL, AMPLITUDE, MOST_SOURCES, CHUNK = 512, VERSION = 1 };

typedef struct {
    float roughness;
    double nodata;
} arguments;

/* Reports a failure to GDAL, and is false. */
#define REFUSE(...) (CPLError(CE_Failure, CPLE_AppDefined, "ffc pixel function: " __VA_ARGS__), false)

static bool parse_nodata(const char *text, double *nodata)
{
    char *end;
    *nodata = CPLStrtod(text, &end);
    return (end != text && !*end) ||
           REFUSE("nodata=%s: expected the band's NoDataValue, such as -9999 or nan", text);
}

/* It takes what the option of that name takes. */
static bool parse_roughness(const char *text, float *roughness)
{
    fm_error error;
    fm_options *options;
    bool good = fm_terrain_options_create(&options, &error) == FM_OK &&
                fm_options_set(options, "ROUGHNESS", text, &error) == FM_OK;
    if (good)
        *roughness = (float)fm_options_get_number(options, "ROUGHNESS", 1);
    fm_options_destroy(options);
    return good || REFUSE("%s", error.message);
}

static bool check_version(const char *text)
{
    double version;
    if (!fm_number_parse(text, &version) || version < 1 || version != floor(version))
        return REFUSE("version=%s: expected a whole number from 1 on", text);
    return version <= VERSION || REFUSE("this VRT is of version %s: it needs a newer Fractmap", text);
}

static bool parse_argument(const char *setting, arguments *into)
{
    const char *equals = strchr(setting, '=');
    const char *text = equals ? equals + 1 : "";
    if (STARTS_WITH_CI(setting, "nodata="))
        return parse_nodata(text, &into->nodata);
    if (STARTS_WITH_CI(setting, "roughness="))
        return parse_roughness(text, &into->roughness);
    if (STARTS_WITH_CI(setting, "version="))
        return check_version(text);
    return REFUSE(
        "unknown argument '%.*s': the arguments are roughness, nodata and version. Add FACTOR, DIMENSION, "
        "SEED and the like to the detail source, as <OpenOptions><OOI key=\"SEED\">2</OOI></OpenOptions>",
        (int)strcspn(setting, "="), setting);
}

static bool parse_arguments(CSLConstList settings, arguments *into)
{
    *into = (arguments){.roughness = 1, .nodata = NAN};
    for (; settings && *settings; settings++)
        if (!parse_argument(*settings, into))
            return false;
    return true;
}

static bool check_sources(int count, GDALDataType type)
{
    if (count <= DETAIL)
        return REFUSE(
            "a source is missing. The first is the DEM and the second is the detail: add a <SimpleSource> "
            "with <SourceFilename relativeToVRT=\"1\">FFC,FACTOR=8,PART=detail:dem.tif</SourceFilename>, "
            "giving your own factor and DEM");
    if (count > MOST_SOURCES)
        return REFUSE("%d sources are too many: they are the DEM, the detail and, if wanted, the amplitudes",
                      count);
    if (type != GDT_Float32 && type != GDT_Float64)
        return REFUSE(
            "the sources would be rounded: add <SourceTransferType>Float32</SourceTransferType> to the band");
    return true;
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
    arguments given;
    if (!check_sources(source_count, source_type) || !parse_arguments(settings, &given))
        return CE_Failure;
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
