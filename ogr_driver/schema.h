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
    Schema(const std::string &name, const fm_options *options, const fm_design *design, const Source &source);

    OGRFeatureDefn *definition() const { return owned.get(); }

    // A feature with src_fid and the source's attributes, less those that are ignored.
    OGRFeatureUniquePtr inherit(const OGRFeature &source) const;

    // Calls `visit` with the index and the value of each of the pattern's own fields. Null is std::nullopt.
    template <typename Visit>
    void forOwnFields(const fm_styled_mark &mark, const char *style, Visit visit) const
    {
        for (int i = 0; i < static_cast<int>(ownTypes.size()); i++) {
            const fm_field_value &value = mark.fields[i];
            if (value.text)
                visit(1 + i, value.text);
            else if (std::isnan(value.number))
                visit(1 + i, std::nullopt);
            else if (ownTypes[i] == OFTInteger)
                visit(1 + i, static_cast<int>(value.number));
            else
                visit(1 + i, value.number);
        }
        if (styleField >= 0)
            visit(styleField, style);
    }

    bool hasStyleField() const { return styleField >= 0; }

    // Sets those fields, and the style.
    void describe(OGRFeature &feature, const fm_styled_mark &mark, const char *style) const;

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
    int add(const char *name, OGRFieldType type);
    void copyFields(const fm_design *design, const Source &source);
    bool isWanted(int field) const;

    Definition owned;
    std::vector<OGRFieldType> ownTypes; // of the fields that follow src_fid
    int styleField = -1;
    int firstCopy;
    std::vector<int> copies, needed;
    bool keepsStyle;
};

} // namespace fractmap

#endif
