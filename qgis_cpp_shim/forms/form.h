// SPDX-License-Identifier: GPL-2.0-or-later
// The form for a fill's settings, made from its pattern's options.
#ifndef FRACTMAP_QGIS_FORMS_FORM_H
#define FRACTMAP_QGIS_FORMS_FORM_H

#include "fill/obstacle.h"
#include "forms/editors.h"

namespace fractmap::shim
{

class Form final : public QWidget
{
  public:
    // Makes a widget to stand after an option's editor, or returns NULL.
    using Decorator = std::function<QWidget *(const fm_option &)>;

    // `scaleHelp` says what SCALE=auto means here. `onChange` is called after each edit by the user.
    Form(QString scaleHelp, std::function<void()> onChange, Decorator decorator = {});

    void setSettings(const Settings &settings, const QList<Obstacle> &obstacles);
    const Settings &settings() const { return current; }
    const QList<Obstacle> &obstacles() const { return avoided; }

    // What SCALE=auto comes to, for telling whether lengths on the map and on the ground go together.
    void setAutoScale(double scale);

    // What is wrong with the settings; empty if nothing is.
    QString problem() const { return complaint->text(); }

  private:
    void choose(const fm_pattern_info *pattern, const QString &preset);
    void commit(const QString &name, const QString &text);
    void rebuild();
    void addRow(const fm_option &option, QWidget *editor);
    void addOption(const fm_option &option);
    void addPresets();
    void addObstacles();
    void refresh();

    QString scaleTip;
    std::function<void()> changed;
    Decorator decorate;
    double autoScale = 10000;
    Settings current;
    QList<Obstacle> avoided;

    QComboBox *patterns = new QComboBox, *presetChoice = nullptr;
    QLabel *complaint = new QLabel;
    QFormLayout *rows = new QFormLayout(this);
    QgsColorButton *color = nullptr;
    std::vector<std::pair<const fm_option *, Editor>> editors;
};

} // namespace fractmap::shim

#endif
