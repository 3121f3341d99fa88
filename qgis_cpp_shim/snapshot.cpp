// SPDX-License-Identifier: GPL-2.0-or-later
#include "snapshot.h"

#include "ogr_driver/obstacles.h"

namespace fractmap::shim
{
namespace
{

// A larger result is not kept.
constexpr size_t MOST_KEPT_FEATURES = 500000;

// In the painter's units. QGIS's own estimate knows no data-defined width.
double bleedOf(const QgsSymbolLayer &layer, const QgsRenderContext &context)
{
    const double bleed = layer.estimateMaxBleed(context);
    const auto *line = dynamic_cast<const QgsLineSymbolLayer *>(&layer);
    if (!line)
        return bleed;
    const double width = layer.dataDefinedProperties().valueAsDouble(
        static_cast<int>(api::STROKE_WIDTH), context.expressionContext(), line->width());
    const auto onPainter = [&](double length) {
        return context.convertToPainterUnits(length, line->widthUnit(), line->widthMapUnitScale());
    };
    return bleed + (onPainter(width) - onPainter(line->width())) / 2;
}

double bleedOf(QgsSymbol &symbol, const QgsFeature &feature, QgsRenderContext &context)
{
    if (const auto *marker = dynamic_cast<const QgsMarkerSymbol *>(&symbol)) {
        const QRectF box = marker->bounds({}, context, feature);
        return std::max({-box.left(), box.right(), -box.top(), box.bottom()});
    }
    double bleed = 0;
    for (const QgsSymbolLayer *layer : symbol.symbolLayers())
        bleed = std::max(bleed, layer->enabled() ? bleedOf(*layer, context) : 0);
    return bleed;
}

} // namespace

Snapshot::Snapshot(QgsVectorLayer &layer, bool withStyle)
    : crs(layer.crs()), id(layer.id()), name(layer.name()), features(&layer)
{
    if (!withStyle || !layer.renderer())
        return;
    renderer.reset(layer.renderer()->clone());
    layerScope.reset(QgsExpressionContextUtils::layerScope(&layer));
    if (layer.hasScaleBasedVisibility()) {
        smallestScale = layer.minimumScale();
        largestScale = layer.maximumScale();
    }
}

void Snapshot::succeed(const Snapshot &earlier)
{
    const std::lock_guard lock(earlier.keeping);
    if (!version.isEmpty() && version == earlier.version)
        plain = earlier.plain;
}

bool Snapshot::has(const QgsFeature &feature)
{
    const std::lock_guard lock(reading);
    QgsFeature own;
    return features.getFeatures(QgsFeatureRequest(feature.id()).setNoAttributes()).nextFeature(own) &&
           own.geometry().equals(feature.geometry());
}

void Snapshot::forEach(const QgsFeatureRequest &request, const std::function<bool()> &cancelled,
                       const std::function<void(const QgsFeature &)> &visit)
{
    QgsFeatureIterator found = features.getFeatures(request);
    for (QgsFeature feature; found.nextFeature(feature);) {
        if (cancelled())
            throw Cancelled();
        if (!feature.geometry().isEmpty())
            visit(feature);
    }
    if (!found.isValid())
        fail(QObject::tr("the layer '%1' cannot be read").arg(name));
}

void Snapshot::readDrawn(const Look &look, Shapes &into, const std::function<bool()> &cancelled)
{
    QgsRenderContext context = look.context;
    const double scale = context.rendererScale();
    if (!renderer || (smallestScale > 0 && scale >= smallestScale) || scale < largestScale)
        return;
    context.setPainter(nullptr);
    context.setSymbologyReferenceScale(renderer->referenceScale());
    context.expressionContext() << new QgsExpressionContextScope(*layerScope);
    const std::unique_ptr<QgsFeatureRenderer> style(renderer->clone());
    style->startRender(context, features.fields());
    const auto stop = qScopeGuard([&] { style->stopRender(context); });
    QgsFeatureRequest request = requestFor(into.covered);
    request.setSubsetOfAttributes(style->usedAttributes(context), features.fields());
    forEach(request, cancelled, [&](const QgsFeature &feature) {
        context.expressionContext().setFeature(feature);
        double bleed = -1;
        for (QgsSymbol *symbol : style->symbolsForFeature(feature, context))
            bleed = symbol ? std::max(bleed, bleedOf(*symbol, feature, context)) : bleed;
        if (bleed >= 0)
            into.all.push_back({feature.geometry(), toBox(feature.geometry().boundingBox()),
                                bleed / context.scaleFactor() * look.scale / 1000});
    });
}

std::shared_ptr<const Snapshot::Shapes> Snapshot::read(fm_box box, const Look *look,
                                                       const std::function<bool()> &cancelled)
{
    const std::lock_guard lock(reading);
    std::shared_ptr<const Shapes> &kept = look ? drawn : plain;
    const double scale = look ? look->scale : 0;
    if (kept && kept->scale == scale && fm_box_covers(kept->covered, box))
        return kept;
    auto shapes = std::make_shared<Shapes>(Shapes{box, scale, {}});
    if (look)
        readDrawn(*look, *shapes, cancelled);
    else
        forEach(requestFor(box), cancelled, [&](const QgsFeature &feature) {
            shapes->all.push_back({feature.geometry(), toBox(feature.geometry().boundingBox()), 0});
        });
    const std::lock_guard briefly(keeping);
    kept = shapes->all.size() <= MOST_KEPT_FEATURES ? shapes : nullptr;
    return shapes;
}

Snapshots openLayers(const QString &list, const char *option)
{
    Inputs inputs;
    Snapshots layers;
    QgsVectorLayer::LayerOptions bare(false);
    bare.skipCrsValidation = true;
    const std::vector<SourceName> entries = parseSourceList(list.toStdString());
    for (const ListedLayer &listed : openList(inputs, qUtf8Printable(list), option)) {
        const SourceName &entry = entries[listed.entry];
        const std::string uri = entry.source + "|layername=" + listed.source.layer->name +
                                (entry.subset.empty() ? "" : "|subset=" + entry.subset);
        QgsVectorLayer layer(uri.c_str(), listed.label.c_str(), "ogr", bare);
        if (!layer.isValid())
            fail(QObject::tr("the layer '%1' cannot be read").arg(layer.name()));
        layers.push_back(std::make_shared<Snapshot>(layer));
    }
    return layers;
}

QString stateOfFile(const QString &path)
{
    const QFileInfo file(path);
    if (!file.isFile() || QStringList{"vrt", "fractmap"}.contains(file.suffix().toLower()))
        return "";
    QStringList state = {path};
    for (const QString &each : {path, path + "-wal", file.dir().filePath(file.completeBaseName() + ".dbf")})
        if (const QFileInfo part(each); part.size() > 0)
            state << QString::number(part.size()) << QString::number(part.lastModified().toMSecsSinceEpoch());
    return state.join(' ');
}

QgsFeatureRequest requestFor(fm_box box)
{
    QgsFeatureRequest request;
    if (std::isfinite(box.x1 - box.x0))
        request.setFilterRect(QgsRectangle(box.x0, box.y0, box.x1, box.y1));
    return request.setNoAttributes();
}

} // namespace fractmap::shim
