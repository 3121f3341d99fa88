// SPDX-License-Identifier: GPL-2.0-or-later
// A combo box of all presets, which opens as a gallery that can be searched.
#ifndef FRACTMAP_QGIS_FORMS_PRESET_PICKER_H
#define FRACTMAP_QGIS_FORMS_PRESET_PICKER_H

#include "settings.h"

namespace fractmap::shim
{

// Each item's data is its preset's name. The first item stands for no preset, and its data is empty.
class PresetPicker final : public QComboBox
{
  public:
    explicit PresetPicker(const QString &none);

    void showPopup() override;
};

} // namespace fractmap::shim

#endif
