// SPDX-License-Identifier: GPL-2.0-or-later
#include "fill/swatch.h"

#include "fill/drawing.h"

namespace fractmap::shim
{
namespace
{

// The scale of a swatch that belongs to no map.
constexpr double SWATCH_SCALE = 10000;

// The larger area reaches this far beyond the patch, in metres on the map that the pattern is laid out for.
constexpr double MARGIN = 0.008;

// Ink is measured on a picture with this many pixels along its longer side, at this many places each way.
constexpr int PROBE_PIXELS = 128, PLACES = 7;

// A larger area with more marks than this would take too long for an icon.
constexpr double MOST_PROBED = 5000;

// A patch is fair if it has this many marks, or if its ink is within this factor of the larger area's.
constexpr double MANY_MARKS = 48, FAIR = 1.6;

// A swatch has no attributes, no CRS and no place on a raster, and is too small for a whole polygon's
// symbols.
Settings forSwatch(Settings settings, double scale)
{
    // The fields within a list of symbols stay, and are all 1.
    for (const QString &name : settings.values.keys())
        if (const QString &text = settings.values[name];
            name == "SYMBOLS" ? text.startsWith('@') : text.contains('@'))
            settings.values.remove(name);
    if (!settings.namesOfType(FM_GROUPS).isEmpty())
        settings.values.insert({{"SYMBOLS", settings.values.value("SYMBOLS", "dot")},
                                {"SIZE", settings.values.value("SIZE", "0.5mm")}});
    for (const QString &name : settings.namesOfType(FM_SOURCE) + settings.namesOfType(FM_GROUPS) +
                                   QStringList{"DOT_VALUE", "MAP_CRS", "FOLLOW", "FAULTS", "GUIDES"})
        settings.values.remove(name);
    if (settings.find("COUNT") && settings.find("SPACING")) {
        settings.values.remove("COUNT");
        settings.values["KEEP_ONE"] = "YES";
    }
    if (!settings.values.value("ANGLE").compare("auto", Qt::CaseInsensitive))
        settings.values.remove("ANGLE");
    settings.values["SCALE"] = numberText(scale);
    chooseGeometry(settings, true);
    return settings;
}

// A pattern with its markers.
struct Sample {
    Sample(Settings settings, const MarkerSymbols &symbols, const QgsRenderContext &context)
        : markers(prepareMarkers(symbols, settings, context)), pattern(settings, {})
    {
    }

    Markers markers;
    Pattern pattern;
};

void paint(Sample &sample, const QgsGeometry &ground, const View &view, QPainter &painter, const Ink &ink,
           const QPainterPath *clip = nullptr)
{
    Pattern &pattern = sample.pattern;
    // Through a window, so that the core keeps a polygon that it draws whole.
    const fm_box everything = {-INFINITY, -INFINITY, INFINITY, INFINITY};
    pattern.setFeature(ground, QVector<QVariant>(pattern.fields().size(), 1).toList());
    pattern.begin(&everything);
    MarkPainter(view, true, &sample.markers).paint(pattern, ground.boundingBox(), painter, ink, clip);
}

// A small picture of the marks of a polygon that lies within `frame`, to measure their ink.
class Probe
{
  public:
    Probe(Sample &sample, const QgsGeometry &ground, const QRectF &frame)
    {
        const double zoom = PROBE_PIXELS / std::max(frame.width(), frame.height());
        toPixels.scale(zoom, zoom).translate(-frame.left(), -frame.top());
        picture.fill(0);
        QPainter painter(&picture);
        painter.setRenderHint(QPainter::Antialiasing);
        paint(sample, ground, {{}, toPixels, 1, picture.rect()}, painter, {QColor(Qt::black)});
    }

    double meanInk(const QRectF &ground) const
    {
        const QRect pixels = toPixels.mapRect(ground).toRect() & picture.rect();
        double sum = 0;
        for (int y = pixels.top(); y <= pixels.bottom(); y++)
            sum = std::accumulate(picture.scanLine(y) + pixels.left(),
                                  picture.scanLine(y) + pixels.right() + 1, sum);
        return sum / std::max(1, pixels.width() * pixels.height());
    }

  private:
    QTransform toPixels;
    QImage picture{PROBE_PIXELS, PROBE_PIXELS, QImage::Format_Alpha8};
};

// How far to move `box`, by at most `reach` each way, for its ink to be nearest to `typical`.
QPointF findTypicalShift(const Probe &probe, const QRectF &box, double reach, double typical)
{
    QPointF best;
    double least = INFINITY;
    for (int place = 0; place < PLACES * PLACES; place++) {
        const int column = place % PLACES, row = place / PLACES;
        const QPointF shift = reach * (QPointF(column, row) * 2 / (PLACES - 1) - QPointF(1, 1));
        if (const double miss = fabs(probe.meanInk(box.translated(shift)) - typical); miss < least) {
            least = miss;
            best = shift;
        }
    }
    return best;
}

} // namespace

void drawSwatch(const Settings &settings, const MarkerSymbols &symbols, const QgsGeometry &patch,
                QgsRenderContext &context, const Ink &ink)
{
    const bool onMap = context.rendererScale() > 1;
    const double scale = settings.scale() > 0 ? settings.scale()
                         : onMap              ? context.rendererScale()
                                              : SWATCH_SCALE;
    const double zoom =
        context.convertToPainterUnits(1000, api::MILLIMETRES) / (onMap ? context.rendererScale() : scale);
    const QRectF visible = patch.boundingBox().toRectF();
    View view = {{}, QTransform(zoom, 0, 0, -zoom, visible.left(), visible.bottom()), 1, visible};
    QgsGeometry ground = patch;
    ground.transform(view.toPainter.inverted());
    const double margin = MARGIN * scale;
    const QRectF box = ground.boundingBox().toRectF(), frame = box.adjusted(-margin, -margin, margin, margin);
    const QgsGeometry area = QgsGeometry::fromRect(frame);

    Sample sample(forSwatch(settings, scale), symbols, context);
    Pattern &pattern = sample.pattern;
    const auto marksIn = [&](const QgsGeometry &polygon) {
        pattern.setFeature(polygon, QVector<QVariant>(pattern.fields().size(), 1).toList());
        const fm_estimate estimate = pattern.estimate();
        if (isTooDense(estimate, polygon.area() * zoom * zoom, context))
            throw Failure("the pattern is too fine to show");
        return estimate.marks;
    };
    if (marksIn(ground) >= MANY_MARKS || marksIn(area) > MOST_PROBED)
        return paint(sample, ground, view, *context.painter(), ink);
    const Probe wide(sample, area, frame);
    const double typical = wide.meanInk(frame);
    const double own = Probe(sample, ground, frame).meanInk(box) * box.width() * box.height() / ground.area();
    if (own >= typical / FAIR && own <= typical * FAIR)
        return paint(sample, ground, view, *context.painter(), ink);
    const QPointF shift = findTypicalShift(wide, box, 0.75 * margin, typical);
    const QPainterPath clip = patch.constGet()->asQPainterPath();
    view.toPainter.translate(-shift.x(), -shift.y());
    paint(sample, area, view, *context.painter(), ink, &clip);
}

} // namespace fractmap::shim
