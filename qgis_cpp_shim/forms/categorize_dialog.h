// SPDX-License-Identifier: GPL-2.0-or-later
// The "Categorize by Pattern" dialog.
#ifndef FRACTMAP_QGIS_FORMS_CATEGORIZE_DIALOG_H
#define FRACTMAP_QGIS_FORMS_CATEGORIZE_DIALOG_H

#include "styles/classes.h"

namespace fractmap::shim
{

class CategorizeDialog final : public QDialog
{
  public:
    explicit CategorizeDialog(QgisInterface &qgis);
    void accept() override;

  private:
    void arrange();
    void chooseLayer();
    void classify();
    void listClasses();
    void choosePreset(int row, const QString &name);
    QgsVectorLayer *layer() const { return qobject_cast<QgsVectorLayer *>(layers->currentLayer()); }
    Subject subject() const { return static_cast<Subject>(subjects->currentIndex()); }
    QString classField() const;

    QgsMapLayerComboBox *layers = new QgsMapLayerComboBox;
    QgsFieldComboBox *textFields = new QgsFieldComboBox, *classFields = new QgsFieldComboBox;
    QComboBox *subjects = new QComboBox;
    QFormLayout *rows = new QFormLayout;
    QTreeWidget *list = new QTreeWidget;
    QLabel *note = new QLabel;
    QDialogButtonBox *buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);

    Interpreter interpreter;
    QList<Class> classes;
    Fill shared;
    // The options that only one subject has, and their editors.
    Values bySubject[2];
    QList<QWidget *> editorsBySubject[2];
};

} // namespace fractmap::shim

#endif
