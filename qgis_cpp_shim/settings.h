// SPDX-License-Identifier: GPL-2.0-or-later
// Option values as the user wrote them, and what the forms need to know of the option table.
#ifndef FRACTMAP_QGIS_SETTINGS_H
#define FRACTMAP_QGIS_SETTINGS_H

#include "ogr_driver/request.h"
#include "qgis_api.h"

namespace fractmap::shim
{

constexpr const char *ICON = ":/fractmap/icon.svg";
constexpr const char *LOG_TAG = "Fractmap";

struct Settings {
    fm_subject subject = FM_MARSH;
    QMap<QString, QString> values; // by the option's name in capitals

    // Throws if a name or a value is bad.
    Options options() const;

    // The option's text without `values`' own entry: the preset's, or else the default.
    QString underlying(const char *name) const;
    QString effective(const char *name) const { return values.value(name, underlying(name)); }

    // These hold whatever else is wrong.
    QColor color() const;
    double scale() const; // 0 unless it is fixed

    // The fields that the values name with "@".
    QSet<QString> fields() const;
};

struct Preset {
    fm_subject subject;
    QString name, about;
};

QList<Preset> presets(unsigned subjects);

// The table's rows for a subject, but for those left out.
QList<const fm_option *> optionsOf(fm_subject subject, std::initializer_list<fm_option_id> leftOut = {});

// "Length sigma" for LENGTH_SIGMA.
QString labelOf(const fm_option &option);

// What a pattern is called in menus.
QString titleOf(fm_subject pattern);

// The unit that a length ends with, or "mm".
QString unitOf(const QString &length);

QString colorText(const QColor &color);

inline QString toQt(fm_span span)
{
    return QString::fromUtf8(span.start, static_cast<int>(span.length));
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
