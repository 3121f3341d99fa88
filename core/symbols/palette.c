#include "symbols/palette.h"

#include <string.h>

/* Without SYMBOLS, all of the user's own symbols are used, in equal shares. */
static void list_users_symbols(fm_palette *palette, const fm_options *options)
{
    size_t count = options->symbols.count, listed = 0;
    const fm_user_symbol *users = options->symbols.items;
    for (size_t i = 0; i < count && listed < FM_MAX_CLASSES; i++) {
        size_t same = 0;
        while (same < listed && !fm_span_is(palette->specs[same].name, users[i].name))
            same++;
        if (same == listed) {
            palette->specs[listed] =
                (fm_class_spec){.name = fm_span_of(users[i].name), .share = {.number = 1, .unit = 1}};
            palette->count = ++listed;
        }
    }
}

/* Sets `solid` if any of the symbols is no line, and then makes them all so. */
static fm_status find_symbols(fm_palette *palette, fm_context *context, bool *solid, fm_error *error)
{
    double shares = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < palette->count; i++) {
            FM_TRY(fm_symbol_find(&context->workspace->symbols, palette->specs[i].name, *solid,
                                  &palette->symbols[i], error));
            *solid = *solid || palette->symbols[i]->shape.kind == FM_POLYGONS;
            shares += palette->specs[i].share.field.start ? 1 : palette->specs[i].share.number;
        }
    }
    return shares > 0 ? FM_OK : FM_FAIL(error, FM_BAD_OPTION, "SYMBOLS: every share is 0");
}

fm_status fm_palette_load(fm_palette *palette, fm_context *context, const char *usual, bool solid,
                          fm_output *output, fm_error *error)
{
    const fm_options *options = context->options;
    const fm_value *list = fm_options_value(options, FM_OPT_SYMBOLS);
    solid = solid || list->field.start;
    if (!list->field.start) {
        FM_TRY(fm_classes_parse(usual && list->text == FM_OPT_SYMBOLS->fallback ? usual : list->text,
                                palette->specs, &palette->count, error));
        bool named = options->keeps_preset_symbols && list->text != FM_OPT_SYMBOLS->fallback;
        if (!named && !fm_options_given(options, FM_OPT_SYMBOLS))
            list_users_symbols(palette, context->workspace->options);
        FM_TRY(find_symbols(palette, context, &solid, error));
    }
    bool shapes = fm_setting_is(context, FM_OPT_SYMBOL_GEOMETRY, "shapes");
    *output = (fm_output){!shapes ? FM_POINTS : solid ? FM_POLYGONS : FM_LINES, shapes, .has_symbols = true};
    return FM_OK;
}

void fm_palette_free(fm_palette *palette)
{
    free(palette->field_text);
}

fm_status fm_palette_update(fm_palette *palette, fm_context *context, fm_error *error)
{
    if (!fm_options_value(context->options, FM_OPT_SYMBOLS)->field.start)
        return FM_OK;
    fm_digits digits;
    const char *text = fm_setting_text(context, FM_OPT_SYMBOLS, &digits);
    if (text && palette->count && strcmp(text, palette->field_text) == 0)
        return FM_OK;
    palette->count = 0;
    free(palette->field_text);
    if (!(palette->field_text = fm_span_copy(fm_span_of(text ? text : ""))))
        return FM_FAIL_MEMORY(error);
    bool solid = true;
    fm_status status = fm_classes_parse(palette->field_text, palette->specs, &palette->count, error);
    if (status == FM_OK)
        status = find_symbols(palette, context, &solid, error);
    if (status != FM_OK)
        palette->count = 0;
    if (status == FM_BAD_OPTION)
        fm_note_value(context->workspace,
                      "SYMBOLS: these values name no symbols, so their features are left blank", text);
    return status == FM_BAD_OPTION ? FM_OK : status;
}

bool fm_palette_shares(const fm_palette *palette, fm_context *context, double *shares)
{
    double total = 0;
    for (size_t i = 0; i < palette->count; i++) {
        shares[i] = fm_term_number(context, palette->specs[i].share);
        if (!(shares[i] >= 0 && shares[i] < 1e300)) {
            fm_warn_once(context->workspace, FM_OPT_SYMBOLS,
                         "SYMBOLS: the field '%.*s' is null, negative or " FM_NOT_A_NUMBER
                         "; such a share counts as 0",
                         FM_SPAN_ARGS(palette->specs[i].share.field));
            shares[i] = 0;
        }
        total += shares[i];
    }
    for (size_t i = 0; i < palette->count && total > 0; i++)
        shares[i] /= total;
    return total > 0;
}
