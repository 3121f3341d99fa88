// SPDX-License-Identifier: GPL-2.0-or-later
// The "Add pattern layer" dialog.
#ifndef FRACTMAP_QGIS_FORMS_ADD_DIALOG_H
#define FRACTMAP_QGIS_FORMS_ADD_DIALOG_H

#include "forms/form.h"
#include "forms/layer_dialog.h"
#include "recipe.h"

namespace fractmap::shim
{

// Its preview is a Fractmap fill at a fixed scale, which draws the same marks as the recipe will.
class AddDialog final : public LayerDialog
{
  public:
    explicit AddDialog(QgisInterface &qgis);
    ~AddDialog() override;
    void accept() override;

  private:
    void arrange();
    void chooseLayer() override;
    void chooseField();
    void chooseFeatures();
    void preview();
    QgsFeatureRequest chosenFeatures() const;
    QString where() const;
    Recipe recipe() const;
    void add(const QString &path);

    QgsFieldComboBox *fields = new QgsFieldComboBox;
    QComboBox *classes = new QComboBox;
    Form *form;
    QPointer<QgsMapCanvas> canvas = new QgsMapCanvas; // QGIS deletes every canvas as it quits
    QgsFileWidget *file = makeFileBox("recipe", QObject::tr("Fractmap recipes (*.fractmap)"));

    std::unique_ptr<QgsVectorLayer> shown; // a copy of the source layer, with the fill
    double suggestedScale = 0, shownScale = 0;
    QString suggestedPath;
};

} // namespace fractmap::shim

#endif
