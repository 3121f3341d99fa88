// SPDX-License-Identifier: GPL-2.0-or-later
// What the plugin's dialogs share: the choice of a layer to work on, a note to the user, and the buttons.
#ifndef FRACTMAP_QGIS_FORMS_LAYER_DIALOG_H
#define FRACTMAP_QGIS_FORMS_LAYER_DIALOG_H

#include "settings.h"

namespace fractmap::shim
{

class LayerDialog : public QDialog
{
  protected:
    // It offers the layers of that kind, and starts with the active one if that is among them.
    LayerDialog(QgisInterface &qgis, const char *name, const QString &title, api::LayerFilter kind);

    // It is called once the dialog is on the screen, and again whenever the user picks another layer.
    virtual void chooseLayer() = 0;

    // Asks the user before a file is replaced.
    bool mayWrite(const QString &path);

    // A box for the name of a file that the dialog will write.
    static QgsFileWidget *makeFileBox(const char *name, const QString &filter);
    static QWidget *makeScrolling(QWidget *form);

    QgisInterface &host;
    QgsMapLayerComboBox *layers = new QgsMapLayerComboBox;
    QLabel *note = new QLabel;
    QDialogButtonBox *buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);

  private:
    void keyPressEvent(QKeyEvent *event) override;
};

} // namespace fractmap::shim

#endif
