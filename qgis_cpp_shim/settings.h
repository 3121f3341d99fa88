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

// Translates a text that the core supplies, such as an option's help. The plugin's own go through
// QObject::tr.
inline QString translated(const QString &text)
{
    return QCoreApplication::translate("Fractmap", qUtf8Printable(text));
}

using Values = QMap<QString, QString>; // by the option's name in capitals

// Throws if a name or a value is bad.
void setAll(fm_options *options, const Values &values);

struct Settings {
    const fm_pattern_info *pattern = fm_pattern_info_at(0);
    Values values;
    QMap<QString, QByteArray> shapes = {}; // symbols of the user's own, as WKB by name
    QString presets = {};                  // presets of the user's own, as fm_options_add_presets takes them

    // Throws if a name or a value is bad.
    Options options() const;

    // The pattern's own option of that name, or NULL.
    const fm_option *find(const QString &name) const;

    // Sets GEOMETRY to the first of these words that the pattern offers, if any.
    void chooseGeometry(const QStringList &words);

    // The option's text without `values`' own entry: the preset's, or else the default.
    QString underlying(const char *name) const;
    QString effective(const char *name) const { return values.value(name, underlying(name)); }

    // These hold whatever else is wrong.
    QColor color() const;
    double scale() const; // 0 unless it is fixed

    // Whether the marks bend with the bedding, and so depend on the polygons around.
    bool followsBeds() const { return !values.value("FOLLOW").trimmed().compare("bed", Qt::CaseInsensitive); }

    // Changes the path of each file that the values name.
    void changePaths(const std::function<QString(const QString &)> &change);

    // The options among `values` that are of this type, for any fill.
    QStringList namesOfType(fm_type type) const;

    // The fields that the values name with "@".
    QSet<QString> fields() const;
};

// The registry's patterns that fill polygons.
QList<const fm_pattern_info *> allFills();

// NULL if no fill has that name.
const fm_pattern_info *findFill(const QString &name);

// The fill that has no look of its own, and draws the presets of all others.
const fm_pattern_info *patternOfAnyPreset();

struct Preset {
    QString name, title, about;
    QStringList tags;
    QColor background; // invalid if it has none
    const fm_pattern_info *pattern;
    QString definition; // as fm_options_add_presets takes it
};

// The presets that a set of options can take. Those of its own pattern come first.
QList<Preset> presetsOf(const fm_options *set);

const QList<Preset> &builtInPresets();

// NULL if no built-in preset has that name.
const Preset *findPreset(const QString &name);

// The options of a set that are about the look or its inputs, or are in the scope `also`, but for those left
// out. The pattern that takes any preset also gets the chief ones that it passes on to the preset's parts.
QList<const fm_option *> optionsOf(const fm_options *set, const QStringList &leftOut = {},
                                   fm_scope also = FM_SCOPE_LOOK);

// The option of that name of the first fill that has one, or NULL.
const fm_option *findFillOption(const QString &name);

// The entries of SYMBOLS, each as its name, share, size and clearance. Those left out are empty.
enum SymbolColumn { SYMBOL_NAME, SYMBOL_SHARE, SYMBOL_SIZE, SYMBOL_CLEARANCE, SYMBOL_COLUMNS };
QList<QStringList> splitSymbols(const QString &text);
QString joinSymbols(const QList<QStringList> &entries);

// "Length sigma" for LENGTH_SIGMA.
QString labelOf(const fm_option &option);

// The unit that a length ends with, or "mm".
QString unitOf(const QString &length);

// Colours as options have them: #RRGGBB or #RRGGBBAA.
QString colorText(const QColor &color);
QColor colorOf(const QString &text);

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
