// SPDX-License-Identifier: GPL-2.0-or-later
// The coordinates that the core works in, and how the features of QGIS layers get there.
#ifndef FRACTMAP_QGIS_PLANE_H
#define FRACTMAP_QGIS_PLANE_H

#include "pattern.h"

namespace fractmap::shim
{

// A layer's features, edits included, as they were when this was made in the layer's own thread.
struct Snapshot {
    explicit Snapshot(QgsVectorLayer &layer)
        : features(&layer), crs(layer.crs()), id(layer.id()), name(layer.name())
    {
    }

    // Whether the layer has this feature, with this very geometry.
    bool has(const QgsFeature &feature);

    std::mutex reading;
    QgsVectorLayerFeatureSource features;
    QgsCoordinateReferenceSystem crs;
    QString id, name;
    QString version; // differs whenever the features may differ; empty if that cannot be told
};

using Snapshots = std::vector<std::shared_ptr<Snapshot>>;

struct Plane {
    QgsCoordinateReferenceSystem crs;
    QTransform placing; // scales and turns the CRS's coordinates
    QgsCoordinateTransformContext transforms;

    // Vertices that the projection cannot reach are dropped, as QGIS drops them when it draws.
    QgsGeometry receive(QgsGeometry geometry, const QgsCoordinateTransform &transform) const;

    // Hands the core the obstacles that meet `box`.
    void deliver(const Snapshots &obstacles, fm_box box, fm_surroundings *into,
                 const std::function<bool()> &cancelled) const;
};

// A request for the geometries that meet `box`, which may be infinite.
QgsFeatureRequest requestFor(fm_box box);

void addSurrounding(const QgsGeometry &geometry, fm_surroundings *into,
                    const fm_reprojection *reprojection = nullptr);

} // namespace fractmap::shim

#endif
