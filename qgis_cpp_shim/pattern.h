// SPDX-License-Identifier: GPL-2.0-or-later
// A core pattern fed with QGIS features.
#ifndef FRACTMAP_QGIS_PATTERN_H
#define FRACTMAP_QGIS_PATTERN_H

#include "settings.h"

extern "C" {
#include "pattern/pattern.h"
}

namespace fractmap::shim
{

struct Cancelled : Failure {
    Cancelled() : Failure("cancelled") {}
};

// Its methods throw Failure or Cancelled.
class Pattern
{
  public:
    // See fm_host. Any member may be empty.
    struct Host {
        std::function<void(const QString &)> warn;
        std::function<bool()> cancelled;
        std::function<void(fm_box &, fm_surroundings *)> surroundings;
    };

    // An invalid `crs` means plain metres.
    Pattern(const Settings &settings, const QgsCoordinateReferenceSystem &crs, Host callbacks = {});
    Pattern(const Pattern &) = delete;
    Pattern &operator=(const Pattern &) = delete;

    const fm_subject subject;

    // It may be replaced by one that has surroundings if and only if the first had.
    Host host;

    // The fields that the options take with "@", in the order that setFeature wants their values.
    const QStringList &fields() const { return fieldNames; }
    void setFeature(const QgsGeometry &geometry, std::vector<double> fieldValues);

    void setId(QgsFeatureId id) { fm_pattern_set_id(pattern.get(), id); }
    void summarize() { fm_pattern_summarize(pattern.get()); }

    double estimate(const fm_box *window);
    void begin(const fm_box *window);
    const fm_mark *next();
    const fm_pattern *core() const { return pattern.get(); }

  private:
    void check(fm_status status) const;
    fm_feature feature() const;

    std::unique_ptr<fm_pattern, decltype(&fm_pattern_destroy)> pattern{nullptr, fm_pattern_destroy};
    QStringList fieldNames;
    QByteArray wkb;
    std::vector<double> values;
    fm_error error = {};
};

// Throws with the nearest name if there is no such field.
int findField(const QgsFields &fields, const QString &name);

// An attribute as the core wants it: NaN for null, and infinity for text that is no number.
double numberIn(const QVariant &value);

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
