// SPDX-License-Identifier: GPL-2.0-or-later
#include "fill/drawing.h"

namespace fractmap::shim
{
namespace
{

// Marks cannot be told apart beyond this many to a square mm. A feature may always have a few.
constexpr double MOST_SYMBOLS = 25, MOST_LINES = 6, FEW_MARKS = 16;

double roundTo(double number, int digits)
{
    const double step = pow(10, floor(log10(number)) + 1 - digits);
    // The excess keeps a scale such as 12450 from falling either way by its last bit.
    return round(number / step + 1e-4) * step;
}

// A layout draws its map in a whole number of pixels, which changes the scale a little with the resolution.
// This factor undoes that, by the scale that the map item states.
double pixelRoundingOf(const QgsRenderContext &context)
{
    const double ratio =
        context.expressionContext().variable("map_scale").toDouble() / context.rendererScale();
    return fabs(ratio - 1) < 0.02 ? ratio : 1;
}

// The map's scale, rounded: the least difference, as between two views, would move every mark.
double scaleOf(const QgsRenderContext &context, double metresPerMapUnit)
{
    const double scale = context.mapToPixel().mapUnitsPerPixel() * metresPerMapUnit *
                         context.convertToPainterUnits(1000, api::MILLIMETRES) * pixelRoundingOf(context);
    return fabs(roundTo(scale, 2) / scale - 1) < 0.005 ? roundTo(scale, 2) : roundTo(scale, 3);
}

QgsCoordinateReferenceSystem mapCrsOf(const QgsRenderContext &context)
{
    const QgsCoordinateTransform transform = context.coordinateTransform();
    return transform.isValid() ? transform.destinationCrs() : context.distanceArea().sourceCrs();
}

} // namespace

QPainterPath pathOnPainter(const QgsGeometry &geometry, const QgsRenderContext &context)
{
    const Plane painter = {{}, context.mapToPixel().transform(), {}};
    const QgsGeometry placed = painter.receive(geometry, context.coordinateTransform());
    return placed.isNull() ? QPainterPath() : placed.constGet()->asQPainterPath();
}

bool isTooDense(const fm_estimate &estimate, double area, const QgsRenderContext &context)
{
    const double needed = estimate.symbols / MOST_SYMBOLS + (estimate.marks - estimate.symbols) / MOST_LINES;
    return estimate.marks > FEW_MARKS && needed > area / pow(context.scaleFactor(), 2);
}

void chooseGeometry(Settings &settings, bool points)
{
    settings.chooseGeometry({points ? "points" : "shapes", "lines"});
}

Drawing::Drawing(Settings settings, const MarkerSymbols &symbols, Surroundings layers,
                 QgsRenderContext &context, std::shared_ptr<PatternCache> from)
    : around(std::move(layers)), cache(std::move(from))
{
    const bool follows = settings.scale() == 0, ownProjection = settings.values.contains("MAP_CRS");
    const bool onPage = follows && !ownProjection;
    const double mapScale = scaleOf(context, metresPerUnit(mapCrsOf(context)));
    if (follows)
        settings.values["SCALE"] = numberText(mapScale);
    markers = prepareMarkers(symbols, settings, context);
    marks.emplace(lookAt(context, onPage), api::wantsVectors(context), &markers);
    if (around.asDrawn) {
        const View &view = marks->view;
        const double zoom = view.reproject.isValid() ? view.zoomAt(context.extent().center()) : 0;
        // The obstacles' symbols keep to their own layers' reference scales.
        const double scale = zoom > 0 ? roundTo(1000 * context.scaleFactor() / zoom, 2)
                                      : mapScale * 1000 * context.scaleFactor() /
                                            context.convertToPainterUnits(1000, api::MILLIMETRES);
        look.emplace(Snapshot::Look{context, scale});
    }
    // A symbol is the same figure everywhere only if no projection comes between the plane and the page. A
    // marker has no shape that could be projected.
    chooseGeometry(settings,
                   onPage || !markers.empty() ||
                       !(ownProjection || plane.crs.isGeographic() || marks->view.reproject.isValid()));
    takePattern(settings, onPage ? QgsCoordinateReferenceSystem() : plane.crs, context);
}

// Sets up the plane and the window.
View Drawing::lookAt(const QgsRenderContext &context, bool onPage)
{
    const QgsCoordinateTransform transform = context.coordinateTransform();
    const QgsMapToPixel &toPixels = context.mapToPixel();
    View view = {{}, toPixels.transform(), 1, QRectF(0, 0, toPixels.mapWidth(), toPixels.mapHeight())};
    plane = {mapCrsOf(context), {}, context.transformContext()};
    if (onPage) {
        const double unit = metresPerUnit(plane.crs);
        plane.placing.scale(unit, unit).rotate(-toPixels.mapRotation());
        toPlane = transform;
        view.toPainter.rotate(toPixels.mapRotation()).scale(1 / unit, 1 / unit);
    } else if (transform.isValid() && !transform.isShortCircuited()) {
        plane.crs = transform.sourceCrs();
        view.reproject = transform;
    }
    view.metre = onPage ? 1 : 1 / metresPerUnit(plane.crs);
    const QRectF margin = view.visible.adjusted(-2, -2, 2, 2);
    window = toBox(view.reproject.isValid() ? context.extent() : view.toPainter.inverted().mapRect(margin));
    return view;
}

// All that the pattern depends on. It is empty if some of that can change unseen.
QString Drawing::keyOf(const Settings &settings, const QgsCoordinateReferenceSystem &crs) const
{
    // An obstacle's style can depend on anything, such as the page of an atlas. A raster must not stay
    // open, since a fill may outlive GDAL's drivers.
    if (look || !settings.namesOfType(FM_SOURCE).isEmpty())
        return "";
    QStringList states;
    Settings(settings).changePaths([&](const QString &path) { return (states << stateOfFile(path)).last(); });
    for (const Snapshots *layers : {&around.obstacles, &around.ownLayer})
        for (const auto &layer : *layers)
            states << layer->version;
    if (states.contains(""))
        return "";
    if (!states.isEmpty())
        states << plane.crs.toWkt(api::WKT) << numberText(plane.placing.m11())
               << numberText(plane.placing.m12()) << plane.transforms.coordinateOperations().values();
    for (const QByteArray &shape : settings.shapes)
        states << shape.toBase64();
    return (states << settings.pattern->name << crs.toWkt(api::WKT) << settings.values.keys()
                   << settings.values.values())
        .join('\n');
}

void Drawing::takePattern(const Settings &settings, const QgsCoordinateReferenceSystem &crs,
                          const QgsRenderContext &context)
{
    Pattern::Host host;
    host.warn = [](const QString &message) {
        QgsMessageLog::logMessage(message, LOG_TAG, Qgis::Info, false);
    };
    host.cancelled = [&context] { return context.renderingStopped(); };
    if (!around.obstacles.empty())
        host.surroundings = [this, cancelled = host.cancelled](fm_box &box, fm_surroundings *into) {
            // Each delivery replaces the last, so one has to serve the whole view and some panning.
            delivered = fm_box_union(fm_box_union(box, window), delivered);
            box = fm_box_grow(delivered,
                              std::max(delivered.x1 - delivered.x0, delivered.y1 - delivered.y0) / 4);
            plane.deliver(around.obstacles, box, into, cancelled, look ? &*look : nullptr);
        };
    provideStructure(host, plane, {{"", around.ownLayer}}, settings.values);
    key = keyOf(settings, crs);
    if (!key.isEmpty()) {
        const std::lock_guard lock(cache->mutex);
        if (cache->key == key)
            pattern = std::move(cache->pattern);
    }
    if (pattern)
        pattern->host = host;
    else
        pattern = std::make_unique<Pattern>(settings, crs, host,
                                            Pattern::Placing{plane.crs, plane.placing.inverted()});
}

Drawing::~Drawing()
{
    pattern->summarize();
    if (key.isEmpty())
        return;
    pattern->host = {};
    const std::lock_guard lock(cache->mutex);
    cache->key = key;
    cache->pattern = std::move(pattern);
}

bool Drawing::draw(const QgsFeature &feature, const QVariantList &fieldValues, QgsRenderContext &context,
                   const Ink &ink)
{
    const QgsGeometry placed = plane.receive(feature.geometry(), toPlane);
    const QgsRectangle bounds = placed.boundingBox();
    const fm_box seen = fm_box_common(toBox(bounds), window);
    if (placed.isEmpty() || fm_box_is_empty(seen))
        return true;
    pattern->setFeature(placed, fieldValues, feature.id());
    const View &view = marks->view;
    const double zoom = view.zoomAt({fm_box_centre(seen).x, fm_box_centre(seen).y});
    const fm_estimate estimate = pattern->estimate();
    if (isTooDense(estimate, placed.area() * pow(zoom / view.metre, 2), context))
        return false;
    // A symbol's point, or a wide line's middle, may lie outside the view.
    const double reach = estimate.reach * view.metre;
    const bool points = pattern->info().kind == FM_POINTS || pattern->info().mixed;
    const fm_box wanted = points || std::isfinite(reach) ? fm_box_grow(window, reach) : window;
    // The core keeps a polygon that it draws whole only if that is read through a window.
    pattern->begin(std::isfinite(reach) && fm_box_covers(wanted, toBox(bounds)) ? nullptr : &wanted,
                   !key.isEmpty());
    // An atlas may clip the features. Cutting the polygon instead would lay the pattern out anew.
    if (!clip && !context.featureClipGeometry().isEmpty())
        clip = pathOnPainter(context.featureClipGeometry(), context);
    for (auto &marker : markers)
        marker.second.setFeature(feature);
    marks->paint(*pattern, bounds, *context.painter(), ink, clip ? &*clip : nullptr);
    return true;
}

} // namespace fractmap::shim
