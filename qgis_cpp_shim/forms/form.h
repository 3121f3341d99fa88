// SPDX-License-Identifier: GPL-2.0-or-later
// The form for a fill's settings, made from its pattern's options.
#ifndef FRACTMAP_QGIS_FORMS_FORM_H
#define FRACTMAP_QGIS_FORMS_FORM_H

#include "forms/editors.h"
#include "forms/preset_picker.h"

namespace fractmap::shim
{

class Form final : public QWidget
{
  public:
    // What the dialog around the form adds to it. Only the first two are needed.
    struct Host {
        QString scaleHelp;             // what SCALE=auto means here
        std::function<void()> changed; // called after each edit by the user
        // Makes a widget to stand after an option's editor, or returns NULL.
        std::function<QWidget *(const fm_option &)> decorate = {};
        // Adds rows of its own after that of an option.
        std::function<void(const QString &option, QFormLayout &)> extend = {};
        // Brings in the markers that the settings name. Without it the form offers none.
        std::function<void(Settings &)> addMarkers = {};
        // Whether something beside the form chooses presets, so that the pattern must go on taking any.
        std::function<bool()> keepsAnyPreset = {};
    };

    Form(Host around, Settings settings, QList<Obstacle> obstacles);

    const Settings &settings() const { return current; }
    const QList<Obstacle> &obstacles() const { return avoided; }

    // What SCALE=auto comes to, for telling whether lengths on the map and on the ground go together.
    void setAutoScale(double scale);

    // What is wrong with the settings; empty if nothing is.
    QString problem() const { return complaint->text(); }

  private:
    void addHead();
    void choosePreset(const QString &name);
    void choose(const fm_pattern_info *pattern, const QString &preset);
    void commit(const QString &name, const QString &text);
    void rebuild();
    void addRow(QFormLayout &into, const fm_option &option, QWidget *editor) const;
    void addOption(QFormLayout &into, const fm_option &option);
    void refresh();
    QString findProblem() const;

    Host host;
    double autoScale = 10000;
    Settings current;
    QList<Obstacle> avoided;

    QLabel *complaint = new QLabel;
    PresetPicker *presets = new PresetPicker(QObject::tr("No preset"));
    QComboBox *patterns = new QComboBox;
    QgsColorButton *color = new QgsColorButton;
    QFormLayout *rows = new QFormLayout(this);
    int headRows = 0; // those that stay when the pattern changes
    std::vector<std::pair<const fm_option *, Editor>> editors;
};

// Makes a colour button as wide and as high as the form's other editors.
void fitToForm(QgsColorButton &button);

} // namespace fractmap::shim

#endif
