// One batch of an Arrow stream, written straight from marks without a feature for each.
#ifndef FRACTMAP_OGR_ARROW_H
#define FRACTMAP_OGR_ARROW_H

#include "schema.h"

#include <ogr_recordbatch.h>

namespace fractmap
{

class ArrowBatch
{
  public:
    // `layout` is the stream's schema, which GDAL makes: perhaps the FID, then what is not ignored.
    ArrowBatch(const Schema &schema, const ArrowSchema &layout);

    // False if a column has a type that only GDAL's general code writes.
    bool isSupported() const { return supported; }
    bool isFull(int64_t mostRows) const;

    // `style` may be NULL if the schema has no field for it.
    void add(GIntBig fid, const OGRFeature &inherited, const fm_styled_mark &mark, const char *style);

    // Hands the rows over. With none, `out` says that the stream has ended.
    void finish(ArrowArray &out);

    struct Column {
        char format = 0;
        int64_t nulls = 0;
        size_t used = 0, capacity = 0; // of `values`
        std::vector<uint8_t> valid;    // empty until the first null
        Owner<uint8_t, VSIFree> values;
        std::vector<int32_t> offsets{0};
    };

  private:
    static void grow(Column &column, size_t bytes);
    void noteValidity(Column &column, bool valid) const;
    uint8_t *append(Column &column, size_t bytes, bool valid);
    template <typename Number> void put(Column &column, Number value);
    void put(Column &column, const char *text);
    void put(Column &column, std::nullopt_t);
    void putField(Column &column, const OGRFeature &feature, int field);

    const Schema &schema;
    std::vector<Column> columns;
    std::vector<int> inheritedFields; // that have a column
    std::vector<int> columnOf;        // for each field; -1 if it is ignored
    bool supported = true, hasFid = false, hasGeometry;
    int64_t rows = 0;
    size_t bytesWritten = 0;
};

} // namespace fractmap

#endif
