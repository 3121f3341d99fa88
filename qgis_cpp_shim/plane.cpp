// SPDX-License-Identifier: GPL-2.0-or-later
#include "plane.h"

namespace fractmap::shim
{
namespace
{

QgsRectangle toRectangle(fm_box box)
{
    return QgsRectangle(box.x0, box.y0, box.x1, box.y1);
}

bool isNeeded(const QgsCoordinateTransform &transform)
{
    return transform.isValid() && !transform.isShortCircuited();
}

void transformEachVertex(QgsAbstractGeometry &geometry, const QgsCoordinateTransform &transform)
{
    geometry.transformVertices([&](const QgsPoint &point) {
        try {
            const QgsPointXY moved = transform.transform(point.x(), point.y());
            return QgsPoint(moved.x(), moved.y());
        } catch (const QgsCsException &) {
            return QgsPoint(INFINITY, INFINITY);
        }
    });
}

// `box` in the CRS that `transform` starts from; everything where that cannot be told.
fm_box boxBefore(const QgsCoordinateTransform &transform, fm_box box)
{
    if (!isNeeded(transform) || !std::isfinite(box.x1 - box.x0))
        return box;
    try {
        const QgsRectangle before =
            transform.transformBoundingBox(toRectangle(box), Qgis::TransformDirection::Reverse);
        return fm_box_grow(toBox(before), 0.02 * (before.width() + before.height()));
    } catch (const QgsCsException &) {
        return fm_box_everything();
    }
}

// The way from an obstacle layer's CRS into a plane.
struct Way {
    const QgsCoordinateTransform &transform;
    const QTransform &placing;

    static void follow(void *user, fm_point *points, size_t count) noexcept
    {
        const Way &way = *static_cast<const Way *>(user);
        for (fm_point *point = points; point < points + count; point++) {
            try {
                const QPointF moved =
                    way.placing.map(way.transform.transform(point->x, point->y).toQPointF());
                *point = std::isfinite(moved.x() + moved.y()) ? fm_xy(moved.x(), moved.y())
                                                              : fm_xy(INFINITY, INFINITY);
            } catch (...) {
                *point = fm_xy(INFINITY, INFINITY);
            }
        }
    }
};

} // namespace

bool Snapshot::has(const QgsFeature &feature)
{
    const std::lock_guard lock(reading);
    QgsFeature own;
    return features.getFeatures(QgsFeatureRequest(feature.id()).setNoAttributes()).nextFeature(own) &&
           own.geometry().equals(feature.geometry());
}

QgsGeometry Plane::receive(QgsGeometry geometry, const QgsCoordinateTransform &transform) const
{
    if (isNeeded(transform) && !geometry.isNull()) {
        geometry.convertToStraightSegment();
        const QgsGeometry original = geometry;
        try {
            geometry.transform(transform);
        } catch (const QgsCsException &) {
            geometry = original;
            transformEachVertex(*geometry.get(), transform);
        }
        geometry.filterVertices([](const QgsPoint &point) { return std::isfinite(point.x() + point.y()); });
    }
    if (!placing.isIdentity())
        geometry.transform(placing);
    return geometry;
}

void Plane::deliver(const Snapshots &obstacles, fm_box box, fm_surroundings *into,
                    const std::function<bool()> &cancelled) const
{
    if (std::isfinite(box.x1 - box.x0))
        box = toBox(placing.inverted().mapRect(toRectangle(box).toRectF()));
    for (const auto &layer : obstacles) {
        const std::lock_guard lock(layer->reading);
        const QgsCoordinateTransform transform(layer->crs, crs, transforms);
        Way way = {transform, placing};
        const fm_reprojection reprojection = {sizeof reprojection, &way, Way::follow,
                                              metresPerUnit(layer->crs)};
        QgsFeatureIterator features = layer->features.getFeatures(requestFor(boxBefore(transform, box)));
        for (QgsFeature feature; features.nextFeature(feature);) {
            if (cancelled())
                throw Cancelled();
            if (isNeeded(transform))
                addSurrounding(feature.geometry(), into, &reprojection);
            else if (const QgsGeometry placed = receive(feature.geometry(), {});
                     placed.boundingBox().isFinite())
                addSurrounding(placed, into);
        }
        if (!features.isValid())
            fail("the obstacle layer '" + layer->name + "' cannot be read");
    }
}

QgsFeatureRequest requestFor(fm_box box)
{
    QgsFeatureRequest request;
    if (std::isfinite(box.x1 - box.x0))
        request.setFilterRect(toRectangle(box));
    return request.setNoAttributes();
}

void addSurrounding(const QgsGeometry &geometry, fm_surroundings *into, const fm_reprojection *reprojection)
{
    const QByteArray wkb = toWkb(geometry);
    // What the projection cannot reach is far from the polygons.
    bool reached;
    if (!geometry.isEmpty())
        call(fm_surroundings_add_reprojected, into, wkb.constData(), static_cast<size_t>(wkb.size()),
             reprojection, &reached);
}

} // namespace fractmap::shim
