#include "mark_buffer.h"

#include <cstring>
#include <utility>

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
            texts.insert(texts.end(), text, text + strlen(text) + 1);
    marks.push_back(mark);
    size += sizeof mark + pointCount * sizeof(fm_point) + geometry.path_count * sizeof(fm_path) +
            fieldCount * sizeof(fm_field_value);
}

// The marks still point into their cursor, and are now pointed at the copies.
void MarkBuffer::seal(size_t fieldCount)
{
    const char *text = texts.data();
    for (fm_field_value &value : fields)
        if (value.text)
            value.text = std::exchange(text, text + strlen(text) + 1);
    const fm_field_value *value = fields.data();
    const fm_point *point = points.data();
    const fm_path *path = paths.data();
    for (fm_styled_mark &mark : marks) {
        fm_geometry &geometry = mark.mark.geometry;
        mark.fields = std::exchange(value, value + fieldCount);
        geometry.paths = std::exchange(path, path + geometry.path_count);
        geometry.points = std::exchange(point, point + countPoints(geometry.paths, geometry.path_count));
    }
}

void MarkBuffer::clear()
{
    marks.clear();
    points.clear();
    paths.clear();
    fields.clear();
    texts.clear();
    size = read = 0;
}

} // namespace fractmap
