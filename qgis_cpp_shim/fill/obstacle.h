// SPDX-License-Identifier: GPL-2.0-or-later
// An obstacle layer of a fill. QGIS draws on other threads, where layers must not be touched, so a fill
// reads a snapshot that is taken in the main thread as each rendering is set up.
#ifndef FRACTMAP_QGIS_FILL_OBSTACLE_H
#define FRACTMAP_QGIS_FILL_OBSTACLE_H

#include "plane.h"

namespace fractmap::shim
{

class Obstacle
{
  public:
    // The name finds the layer when a style is loaded into another project.
    Obstacle(QString layerId, QString layerName) : id(std::move(layerId)), name(std::move(layerName)) {}

    // NULL if the project has no such layer.
    QgsVectorLayer *findIn(const QgsProject &project) const;

    // The layer's name as it is now, which is the one to save.
    QString currentName() const;

    // Takes a new snapshot, if called in the project's thread.
    void refresh(const QgsProject &project, bool withStyle = false);

    // The same for a layer that need be in no project. Call it in the layer's thread.
    void bind(QgsVectorLayer &layer, bool withStyle = false);

    bool isBound() const { return !latest.expired(); }

    // Throws if the layer is missing.
    std::shared_ptr<Snapshot> snapshot() const;

    QString id, name;

  private:
    // The layer that was last found. If that was by name, this follows it through a renaming.
    QPointer<QgsVectorLayer> known;
    // The layer owns this, so that no snapshot outlives it.
    std::weak_ptr<std::shared_ptr<Snapshot>> latest;
};

} // namespace fractmap::shim

#endif
