// An output layer's fields: src_fid, the pattern's own, then the source's.
#ifndef FRACTMAP_OGR_SCHEMA_H
#define FRACTMAP_OGR_SCHEMA_H

#include "request.h"
#include "source.h"

namespace fractmap
{

class Schema
{
  public:
    Schema(const std::string &name, const fm_options *options, const Source &source, OGRwkbGeometryType type);

    OGRFeatureDefn *definition() const { return owned.get(); }

    // A feature with src_fid and the source's attributes, less those that are ignored.
    OGRFeatureUniquePtr inherit(const OGRFeature &source) const;

    // Calls `visit` with the index and the value of each of the pattern's own fields.
    template <typename Visit> void forOwnFields(const fm_mark &mark, const char *style, Visit visit) const
    {
        const auto ifAny = [&](int field, auto value) {
            if (field >= 0)
                visit(field, value);
        };
        ifAny(width, mark.width);
        ifAny(series, mark.series);
        ifAny(lamina, mark.index);
        ifAny(symbol, mark.symbol);
        ifAny(size, mark.size);
        ifAny(angle, mark.angle);
        ifAny(rank, mark.index);
        ifAny(styleText, style);
    }

    // Sets those fields, and the style.
    void describe(OGRFeature &feature, const fm_mark &mark, const char *style) const;

    // Whether all marks of a source feature have the same value in this field.
    bool isInherited(int field) const
    {
        return field == 0 || (field >= firstCopy && field < owned->GetFieldCount());
    }

    // The index in the source of a copied field.
    int sourceField(int field) const { return copies[field - firstCopy]; }

    // Fields that are filled even if ignored, because a filter reads them.
    void setNeeded(std::vector<int> fields) { needed = std::move(fields); }

    // Unsets those again.
    void dropIgnored(OGRFeature &feature) const;

  private:
    int add(const char *name, OGRFieldType type, bool wanted);
    void copyFields(const Source &source);
    bool isWanted(int field) const;

    Definition owned;
    int width, series, lamina, symbol, size, angle, rank, styleText; // -1 where the pattern has none
    int firstCopy;
    std::vector<int> copies, needed;
    bool keepsStyle;
};

} // namespace fractmap

#endif
