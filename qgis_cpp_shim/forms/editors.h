// SPDX-License-Identifier: GPL-2.0-or-later
// A widget for each type of option. Each works on the option's text, as the manual spells it.
#ifndef FRACTMAP_QGIS_FORMS_EDITORS_H
#define FRACTMAP_QGIS_FORMS_EDITORS_H

#include "fill/obstacle.h"

namespace fractmap::shim
{

struct Editor {
    QWidget *widget;
    // Shows the user's value or, if that is empty, the one beneath it. It does not commit.
    std::function<void(const QString &given, const QString &underlying)> show;
};

// Called with what the user chose; empty text returns the option to its preset or default.
using Commit = std::function<void(const QString &)>;

Editor makeEditor(const fm_option &option, const Commit &commit);

// Adds a row that edits one of `values`, for a dialog that has no presets. The values must outlive the row.
void addOptionRow(QFormLayout &rows, const fm_option &option, Values &values,
                  const std::function<void()> &changed);

// A choice among the project's layers, which edits `obstacles`. They must outlive it.
QWidget *obstacleEditor(QList<Obstacle> &obstacles, const std::function<void()> &changed);

// Adds a group that can be folded, and returns its rows.
QFormLayout *addFoldedGroup(QFormLayout &rows, const QString &title, bool folded = true);

// Widgets side by side.
QWidget *rowOf(std::initializer_list<QWidget *> widgets);

} // namespace fractmap::shim

#endif
