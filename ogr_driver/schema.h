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

    // Sets the pattern's own fields, and the style.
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
