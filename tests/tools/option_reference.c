/* Prints docs/options.md from the registry of patterns and the presets. It uses the public headers only. */
#include "fractmap_fmc.h"
#include "fractmap_marks.h"
#include "fractmap_terrain.h"

#include <stdio.h>
#include <stdlib.h>

enum { MOST_PATTERNS = 64 };

/* The default options of each pattern, then NULL. */
typedef fm_options *catalogue[MOST_PATTERNS + 1];

/* How many patterns share an option. */
typedef enum { OWN, OF_FILLS, OF_PATTERNS } sharing;

static void print_cell(const char *text)
{
    for (; *text; text++) {
        if (*text == '|' || *text == '<')
            putchar('\\');
        putchar(*text);
    }
    fputs(" | ", stdout);
}

static void print_values(const fm_option *option, bool takes_fields)
{
    static const char *const kinds[] = {
        [FM_BOOLEAN] = "YES, NO",  [FM_LENGTH] = "length", [FM_CHOICE] = "",   [FM_SCALE] = "scale",
        [FM_COLOR] = "colour",     [FM_SYMBOLS] = "list",  [FM_TEXT] = "text", [FM_SOURCE] = "raster",
        [FM_SOURCES] = "datasets", [FM_GROUPS] = "fields"};
    if (option->type == FM_INTEGER || option->type == FM_NUMBER)
        printf("%s to %s", fm_number_text(option->min).text, fm_number_text(option->max).text);
    else
        fputs(kinds[option->type], stdout);
    if (option->words && option->type != FM_CHOICE)
        fputs(", ", stdout);
    for (const char *letter = option->words; letter && *letter; letter++)
        printf("%.*s", *letter == '|' ? 2 : 1, *letter == '|' ? ", " : letter);
    fputs(option->per_feature && takes_fields ? ", @field | " : " | ", stdout);
}

static sharing sharing_of(const fm_option *option, catalogue patterns)
{
    sharing widest = OF_PATTERNS;
    for (fm_options **pattern = patterns; *pattern && widest != OWN; pattern++)
        if (fm_options_find(*pattern, option->name) != option)
            widest = fm_options_pattern(*pattern)->is_fill ? OWN : OF_FILLS;
    return widest;
}

static void print_options(const char *title, const char *about, const fm_options *options, sharing wanted,
                          catalogue patterns)
{
    printf("\n## %s\n\n%s%s| option | values | default | meaning |\n|---|---|---|---|\n", title, about,
           *about ? "\n\n" : "");
    const fm_option *option;
    for (size_t i = 0; (option = fm_options_at(options, i)); i++) {
        if (fm_options_pattern(options) && sharing_of(option, patterns) != wanted)
            continue;
        printf("| `%s` | ", option->name);
        print_values(option, fm_options_pattern(options));
        print_cell(option->fallback ? option->fallback : "");
        print_cell(option->help);
        putchar('\n');
    }
}

static void print_preset(void *unused, const fm_preset_info *preset)
{
    (void)unused;
    printf("| %s | `%s` | %s |", preset->pattern->name, preset->name, preset->about);
    for (const char *const *setting = preset->settings; *setting; setting++)
        printf(" `%s`", *setting);
    puts(" |");
}

static bool print_all(catalogue patterns)
{
    static const struct {
        const char *title;
        fm_status (*create)(fm_options **, fm_error *);
    } others[] = {{"FFC", fm_terrain_options_create},
                  {"reading FMC", fm_fmc_read_options_create},
                  {"writing FMC", fm_fmc_write_options_create}};
    const fm_options *any_preset = NULL;
    print_options("All patterns", "", patterns[0], OF_PATTERNS, patterns);
    print_options("All fills", "", patterns[0], OF_FILLS, patterns);
    for (fm_options **pattern = patterns; *pattern; pattern++) {
        const fm_pattern_info *info = fm_options_pattern(*pattern);
        print_options(info->name, info->about, *pattern, OWN, patterns);
        any_preset = info->takes_any_preset ? *pattern : any_preset;
    }
    for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
        fm_options *options;
        if (others[i].create(&options, NULL) != FM_OK)
            return false;
        print_options(others[i].title, "", options, OWN, patterns);
        fm_options_destroy(options);
    }
    puts("\n## Presets\n\n| pattern | preset | look | options |\n|---|---|---|---|");
    return any_preset && fm_options_list_presets(any_preset, print_preset, NULL, NULL) == FM_OK;
}

int main(void)
{
    puts("# Option reference\n\n`./run figures` writes this page from the patterns' own descriptions. "
         "[Recipes and "
         "options](recipes.md) explains\nlengths and `@field`, and [Presets](presets.md) explains those.");
    catalogue patterns = {0};
    bool good = true;
    for (size_t i = 0; i < MOST_PATTERNS && fm_pattern_info_at(i) && good; i++)
        good = fm_options_create(fm_pattern_info_at(i)->name, &patterns[i], NULL) == FM_OK;
    good = good && print_all(patterns);
    for (fm_options **pattern = patterns; *pattern; pattern++)
        fm_options_destroy(*pattern);
    return good ? EXIT_SUCCESS : EXIT_FAILURE;
}
