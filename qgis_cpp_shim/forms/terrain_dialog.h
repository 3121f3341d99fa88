// SPDX-License-Identifier: GPL-2.0-or-later
// The "Densify Terrain" dialog, which shows the result beside plain interpolation before it is added.
#ifndef FRACTMAP_QGIS_FORMS_TERRAIN_DIALOG_H
#define FRACTMAP_QGIS_FORMS_TERRAIN_DIALOG_H

#include "settings.h"

namespace fractmap::shim
{

class TerrainDialog final : public QDialog
{
  public:
    explicit TerrainDialog(QgisInterface &qgis);
    ~TerrainDialog() override;
    void accept() override;

  private:
    void keyPressEvent(QKeyEvent *event) override;
    void arrange();
    void chooseLayer();
    void preview();
    QgsRasterLayer *dem() const { return qobject_cast<QgsRasterLayer *>(layers->currentLayer()); }
    std::unique_ptr<QgsRasterLayer> densify(const QString &path) const;

    QgisInterface &host;
    QgsMapLayerComboBox *layers = new QgsMapLayerComboBox;
    // QGIS deletes every canvas as it quits.
    QPointer<QgsMapCanvas> before = new QgsMapCanvas, after = new QgsMapCanvas;
    QLabel *note = new QLabel;
    QgsFileWidget *file = new QgsFileWidget;
    QDialogButtonBox *buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);

    Values values = {{"METHOD", "eroded"}};
    QTemporaryDir drafts;
    int draftCount = 0;
    std::unique_ptr<QgsRasterLayer> plain, dense;
    double shownPixel = 0;
};

} // namespace fractmap::shim

#endif
