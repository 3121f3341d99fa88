// Copies of marks, which outlast the cursor's next call.
#ifndef FRACTMAP_OGR_MARK_BUFFER_H
#define FRACTMAP_OGR_MARK_BUFFER_H

#include "fractmap_marks.h"

#include <string>
#include <vector>

namespace fractmap
{

// Marks are all added first, and then read once.
class MarkBuffer
{
  public:
    void add(const fm_styled_mark &mark, size_t fieldCount);
    size_t bytes() const { return size; }

    // NULL after the last. The cursor that drew the marks must still exist.
    const fm_styled_mark *next(size_t fieldCount);

  private:
    std::vector<fm_styled_mark> marks;
    std::vector<fm_point> points;
    std::vector<fm_path> paths;
    std::vector<fm_field_value> fields;
    std::string texts; // of the fields, each with its terminator
    size_t size = 0;
    struct {
        size_t marks, points, paths, texts;
    } read = {};
};

} // namespace fractmap

#endif
