// SPDX-License-Identifier: GPL-2.0-or-later
// The "Categorize by Pattern" dialog.
#ifndef FRACTMAP_QGIS_FORMS_CATEGORIZE_DIALOG_H
#define FRACTMAP_QGIS_FORMS_CATEGORIZE_DIALOG_H

#include "forms/layer_dialog.h"
#include "styles/classes.h"

namespace fractmap::shim
{

class CategorizeDialog final : public LayerDialog
{
  public:
    explicit CategorizeDialog(QgisInterface &qgis);
    void accept() override;

  private:
    void arrange();
    void chooseLayer() override;
    void findClasses();
    void listClasses();
    void choosePreset(int row, const QString &name);
    QgsVectorLayer *layer() const { return qobject_cast<QgsVectorLayer *>(layers->currentLayer()); }
    Subject subject() const { return static_cast<Subject>(subjects->currentIndex()); }
    QString classField() const;

    QgsFieldComboBox *textFields = new QgsFieldComboBox, *classFields = new QgsFieldComboBox;
    QComboBox *subjects = new QComboBox;
    QFormLayout *rows = new QFormLayout;
    QTreeWidget *list = new QTreeWidget;

    Interpreter interpreter;
    Classification found;
    Fill shared;
    // The options that only one subject has, and their editors.
    Values bySubject[2];
    QList<QWidget *> editorsBySubject[2];
};

} // namespace fractmap::shim

#endif
