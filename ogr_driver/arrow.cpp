#include "arrow.h"

#include "mark_wkb.h"

#include <algorithm>
#include <cstring>

namespace fractmap
{
namespace
{

// Offsets are 32 bits, and one more row may be a geometry of 50 million vertices. Batches of this size also
// stay in the processor's cache.
constexpr size_t MOST_BYTES = 2 << 20;

// What an array owns. A consumer may take a child away, so each has its own.
struct Holder {
    ArrowBatch::Column column;
    std::weak_ptr<ArrowBatch::Spares> spares;
    size_t place = 0; // of the column
    const void *buffers[3] = {};
    std::vector<ArrowArray> children;
    std::vector<ArrowArray *> pointers;

    ~Holder()
    {
        for (ArrowArray &child : children)
            if (child.release)
                child.release(&child);
        if (const auto home = spares.lock()) {
            const std::lock_guard lock(home->mutex);
            if (place < home->columns.size())
                home->columns[place] = std::move(column);
        }
    }
};

void release(ArrowArray *array)
{
    delete static_cast<Holder *>(array->private_data);
    array->release = nullptr;
}

ArrowArray toArray(std::unique_ptr<Holder> owner, int64_t rows, int buffers)
{
    ArrowArray array = {};
    array.length = rows;
    array.null_count = owner->column.nulls;
    array.n_buffers = buffers;
    array.buffers = owner->buffers;
    array.n_children = static_cast<int64_t>(owner->pointers.size());
    array.children = owner->pointers.data();
    array.release = release;
    array.private_data = owner.release();
    return array;
}

bool hasOffsets(const ArrowBatch::Column &column)
{
    return column.format == 'u' || column.format == 'z';
}

} // namespace

ArrowBatch::ArrowBatch(const Schema &of, const ArrowSchema &layout, std::shared_ptr<Spares> from)
    : schema(of), spares(std::move(from)), columns(layout.n_children),
      hasGeometry(!of.definition()->IsGeometryIgnored())
{
    takeSpares();
    const OGRFeatureDefn &fields = *schema.definition();
    int64_t others = hasGeometry;
    for (int i = 0; i < fields.GetFieldCount(); i++)
        others += !fields.GetFieldDefn(i)->IsIgnored();
    hasFid = layout.n_children > others;
    supported = layout.n_children == others + hasFid;
    for (int i = 0, next = hasFid; i < fields.GetFieldCount(); i++) {
        columnOf.push_back(fields.GetFieldDefn(i)->IsIgnored() ? -1 : next++);
        if (columnOf[i] >= 0 && schema.isInherited(i))
            inheritedFields.push_back(i);
    }
    for (int64_t i = 0; i < layout.n_children; i++) {
        const char *format = layout.children[i]->format;
        columns[i].format = *format;
        supported = supported && strlen(format) == 1 &&
                    strchr(hasGeometry && i + 1 == layout.n_children ? "z" : "ilgu", *format);
    }
    // Dates may be asked for as text.
    for (int i = 0; i < fields.GetFieldCount() && supported; i++)
        supported = columnOf[i] < 0 ||
                    (columns[columnOf[i]].format == 'u') == (fields.GetFieldDefn(i)->GetType() == OFTString);
}

void ArrowBatch::takeSpares()
{
    std::vector<Column> taken(columns.size());
    {
        const std::lock_guard lock(spares->mutex);
        taken.swap(spares->columns);
    }
    for (size_t i = 0; i < std::min(taken.size(), columns.size()); i++) {
        columns[i].values = std::move(taken[i].values);
        columns[i].capacity = taken[i].capacity;
        columns[i].offsets = std::move(taken[i].offsets);
        columns[i].offsets.resize(1);
    }
}

bool ArrowBatch::isFull(int64_t mostRows) const
{
    return rows >= mostRows || bytesWritten > MOST_BYTES;
}

// A vector would clear the new memory, and copy the old.
void ArrowBatch::grow(Column &column, size_t bytes)
{
    const size_t capacity = 2 * (column.used + bytes) + 1024;
    void *larger = VSIRealloc(column.values.get(), capacity);
    if (!larger)
        throw std::bad_alloc();
    CPL_IGNORE_RET_VAL(column.values.release());
    column.values.reset(static_cast<uint8_t *>(larger));
    column.capacity = capacity;
}

void ArrowBatch::noteValidity(Column &column, bool valid) const
{
    column.valid.resize(rows / 8 + 1, 0xff);
    column.valid.back() &= ~(!valid << rows % 8);
    column.nulls += !valid;
}

inline uint8_t *ArrowBatch::append(Column &column, size_t bytes, bool valid)
{
    if (!valid || column.nulls)
        noteValidity(column, valid);
    if (column.used + bytes >= column.capacity)
        grow(column, bytes);
    column.used += bytes;
    bytesWritten += bytes;
    if (hasOffsets(column))
        column.offsets.push_back(static_cast<int32_t>(column.used));
    return column.values.get() + column.used - bytes;
}

template <typename Number> void ArrowBatch::put(Column &column, Number value)
{
    memcpy(append(column, sizeof value, true), &value, sizeof value);
}

void ArrowBatch::put(Column &column, const char *text)
{
    const size_t length = strlen(text);
    std::copy_n(text, length, append(column, length, true));
}

void ArrowBatch::put(Column &column, std::nullopt_t)
{
    const size_t bytes = column.format == 'u' ? 0 : column.format == 'i' ? 4 : 8;
    memset(append(column, bytes, false), 0, bytes);
}

void ArrowBatch::putField(Column &column, const OGRFeature &feature, int field)
{
    const OGRField &value = *feature.GetRawFieldRef(field);
    if (!feature.IsFieldSetAndNotNullUnsafe(field))
        put(column, std::nullopt);
    else if (column.format == 'u')
        put(column, static_cast<const char *>(value.String));
    else if (column.format == 'i')
        put(column, value.Integer);
    else if (column.format == 'l')
        put(column, value.Integer64);
    else
        put(column, value.Real);
}

void ArrowBatch::add(GIntBig fid, const OGRFeature &inherited, const fm_styled_mark &mark, const char *style)
{
    if (hasFid)
        put(columns.front(), fid);
    schema.forOwnFields(mark, style, [&](int field, auto value) {
        if (columnOf[field] >= 0)
            put(columns[columnOf[field]], value);
    });
    for (const int field : inheritedFields)
        putField(columns[columnOf[field]], inherited, field);
    if (hasGeometry)
        writeWkb(mark, append(columns.back(), wkbSize(mark), true));
    rows++;
}

void ArrowBatch::finish(ArrowArray &out)
{
    if (!rows)
        return;
    auto batch = std::make_unique<Holder>();
    batch->children.reserve(columns.size());
    for (Column &column : columns) {
        auto owner = std::make_unique<Holder>();
        const Column &kept = owner->column = std::move(column);
        owner->spares = spares;
        owner->place = batch->children.size();
        const int buffers = hasOffsets(kept) ? 3 : 2;
        owner->buffers[0] = kept.nulls ? kept.valid.data() : nullptr;
        owner->buffers[1] = kept.offsets.data();
        owner->buffers[buffers - 1] = kept.values.get();
        batch->pointers.push_back(&batch->children.emplace_back(toArray(std::move(owner), rows, buffers)));
    }
    out = toArray(std::move(batch), rows, 1);
}

} // namespace fractmap
