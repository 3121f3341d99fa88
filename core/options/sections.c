#include "options/sections.h"

static bool is_heading(fm_span line)
{
    return line.length > 1 && *line.start == '[' && line.start[line.length - 1] == ']';
}

bool fm_sections_next(fm_span *rest, fm_section *section)
{
    fm_span line;
    do {
        if (!fm_span_split(rest, '\n', &line))
            return false;
    } while (!is_heading(line));
    fm_span inside = fm_span_trim((fm_span){line.start + 1, line.length - 2});
    fm_span_split(&inside, ' ', &section->kind);
    section->name = inside.start ? fm_span_trim(inside) : fm_span_of("");
    section->lines = *rest;
    for (fm_span ahead = *rest; fm_span_split(&ahead, '\n', &line) && !is_heading(line);)
        *rest = ahead;
    section->lines.length -= rest->length;
    return true;
}

bool fm_section_next_line(fm_span *lines, fm_span *key, fm_span *value)
{
    while (fm_span_split(lines, '\n', value)) {
        if (value->length && *value->start != ';') {
            fm_span_split(value, '=', key);
            *value = value->start ? fm_span_trim(*value) : *value;
            return true;
        }
    }
    return false;
}
