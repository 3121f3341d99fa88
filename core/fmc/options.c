/* The options for reading and writing FMC files. */
#include "fmc/options.h"

FM_OPTION(FM_OPT_FMC_DETAIL, "DETAIL", FM_LENGTH, "auto", .max = 5, .words = "auto",
          .help = "The longest segment left. auto is a fifth of each link, and 0 gives the bare chain.");
FM_OPTION(
    FM_OPT_FMC_LINK, "LINK", FM_LENGTH, "auto", .min = 1, .max = 10, .words = "auto",
    .help = "Length of a link. auto is about five times the mean distance between the layer's vertices.");
FM_OPTION(FM_OPT_FMC_SENSE, "SENSE", FM_BOOLEAN, "YES",
          .help = "Store for each link the side on which the original lies.");

fm_status fm_fmc_read_options_create(fm_options **options, fm_error *error)
{
    static const fm_option *const list[] = {FM_OPT_SCALE, FM_OPT_FMC_DETAIL, NULL};
    return fm_options_create_from("reading FMC", list, options, error);
}

fm_status fm_fmc_write_options_create(fm_options **options, fm_error *error)
{
    static const fm_option *const list[] = {FM_OPT_SCALE, FM_OPT_SEED, FM_OPT_FMC_LINK, FM_OPT_FMC_SENSE,
                                            NULL};
    return fm_options_create_from("writing FMC", list, options, error);
}

fm_status fm_fmc_length(const fm_options *options, const fm_option *option, double *metres, fm_error *error)
{
    const fm_value *value = fm_options_value(options, option);
    return value->count ? fm_term_metres(option, value->terms[0], value->terms[0].number,
                                         fm_options_number(options, FM_OPT_SCALE, 0), metres, error)
                        : FM_OK;
}
