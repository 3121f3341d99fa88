// SPDX-License-Identifier: GPL-2.0-or-later
// The "Densify Terrain" dialog, which shows the result beside plain interpolation before it is added.
#ifndef FRACTMAP_QGIS_FORMS_TERRAIN_DIALOG_H
#define FRACTMAP_QGIS_FORMS_TERRAIN_DIALOG_H

#include "forms/layer_dialog.h"

namespace fractmap::shim
{

class TerrainDialog final : public LayerDialog
{
  public:
    explicit TerrainDialog(QgisInterface &qgis);
    ~TerrainDialog() override;
    void accept() override;

  private:
    void arrange();
    void chooseLayer() override;
    void preview();
    QgsRasterLayer *dem() const { return qobject_cast<QgsRasterLayer *>(layers->currentLayer()); }
    std::unique_ptr<QgsRasterLayer> densify(const QString &path) const;

    // QGIS deletes every canvas as it quits.
    QPointer<QgsMapCanvas> before = new QgsMapCanvas, after = new QgsMapCanvas;
    QgsFileWidget *file = makeFileBox("output", QObject::tr("Virtual rasters (*.vrt)"));

    Values values = {{"METHOD", "eroded"}};
    QTemporaryDir drafts;
    int draftCount = 0;
    std::unique_ptr<QgsRasterLayer> plain, dense;
    double shownPixel = 0;
};

} // namespace fractmap::shim

#endif
