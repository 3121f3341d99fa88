// SPDX-License-Identifier: GPL-2.0-or-later
// A core pattern fed with QGIS features.
#ifndef FRACTMAP_QGIS_PATTERN_H
#define FRACTMAP_QGIS_PATTERN_H

#include "ogr_driver/rasters.h"
#include "settings.h"

namespace fractmap::shim
{

struct Cancelled : Failure {
    Cancelled() : Failure("cancelled") {}
};

// Its methods throw Failure or Cancelled.
class Pattern
{
  public:
    // See fm_cursor_host. Any member may be empty.
    struct Host {
        std::function<void(const QString &)> warn;
        std::function<bool()> cancelled;
        std::function<void(fm_box &, fm_surroundings *)> surroundings;
        std::function<void(const char *option, fm_box &, fm_surroundings *)> structure;
    };

    // For a pattern that is laid out in coordinates of its own: their way back to a CRS, where rasters are
    // read.
    struct Placing {
        QgsCoordinateReferenceSystem crs;
        QTransform toCrs;
    };

    // An invalid `crs` means plain metres.
    Pattern(const Settings &settings, const QgsCoordinateReferenceSystem &crs, Host callbacks = {},
            const std::optional<Placing> &placing = {});
    Pattern(const Pattern &) = delete;
    Pattern &operator=(const Pattern &) = delete;

    // It may be replaced by one that has the same members set.
    Host host;

    const fm_design_info &info() const { return *fm_design_describe(design.get()); }

    // The names for copies of these fields, beside the pattern's own.
    QStringList nameCopies(const QStringList &sourceFields) const;

    // The fields that the options take with "@", in the order that setFeature wants their values.
    const QStringList &fields() const { return fieldNames; }
    void setFeature(const QgsGeometry &geometry, const QVariantList &fieldValues, QgsFeatureId id = FID_NULL);

    fm_estimate estimate();

    // With `keep`, the preparation of a large feature is kept for later views.
    void begin(const fm_box *window, bool keep = false);
    const fm_styled_mark *next();

    // Gives the host the warnings that sum up a read.
    void summarize() { fm_cursor_summarize(cursor.get()); }

  private:
    void check(fm_status status) const;
    static void warn(void *user, const char *message);
    static bool isCancelled(void *user);
    static fm_status deliver(void *user, fm_box *box, fm_surroundings *into, fm_error *error);
    static fm_status deliverStructure(void *user, const char *option, fm_box *box, fm_surroundings *into,
                                      fm_error *error);
    static fm_status sampleRaster(void *user, const char *name, const fm_point *points, size_t count,
                                  double *values, fm_error *error);

    QTransform toRasters;
    std::optional<Rasters> rasters;
    Design design;
    Prepared current;
    std::map<QgsFeatureId, Prepared> kept;
    size_t keptBytes = 0;
    Cursor cursor;
    QStringList fieldNames;
    QByteArray wkb;
    std::vector<QByteArray> texts;
    std::vector<fm_field_value> values;
    fm_source_feature feature = {};
    fm_error error = {};
};

// A QGIS layer holds one kind of geometry. If the marks would be of several, this sets GEOMETRY so that they
// are not.
void settleOnOneKind(Settings &settings);

// Throws with the nearest name if there is no such field.
int findField(const QgsFields &fields, const QString &name);

// An attribute as the core wants it. `text` comes to hold its text, if it has any.
fm_field_value valueIn(const QVariant &value, QByteArray &text);

// WKB with curves made linear.
QByteArray toWkb(const QgsGeometry &geometry);

double metresPerUnit(const QgsCoordinateReferenceSystem &crs);

// The SCALE that the FRACTMAP driver would choose for these features, of `population` in all.
double suggestScale(QgsFeatureIterator features, const QgsCoordinateReferenceSystem &crs, double population);

inline fm_box toBox(const QgsRectangle &rectangle)
{
    return {rectangle.xMinimum(), rectangle.yMinimum(), rectangle.xMaximum(), rectangle.yMaximum()};
}

} // namespace fractmap::shim

#endif
