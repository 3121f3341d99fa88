#include "options/table.h"

#include "base/array.h"

#include <stdio.h>

static const fm_option table[] = {
#define FM_OPTION(id, name_, subjects_, type_, fallback_, ...)                                               \
    {.name = name_, .subjects = subjects_, .type = type_, .fallback = fallback_, __VA_ARGS__},
#include "options/table.def"
#undef FM_OPTION
};

/* In the order of fm_subject's bits. */
static const char *const subject_names[] = {"marsh",   "crossbed", "points",      "pack",
                                            "outline", "FFC",      "reading FMC", "writing FMC"};

const fm_option *fm_option_at(fm_option_id id)
{
    return &table[id];
}

fm_option_id fm_option_find(unsigned subjects, const char *name)
{
    fm_span wanted = fm_span_trim(fm_span_of(name));
    fm_option_id id = 0;
    while (id < FM_OPTION_COUNT && !(table[id].subjects & subjects && fm_span_is(wanted, table[id].name)))
        id++;
    return id;
}

fm_subject fm_subject_find(unsigned subjects, fm_span name, fm_hint *hint)
{
    for (unsigned bit = 0; bit < FM_COUNT_OF(subject_names); bit++) {
        if (!(subjects >> bit & 1))
            continue;
        if (fm_span_is(name, subject_names[bit]))
            return 1u << bit;
        if (hint)
            fm_hint_add(hint, fm_span_of(subject_names[bit]));
    }
    return 0;
}

const char *fm_subject_name(fm_subject subject)
{
    return subject_names[__builtin_ctz(subject)];
}

static void write_escaped(FILE *xml, const char *text)
{
    for (; *text; text++) {
        if (*text == '<' || *text == '>' || *text == '&' || *text == '"')
            fprintf(xml, "&#%d;", *text);
        else
            fputc(*text, xml);
    }
}

/* One row's part in the description of a name that patterns may share with other meanings. */
static void write_meaning(FILE *xml, const fm_option *option, unsigned subjects)
{
    unsigned users = option->subjects & subjects;
    if (users != subjects)
        for (unsigned rest = users; rest; rest &= rest - 1)
            fprintf(xml, "%s%s", fm_subject_name(rest & -rest), rest & (rest - 1) ? ", " : ": ");
    write_escaped(xml, option->help);
    if (option->type == FM_CHOICE)
        fprintf(xml, " (%s)", option->words);
}

char *fm_option_list_xml(unsigned subjects, const char *root)
{
    char *text = NULL;
    size_t size = 0;
    FILE *xml = open_memstream(&text, &size);
    if (!xml)
        return NULL;
    fprintf(xml, "<%s>", root);
    for (fm_option_id id = 0; id < FM_OPTION_COUNT; id++) {
        const fm_option *option = &table[id];
        if (fm_option_find(subjects, option->name) != id)
            continue;
        /* Typed as strings, since GDAL's own check would warn of units, keywords and "@field". */
        fprintf(xml, "<Option name=\"%s\" type=\"%s\" description=\"", option->name,
                option->type == FM_BOOLEAN ? "boolean" : "string");
        int meanings = 0;
        for (const fm_option *other = option; other < table + FM_OPTION_COUNT; other++) {
            if (other->subjects & subjects && fm_span_is(fm_span_of(other->name), option->name)) {
                fputs(meanings++ ? " " : "", xml);
                write_meaning(xml, other, subjects);
            }
        }
        if (meanings == 1 && option->fallback)
            fprintf(xml, "\" default=\"%s", option->fallback);
        fputs("\"/>", xml);
    }
    fprintf(xml, "</%s>", root);
    bool failed = ferror(xml);
    if (fclose(xml) || failed) {
        free(text);
        return NULL;
    }
    return text;
}
