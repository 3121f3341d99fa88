#include "engine/workspace.h"

#include "base/random.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

fm_status fm_workspace_open(fm_workspace *workspace, const fm_options *options, const fm_strings *field_names,
                            const fm_cursor_host *host, fm_error *error)
{
    workspace->options = options;
    workspace->field_names = field_names;
    workspace->ground = fm_ground_of(NULL, NULL);
    if (host)
        memcpy(&workspace->host, host, host->size < sizeof *host ? host->size : sizeof *host);
    host = &workspace->host;
    workspace->basic_host = (fm_host){host->user, host->warn, host->cancelled, host->surroundings};
    workspace->symbols = (fm_symbol_library){.options = options, .geos = &workspace->geos};
    return fm_geos_open(&workspace->geos, error);
}

void fm_workspace_close(fm_workspace *workspace)
{
    fm_cache_free(&workspace->cache);
    fm_symbol_library_free(&workspace->symbols);
    fm_surroundings_free(&workspace->surroundings);
    fm_surroundings_free(&workspace->neighbours);
    fm_surroundings_free(&workspace->faults);
    fm_surroundings_free(&workspace->guides);
    fm_warp_free(&workspace->map);
    if (workspace->proj)
        proj_context_destroy(workspace->proj);
    fm_geos_close(&workspace->geos);
    for (size_t i = 0; i < FM_MOST_DIGESTS; i++)
        fm_digest_free(&workspace->digests[i].entries);
}

/* Tells the surroundings the distance of each entry of AVOID. */
static fm_status read_distances(fm_workspace *workspace, fm_error *error)
{
    const char *list = fm_options_value(workspace->options, FM_OPT_AVOID)->text;
    fm_surroundings *surroundings = &workspace->surroundings;
    fm_span rest = fm_span_of(list ? list : "");
    for (fm_source_entry entry; fm_sources_next(&rest, &entry);) {
        double metres = NAN;
        fm_term term;
        if (entry.distance.length) {
            FM_TRY(fm_source_distance(entry.distance, &term, error));
            FM_TRY(fm_term_metres(FM_OPT_AVOID, term, term.number,
                                  fm_options_number(workspace->options, FM_OPT_SCALE, 0), &metres, error));
            surroundings->widest_distance = fm_max(surroundings->widest_distance, metres);
        }
        FM_TRY(FM_PUSH(surroundings->distances, error, metres));
    }
    return FM_OK;
}

/* A fill has rows and upright symbols, so it must know where north is. An outline need not. */
static bool needs_north(const fm_workspace *workspace)
{
    return fm_options_pattern(workspace->options)->is_fill;
}

static fm_status open_map_crs(fm_workspace *workspace, const PJ *source, const char *text, fm_error *error)
{
    if (!source)
        return FM_FAIL(error, FM_BAD_OPTION, "MAP_CRS needs a source that has a CRS");
    PJ *map;
    fm_status status = fm_crs_parse(workspace->proj, text, &map, error);
    if (status == FM_OK)
        status = fm_warp_between(&workspace->map, workspace->proj, source, map, error);
    if (status == FM_OK && needs_north(workspace))
        status = fm_warp_north_up(&workspace->map, workspace->proj, map, error);
    if (status != FM_OK)
        fm_error_prefix(error, "MAP_CRS: ");
    proj_destroy(map);
    return status;
}

static fm_status open_projections(fm_workspace *workspace, const char *crs, fm_error *error)
{
    PJ *source = NULL;
    FM_TRY(fm_proj_open(&workspace->proj, error));
    fm_options_configure_proj(workspace->options, workspace->proj);
    if (crs && *crs)
        FM_TRY(fm_crs_parse(workspace->proj, crs, &source, error));
    workspace->ground = fm_ground_of(workspace->proj, source);
    if (needs_north(workspace))
        workspace->surroundings.full_turn = fm_ground_full_turn(&workspace->ground);
    const char *map = fm_options_value(workspace->options, FM_OPT_MAP_CRS)->text;
    fm_status status = FM_OK;
    if (map)
        status = open_map_crs(workspace, source, map, error);
    else if (source && needs_north(workspace))
        status = fm_warp_north_up(&workspace->map, workspace->proj, source, error);
    proj_destroy(source);
    return status;
}

fm_status fm_workspace_locate(fm_workspace *workspace, const char *crs, fm_error *error)
{
    FM_TRY(read_distances(workspace, error));
    return open_projections(workspace, crs, error);
}

fm_field_value fm_field_named(const fm_workspace *workspace, fm_span name)
{
    size_t index = fm_strings_find(workspace->field_names, name);
    return workspace->feature.values && index < workspace->field_names->count
               ? workspace->feature.values[index]
               : (fm_field_value){NULL, NAN};
}

const char *fm_field_text(fm_field_value value, fm_digits *digits)
{
    if (value.text)
        return fm_span_trim(fm_span_of(value.text)).length ? value.text : NULL;
    if (isnan(value.number))
        return NULL;
    *digits = fm_number_text(value.number);
    return digits->text;
}

/* A warning, or else an entry under a heading, on its way to another workspace. */
typedef struct {
    const void *kind;
    const char *heading;
    size_t fewest;
    fm_error text;
} deferred_warning;

void fm_warn_once(fm_workspace *workspace, const void *kind, const char *format, ...)
{
    const fm_cursor_host *host = &workspace->host;
    size_t count = workspace->warning_count;
    for (size_t i = 0; i < count; i++)
        if (workspace->warned[i].kind == kind)
            return;
    if (count == FM_MOST_WARNINGS || !(host->warn || host->defer))
        return;
    deferred_warning warning = {.kind = kind};
    char *text = warning.text.message;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof warning.text.message, format, arguments);
    va_end(arguments);
    /* A kind may be an address that each cursor has its own of, so the same words count as the same warning.
     */
    uint64_t hash = fm_hash_bytes(0, text, strlen(text));
    bool repeated = false;
    for (size_t i = 0; i < count; i++)
        repeated |= workspace->warned[i].text == hash;
    workspace->warned[count].kind = kind;
    workspace->warned[count].text = hash;
    workspace->warning_count++;
    if (host->defer)
        host->defer(host->user, &warning, sizeof warning);
    else if (!repeated)
        host->warn(host->user, text);
}

void fm_replay_warning(fm_workspace *workspace, const void *bytes, size_t size)
{
    deferred_warning warning;
    if (size != sizeof warning)
        return;
    memcpy(&warning, bytes, size);
    if (warning.heading)
        fm_note(workspace, warning.heading, warning.fewest, warning.text.message);
    else
        fm_warn_once(workspace, warning.kind, "%s", warning.text.message);
}

void fm_note(fm_workspace *workspace, const char *heading, size_t fewest, const char *entry)
{
    if (workspace->host.defer) {
        deferred_warning warning = {.heading = heading, .fewest = fewest};
        snprintf(warning.text.message, sizeof warning.text.message, "%s", entry);
        workspace->host.defer(workspace->host.user, &warning, sizeof warning);
        return;
    }
    for (size_t i = 0; i < FM_MOST_DIGESTS; i++) {
        if (!workspace->digests[i].heading || strcmp(workspace->digests[i].heading, heading) == 0) {
            workspace->digests[i].heading = heading;
            workspace->digests[i].fewest = fewest;
            fm_digest_add(&workspace->digests[i].entries, entry);
            return;
        }
    }
}

void fm_note_value(fm_workspace *workspace, const char *heading, const char *value)
{
    char quoted[128] = "null";
    if (value) {
        /* A long value is cut between two characters, not inside one. */
        size_t length = strlen(value) < sizeof quoted - 3 ? strlen(value) : sizeof quoted - 3;
        while (length && (value[length] & 0xc0) == 0x80)
            length--;
        snprintf(quoted, sizeof quoted, "'%.*s'", (int)length, value);
    }
    fm_note(workspace, heading, 1, quoted);
}

void fm_warn_of_digests(fm_workspace *workspace)
{
    for (size_t i = 0; i < FM_MOST_DIGESTS && workspace->digests[i].heading; i++) {
        if (workspace->digests[i].entries.count >= workspace->digests[i].fewest ||
            workspace->digests[i].entries.incomplete)
            fm_digest_warn(&workspace->digests[i].entries, &workspace->basic_host,
                           workspace->digests[i].heading);
        fm_digest_free(&workspace->digests[i].entries);
    }
}
