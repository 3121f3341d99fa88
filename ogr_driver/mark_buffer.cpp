#include "mark_buffer.h"

#include <cstring>

namespace fractmap
{
namespace
{

size_t countPoints(const fm_path *paths, size_t count)
{
    return count ? paths[count - 1].end : 0;
}

} // namespace

void MarkBuffer::add(const fm_styled_mark &mark, size_t fieldCount)
{
    const fm_geometry &geometry = mark.mark.geometry;
    const size_t pointCount = countPoints(geometry.paths, geometry.path_count);
    points.insert(points.end(), geometry.points, geometry.points + pointCount);
    paths.insert(paths.end(), geometry.paths, geometry.paths + geometry.path_count);
    for (size_t i = 0; i < fieldCount; i++)
        if (const char *text = fields.emplace_back(mark.fields[i]).text)
            texts.append(text, strlen(text) + 1);
    marks.push_back(mark);
    size += sizeof mark + pointCount * sizeof(fm_point) + geometry.path_count * sizeof(fm_path) +
            fieldCount * sizeof(fm_field_value);
}

// The mark still points into its cursor, and is now pointed at the copies.
const fm_styled_mark *MarkBuffer::next(size_t fieldCount)
{
    if (read.marks == marks.size())
        return nullptr;
    fm_field_value *values = fields.data() + read.marks * fieldCount;
    for (size_t i = 0; i < fieldCount; i++) {
        if (values[i].text) {
            values[i].text = texts.data() + read.texts;
            read.texts += strlen(values[i].text) + 1;
        }
    }
    fm_styled_mark &mark = marks[read.marks++];
    fm_geometry &geometry = mark.mark.geometry;
    mark.fields = values;
    geometry.points = points.data() + read.points;
    geometry.paths = paths.data() + read.paths;
    read.points += countPoints(geometry.paths, geometry.path_count);
    read.paths += geometry.path_count;
    return &mark;
}

} // namespace fractmap
