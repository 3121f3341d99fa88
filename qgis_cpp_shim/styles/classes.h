// SPDX-License-Identifier: GPL-2.0-or-later
// From the values of a layer's field to presets, and to a renderer with a category for each.
#ifndef FRACTMAP_QGIS_STYLES_CLASSES_H
#define FRACTMAP_QGIS_STYLES_CLASSES_H

#include "fill/fill.h"

namespace fractmap::shim
{

enum class Subject { LAND_COVER, ROCKS };

// How a value is drawn. With neither a preset nor a colour, the value means nothing that is known.
struct Meaning {
    const Preset *preset = nullptr;
    QColor color = {};
};

// The preset that draws a feature which has `value` in every field that the options read. It is empty if the
// feature would stay blank.
class PresetChooser
{
  public:
    explicit PresetChooser(const fm_options *options);
    QString choose(const QVariant &value);

  private:
    Design design;
    Cursor cursor;
};

// Finds what texts mean, and remembers it.
class Interpreter
{
  public:
    Meaning meaningOf(const QString &text, Subject subject);

  private:
    Meaning rockOf(const QString &text);

    std::optional<PresetChooser> rocks;
    QHash<QString, Meaning> known[2];
};

struct Class {
    QVariant value; // of the field that the layer is categorized by
    Meaning meaning;
    long long features;
};

// A class for each value of `classField`. Its meaning is the commonest among its features' `textField`.
// Throws if there are too many.
QList<Class> findClasses(QgsVectorLayer &layer, const QString &classField, const QString &textField,
                         Subject subject, Interpreter &interpreter);

// The text field and the subject that give patterns to the most of the layer's first features.
QPair<QString, Subject> guessField(QgsVectorLayer &layer, Interpreter &interpreter);

// `shared` has the options and obstacles for all classes. Each fill takes the options that its pattern has.
std::unique_ptr<QgsCategorizedSymbolRenderer>
rendererFor(const QString &classField, const QList<Class> &classes, Subject subject, const Fill &shared);

} // namespace fractmap::shim

#endif
