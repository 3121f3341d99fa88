// SPDX-License-Identifier: GPL-2.0-or-later
// Option values as the user wrote them, and what the forms need to know of patterns and options.
#ifndef FRACTMAP_QGIS_SETTINGS_H
#define FRACTMAP_QGIS_SETTINGS_H

#include "ogr_driver/request.h"
#include "qgis_api.h"

namespace fractmap::shim
{

constexpr const char *ICON = ":/fractmap/icon.svg";
constexpr const char *LOG_TAG = "Fractmap";

using Values = QMap<QString, QString>; // by the option's name in capitals

// Throws if a name or a value is bad.
void setAll(fm_options *options, const Values &values);

struct Settings {
    const fm_pattern_info *pattern = fm_pattern_info_at(0);
    Values values;

    // Throws if a name or a value is bad.
    Options options() const;

    // The pattern's option of that name, or NULL.
    const fm_option *find(const QString &name) const;

    // Sets GEOMETRY to the first of these words that the pattern offers, if any.
    void chooseGeometry(const QStringList &words);

    // The option's text without `values`' own entry: the preset's, or else the default.
    QString underlying(const char *name) const;
    QString effective(const char *name) const { return values.value(name, underlying(name)); }

    // These hold whatever else is wrong.
    QColor color() const;
    double scale() const; // 0 unless it is fixed

    // The options among `values` that are of this type, for any fill.
    QStringList namesOfType(fm_type type) const;

    // The fields that the values name with "@".
    QSet<QString> fields() const;
};

// The registry's patterns that fill polygons.
QList<const fm_pattern_info *> allFills();

// NULL if no fill has that name.
const fm_pattern_info *findFill(const QString &name);

// The pattern that draws a preset; NULL if there is no such preset.
const fm_pattern_info *patternOfPreset(const QString &name);

struct Preset {
    QString name, title, about;
    bool isOwn; // false for one that another pattern draws too
};

QList<Preset> presetsOf(const fm_pattern_info *pattern);

// The options of a set that are about the look or its inputs, or are in the scope `also`, but for those left
// out.
QList<const fm_option *> optionsOf(const fm_options *set, const QStringList &leftOut = {},
                                   fm_scope also = FM_SCOPE_LOOK);

// "Length sigma" for LENGTH_SIGMA.
QString labelOf(const fm_option &option);

// The unit that a length ends with, or "mm".
QString unitOf(const QString &length);

// Changes the file of a raster's name, which may have the prefix of the FFC driver.
QString changeRasterPath(const QString &name, const std::function<QString(const QString &)> &change);

QString colorText(const QColor &color);

inline QColor toColor(uint32_t rgba)
{
    return QColor::fromRgba(rgba >> 8 | rgba << 24);
}

inline QString numberText(double number)
{
    return fm_number_text(number).text;
}

[[noreturn]] inline void fail(const QString &message)
{
    throw Failure(message.toStdString());
}

} // namespace fractmap::shim

#endif
