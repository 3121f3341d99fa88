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

    bool operator==(const Meaning &other) const { return preset == other.preset && color == other.color; }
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
    QVariant value; // or a list of values
    QString label;
    Meaning meaning;
    long long features;
};

struct Classification {
    QString attribute; // the field or the expression that gives a feature's value
    QList<Class> classes;
};

// A class for each value of `classField`, drawn as its features' `textField` says. Where those texts mean
// different things, the value gets a class for each meaning. Throws if there are too many.
Classification classify(QgsVectorLayer &layer, const QString &classField, const QString &textField,
                        Subject subject, Interpreter &interpreter);

// The text field and the subject that give patterns to the most of the layer's first features.
QPair<QString, Subject> guessField(QgsVectorLayer &layer, Interpreter &interpreter);

// `shared` has the options and obstacles for all classes. Each fill takes the options that its pattern has.
std::unique_ptr<QgsCategorizedSymbolRenderer> rendererFor(const Classification &found, Subject subject,
                                                          const Fill &shared);

} // namespace fractmap::shim

#endif
