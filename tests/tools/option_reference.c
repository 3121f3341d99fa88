/* Prints docs/options.md from the option table and the presets. */
#include "base/array.h"
#include "options/presets.h"

#include <stdio.h>

static void print_cell(const char *text)
{
    for (; *text; text++) {
        if (*text == '|' || *text == '<')
            putchar('\\');
        putchar(*text);
    }
    fputs(" | ", stdout);
}

static void print_values(const fm_option *option)
{
    static const char *const kinds[] = {
        [FM_BOOLEAN] = "YES, NO", [FM_LENGTH] = "length",  [FM_CHOICE] = "",
        [FM_SCALE] = "scale",     [FM_COLOR] = "colour",   [FM_SYMBOLS] = "list",
        [FM_TEXT] = "text",       [FM_SOURCE] = "dataset", [FM_SOURCES] = "datasets"};
    if (option->type == FM_INTEGER || option->type == FM_NUMBER)
        printf("%s to %s", fm_number_text(option->min).text, fm_number_text(option->max).text);
    else
        fputs(kinds[option->type], stdout);
    const char *separator = option->type == FM_CHOICE ? "" : ", ";
    fm_span words = option->words ? fm_span_of(option->words) : (fm_span){0};
    for (fm_span word; fm_span_split(&words, '|', &word); separator = ", ")
        printf("%s%.*s", separator, FM_SPAN_ARGS(word));
    fputs(option->per_feature && option->subjects & FM_PATTERNS ? ", @field | " : " | ", stdout);
}

/* The options that all of `subjects` take, less those that all of `wider` take too. */
static void print_options(const char *title, unsigned subjects, unsigned wider)
{
    printf("\n## %s\n\n| option | values | default | meaning |\n|---|---|---|---|\n", title);
    for (fm_option_id id = 0; id < FM_OPTION_COUNT; id++) {
        const fm_option *option = fm_option_at(id);
        if ((option->subjects & subjects) != subjects || (wider && (option->subjects & wider) == wider))
            continue;
        printf("| `%s` | ", option->name);
        print_values(option);
        print_cell(option->fallback ? option->fallback : "");
        print_cell(option->help);
        putchar('\n');
    }
}

static void print_presets(void)
{
    puts("\n## Presets\n\n| pattern | preset | look | options |\n|---|---|---|---|");
    fm_preset preset;
    for (size_t i = 0; fm_preset_at(i, &preset); i++) {
        printf("| %s | `%.*s` | %.*s |", fm_subject_name(preset.pattern), FM_SPAN_ARGS(preset.name),
               FM_SPAN_ARGS(preset.about));
        for (fm_span name, value; fm_preset_next_setting(&preset, &name, &value);)
            printf(" `%.*s=%.*s`", FM_SPAN_ARGS(name), FM_SPAN_ARGS(value));
        puts(" |");
    }
}

int main(void)
{
    puts("# Option reference\n\n`./run figures` writes this page from the option table. [Recipes and "
         "options](recipes.md) explains lengths,\n"
         "`@field` and presets. `@field` is for patterns only.");
    print_options("All patterns", FM_PATTERNS, 0);
    print_options("All fills", FM_FILLS, FM_PATTERNS);
    for (fm_subject subject = FM_MARSH; subject <= FM_FMC_WRITE; subject <<= 1)
        print_options(fm_subject_name(subject), subject,
                      subject & FM_FILLS      ? FM_FILLS
                      : subject == FM_OUTLINE ? FM_PATTERNS
                                              : 0);
    print_presets();
    return EXIT_SUCCESS;
}
