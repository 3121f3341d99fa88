// One batch of an Arrow stream, written straight from marks without a feature for each.
#ifndef FRACTMAP_OGR_ARROW_H
#define FRACTMAP_OGR_ARROW_H

#include "schema.h"

#include <ogr_recordbatch.h>

#include <mutex>

namespace fractmap
{

class ArrowBatch
{
  public:
    struct Spares;

    // `layout` is the stream's schema, which GDAL makes: perhaps the FID, then what is not ignored.
    ArrowBatch(const Schema &schema, const ArrowSchema &layout, std::shared_ptr<Spares> from);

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

    // The columns of a batch that the consumer has released, on whichever thread. The next batch takes over
    // their memory, since fresh pages from the system would cost more than the rows that go into them.
    struct Spares {
        std::mutex mutex;
        std::vector<Column> columns;
    };

  private:
    void takeSpares();
    static void grow(Column &column, size_t bytes);
    void noteValidity(Column &column, bool valid) const;
    uint8_t *append(Column &column, size_t bytes, bool valid);
    template <typename Number> void put(Column &column, Number value);
    void put(Column &column, const char *text);
    void put(Column &column, std::nullopt_t);
    void putField(Column &column, const OGRFeature &feature, int field);

    const Schema &schema;
    std::shared_ptr<Spares> spares;
    std::vector<Column> columns;
    std::vector<int> inheritedFields; // that have a column
    std::vector<int> columnOf;        // for each field; -1 if it is ignored
    bool supported = true, hasFid = false, hasGeometry;
    int64_t rows = 0;
    size_t bytesWritten = 0;
};

} // namespace fractmap

#endif
