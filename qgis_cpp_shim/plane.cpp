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

void Plane::deliver(const Snapshots &layers, fm_box box, fm_surroundings *into,
                    const std::function<bool()> &cancelled, const Snapshot::Look *look) const
{
    if (std::isfinite(box.x1 - box.x0))
        box = toBox(placing.inverted().mapRect(toRectangle(box).toRectF()));
    for (const auto &layer : layers) {
        const QgsCoordinateTransform transform(layer->crs, crs, transforms);
        Way way = {transform, placing};
        const fm_reprojection reprojection = {sizeof reprojection, &way, Way::follow,
                                              metresPerUnit(layer->crs)};
        const fm_box wanted = boxBefore(transform, box);
        const auto shapes = layer->read(wanted, look, cancelled);
        for (const Snapshot::Shape &shape : shapes->all) {
            if (cancelled())
                throw Cancelled();
            if (!fm_box_meets(shape.box, wanted))
                continue;
            fm_surroundings_set_bleed(into, shape.bleed);
            if (isNeeded(transform))
                addSurrounding(shape.geometry, into, &reprojection);
            else if (std::isfinite(shape.box.x1 - shape.box.x0 + shape.box.y1 - shape.box.y0))
                addSurrounding(receive(shape.geometry, {}), into);
        }
    }
}

void provideStructure(Pattern::Host &host, const Plane &plane, QMap<QString, Snapshots> layers,
                      const Values &values)
{
    host.structure = [plane, layers = std::move(layers), values, cancelled = host.cancelled](
                         const char *option, fm_box &box, fm_surroundings *into) mutable {
        if (option && !layers.contains(option))
            layers[option] = openLayers(values.value(option), option);
        plane.deliver(layers.value(option), box, into, cancelled);
    };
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
