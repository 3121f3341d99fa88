// SPDX-License-Identifier: GPL-2.0-or-later
// The box for a number or a length, with its unit beside it.
#ifndef FRACTMAP_QGIS_FORMS_NUMBER_EDITOR_H
#define FRACTMAP_QGIS_FORMS_NUMBER_EDITOR_H

#include "forms/editors.h"

namespace fractmap::shim
{

// The box also takes whatever else the option does, such as "auto", "@field" or two values.
Editor numberEditor(const fm_option &option, const Commit &commit);

// Gives `unit` to each value of the text that has none. Values are parted by a comma and a space, or in the
// manual's way.
QString withUnit(QString text, const QString &unit);

} // namespace fractmap::shim

#endif
