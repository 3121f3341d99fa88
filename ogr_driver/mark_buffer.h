// Copies of marks, which outlast the cursor's next call.
#ifndef FRACTMAP_OGR_MARK_BUFFER_H
#define FRACTMAP_OGR_MARK_BUFFER_H

#include "fractmap_marks.h"

#include <vector>

namespace fractmap
{

// Marks are all added first, then sealed, and then read once. A buffer that is cleared keeps its memory.
class MarkBuffer
{
  public:
    void add(const fm_styled_mark &mark, size_t fieldCount);
    void seal(size_t fieldCount);
    void clear();
    size_t bytes() const { return size; }

    // NULL after the last. The cursor that drew the marks must still exist.
    const fm_styled_mark *next() { return read < marks.size() ? &marks[read++] : nullptr; }

  private:
    std::vector<fm_styled_mark> marks;
    std::vector<fm_point> points;
    std::vector<fm_path> paths;
    std::vector<fm_field_value> fields;
    std::vector<char> texts; // of the fields, each with its terminator
    size_t size = 0, read = 0;
};

} // namespace fractmap

#endif
