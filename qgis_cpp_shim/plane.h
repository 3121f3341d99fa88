// SPDX-License-Identifier: GPL-2.0-or-later
// The coordinates that the core works in, and how the features of QGIS layers get there.
#ifndef FRACTMAP_QGIS_PLANE_H
#define FRACTMAP_QGIS_PLANE_H

#include "snapshot.h"

namespace fractmap::shim
{

struct Plane {
    QgsCoordinateReferenceSystem crs;
    QTransform placing; // scales and turns the CRS's coordinates
    QgsCoordinateTransformContext transforms;

    // Vertices that the projection cannot reach are dropped, as QGIS drops them when it draws.
    QgsGeometry receive(QgsGeometry geometry, const QgsCoordinateTransform &transform) const;

    // Hands the core the features that meet `box`. With a look, they are those that are drawn, at their
    // width.
    void deliver(const Snapshots &layers, fm_box box, fm_surroundings *into,
                 const std::function<bool()> &cancelled, const Snapshot::Look *look = nullptr) const;
};

// Gives a host that can be cancelled its `structure`. `layers` holds the source layer under the empty name,
// and may hold those of FAULTS and GUIDES. Where it does not, they are opened from `values` when they are
// needed.
void provideStructure(Pattern::Host &host, const Plane &plane, QMap<QString, Snapshots> layers,
                      const Values &values);

void addSurrounding(const QgsGeometry &geometry, fm_surroundings *into,
                    const fm_reprojection *reprojection = nullptr);

} // namespace fractmap::shim

#endif
