// SPDX-License-Identifier: GPL-2.0-or-later
#include "fill/fill.h"

#include "fill/swatch.h"

namespace fractmap::shim
{
namespace
{

constexpr int STORED_VERSION = 1;
constexpr const char *OVERRIDE = "_OVERRIDE";

// The opacity of a selection, and of the colour that stands in for a pattern that cannot be drawn.
constexpr double TINT = 0.4;

QgsProperty toProperty(const QVariant &stored)
{
    QgsProperty property;
    if (stored.userType() == QMetaType::QString)
        return QgsProperty::fromExpression(stored.toString());
    property.loadVariant(stored);
    return property;
}

QStringList toList(const QVariant &stored)
{
    return stored.isValid() ? stored.toStringList() : QStringList();
}

QgsGeometry toPolygon(const QPolygonF &points, const QVector<QPolygonF> *rings)
{
    const auto toRing = [](const QPolygonF &ring) {
        return std::unique_ptr<QgsLineString>(QgsLineString::fromQPolygonF(ring)).release();
    };
    auto polygon = std::make_unique<QgsPolygon>(toRing(points));
    for (const QPolygonF &ring : rings ? *rings : QVector<QPolygonF>())
        polygon->addInteriorRing(toRing(ring));
    return QgsGeometry(std::move(polygon));
}

void logFor(const QgsRenderContext &context, const QString &message, Qgis::MessageLevel level)
{
    const QString layer = context.expressionContext().variable("layer_name").toString();
    QgsMessageLog::logMessage(layer + (layer.isEmpty() ? "" : ": ") + message, LOG_TAG, level,
                              level != Qgis::Info);
}

} // namespace

QgsSymbolLayer *Fill::create(const QVariantMap &given)
{
    QVariantMap stored;
    for (auto entry = given.begin(); entry != given.end(); ++entry)
        stored[entry.key().toUpper()] = entry.value();
    auto fill = std::make_unique<Fill>();
    // When the user changes a symbol layer's type, QGIS passes the properties of the old one.
    if (!stored.contains("PATTERN") && !stored.contains("PRESET"))
        return fill.release();
    // Whatever is not understood is kept, and reported when the fill is drawn.
    if (const fm_pattern_info *pattern = stored.contains("PATTERN")
                                             ? findFill(stored["PATTERN"].toString())
                                             : patternOfPreset(stored["PRESET"].toString())) {
        fill->settings.pattern = pattern;
        stored.remove("PATTERN");
    }
    if (stored.value("VERSION") == STORED_VERSION)
        stored.remove("VERSION");
    const QStringList ids = toList(stored.take("AVOID")), names = toList(stored.take("AVOID_NAMES"));
    for (int i = 0; i < ids.size(); i++)
        fill->obstacles << Obstacle(ids[i], names.value(i, ids[i]));
    for (auto entry = stored.begin(); entry != stored.end(); ++entry) {
        if (entry.key().endsWith(OVERRIDE))
            fill->overrides[entry.key().section('_', 0, -2)] = toProperty(entry.value());
        else
            fill->settings.values[entry.key()] = entry.value().toString();
    }
    return fill.release();
}

QVariantMap Fill::properties() const
{
    QVariantMap stored = {{"version", STORED_VERSION}, {"pattern", settings.pattern->name}};
    for (auto entry = settings.values.begin(); entry != settings.values.end(); ++entry)
        stored[entry.key().toLower()] = entry.value();
    for (auto entry = overrides.begin(); entry != overrides.end(); ++entry)
        stored[(entry.key() + OVERRIDE).toLower()] = entry.value().toVariant();
    QStringList ids, names;
    for (const Obstacle &obstacle : std::as_const(obstacles)) {
        ids << obstacle.id;
        names << obstacle.currentName();
    }
    if (!ids.isEmpty())
        stored.insert({{"avoid", ids}, {"avoid_names", names}});
    return stored;
}

void Fill::resolvePaths(QVariantMap &stored, const QgsPathResolver &resolver, bool saving)
{
    const auto resolve = [&](const QString &path) {
        return saving ? resolver.writePath(path) : resolver.readPath(path);
    };
    Settings given;
    for (const QString &key : stored.keys())
        given.values[key] = "";
    for (const QString &key : given.namesOfType(FM_SOURCE))
        stored[key] = changeRasterPath(stored[key].toString(), resolve);
    if (!stored.contains("symbol_file"))
        return;
    QStringList sources = stored["symbol_file"].toString().split(';');
    for (QString &source : sources) {
        const QString path = source.section('|', 0, 0);
        source.replace(0, path.size(), resolve(path));
    }
    stored["symbol_file"] = sources.join(';');
}

QString Fill::writeSld(QDomDocument &document, QDomElement &rule) const
{
    QDomElement fill = document.createElement("se:Fill");
    fill.appendChild(QgsSymbolLayerUtils::createSvgParameterElement(document, "fill", color().name()));
    fill.appendChild(QgsSymbolLayerUtils::createSvgParameterElement(document, "fill-opacity",
                                                                    numberText(TINT * color().alphaF())));
    rule.appendChild(document.createElement("se:PolygonSymbolizer")).appendChild(fill);
    QString warning = "SLD cannot describe a Fractmap fill, and has a plain tint in its place. "
                      "A QGIS style (QML) keeps the pattern.";
    rule.appendChild(document.createComment(warning));
    QgsMessageLog::logMessage(warning, LOG_TAG, Qgis::Warning);
    return warning;
}

Fill *Fill::clone() const
{
    // Some algorithms copy a layer in the main thread, and set up its rendering in another.
    for (Obstacle &obstacle : obstacles)
        if (!obstacle.isBound())
            obstacle.refresh(*QgsProject::instance());
    auto *copy = new Fill(settings);
    copy->overrides = overrides;
    copy->obstacles = obstacles;
    copy->cache = cache;
    copyDataDefinedProperties(copy);
    copyPaintEffect(copy);
    return copy;
}

bool Fill::hasDataDefinedProperties() const
{
    return QgsFillSymbolLayer::hasDataDefinedProperties() ||
           std::any_of(overrides.begin(), overrides.end(), std::mem_fn(&QgsProperty::isActive));
}

void Fill::refreshObstacles(const QgsRenderContext &context) const
{
    if (obstacles.isEmpty() || QThread::currentThread() != QgsProject::instance()->thread())
        return;
    const QgsMapLayer *layer = context.expressionContext().variable("layer").value<QgsWeakMapLayerPointer>();
    for (Obstacle &obstacle : obstacles)
        obstacle.refresh(layer && layer->project() ? *layer->project() : *QgsProject::instance());
}

QSet<QString> Fill::usedAttributes(const QgsRenderContext &context) const
{
    // This is the last call that a symbol layer gets in the main thread before it is drawn in another.
    refreshObstacles(context);
    QSet<QString> names = QgsFillSymbolLayer::usedAttributes(context) + settings.fields();
    for (const QgsProperty &property : overrides)
        names += property.referencedFields(context.expressionContext(), true);
    return names;
}

void Fill::startRender(QgsSymbolRenderContext &)
{
    rendering = std::make_unique<Rendering>();
    rendering->color = color();
}

void Fill::stopRender(QgsSymbolRenderContext &)
{
    rendering.reset();
}

void Fill::startFeatureRender(const QgsFeature &, QgsRenderContext &context)
{
    if (!rendering || !context.painter())
        return;
    rendering->feature = Rendering::PENDING;
    rendering->painter = context.painter();
    rendering->transform = context.painter()->worldTransform();
}

void Fill::stopFeatureRender(const QgsFeature &, QgsRenderContext &)
{
    if (rendering)
        rendering->feature = Rendering::NO_FEATURE;
}

// A polygon would be its own obstacle, and stay blank. A shape made from it, such as a buffer, may avoid it.
Snapshots Fill::obstaclesFor(const QgsFeature &feature, const QgsRenderContext &context)
{
    refreshObstacles(context);
    Snapshots snapshots;
    for (const Obstacle &obstacle : std::as_const(obstacles)) {
        const std::shared_ptr<Snapshot> layer = obstacle.snapshot();
        if (layer->id == context.expressionContext().variable("layer_id") && layer->has(feature))
            logFor(context,
                   "a fill cannot avoid its own layer, and is drawn without doing so: use Edge distance for "
                   "a margin",
                   Qgis::Warning);
        else
            snapshots.push_back(layer);
    }
    return snapshots;
}

// An override reaches the core as a field of its own, in the unit of the value that it replaces. Where it is
// null, that value holds.
Fill::Input Fill::replaceByField(const QString &name, Settings &actual) const
{
    const fm_option *option = settings.find(name);
    const QString text = option ? settings.effective(option->name) : "";
    actual.values[name] =
        "@" + name + OVERRIDE + (option && option->type == FM_LENGTH ? " " + unitOf(text) : "");
    Input input = {-1, overrides[name], {}};
    if (!option || text.contains('@'))
        return input;
    const double number = fm_options_get_number(settings.options().get(), option->name, NAN);
    if (!std::isnan(number))
        input.otherwise = number;
    else if (option->type == FM_TEXT || option->type == FM_SYMBOLS)
        input.otherwise = text;
    return input;
}

void Fill::beginDrawing(const QgsFeature &first, QgsRenderContext &context)
{
    rendering->failed = true;
    Settings actual = settings;
    QMap<QString, Input> overridden;
    for (auto entry = overrides.cbegin(); entry != overrides.cend(); ++entry)
        if (entry->isActive())
            overridden.insert(entry.key() + OVERRIDE, replaceByField(entry.key(), actual))
                ->property.prepare(context.expressionContext());
    const Snapshots snapshots = obstaclesFor(first, context);
    for (const QString &name : rendering->drawing.emplace(actual, snapshots, context, cache).fields())
        rendering->inputs.push_back(
            overridden.contains(name) ? overridden[name] : Input{findField(first.fields(), name), {}, {}});
    rendering->failed = false;
}

void Fill::drawFeature(const QgsFeature &feature, QgsRenderContext &context, const Ink &ink)
{
    rendering->feature = Rendering::DRAWN;
    if (rendering->failed)
        return;
    if (!rendering->drawing)
        beginDrawing(feature, context);
    QVariantList values;
    for (const Input &input : rendering->inputs) {
        if (input.field < 0)
            context.expressionContext().setOriginalValueVariable(input.otherwise);
        const QVariant value = input.field < 0 ? input.property.value(context.expressionContext())
                                               : feature.attribute(input.field);
        const bool blank = value.isNull() ||
                           (value.userType() == QMetaType::QString && value.toString().trimmed().isEmpty());
        values << (blank ? input.otherwise : value);
    }
    // For a paint effect QGIS shifts its painter, and hands us another whose picture is drawn there.
    const QgsScopedQPainterState state(context.painter());
    if (context.painter() != rendering->painter)
        context.painter()->setWorldTransform(
            rendering->transform * rendering->painter->worldTransform().inverted(), true);
    if (rendering->drawing->draw(feature, values, context, ink))
        return;
    rendering->feature = Rendering::TOO_DENSE;
    tell(context, "the pattern is too fine to draw at this scale, and is shown as a tint", Qgis::Info);
}

Ink Fill::inkFor(QgsSymbolRenderContext &context) const
{
    Ink ink = {std::nullopt, context.opacity()};
    if (mDataDefinedProperties.isActive(static_cast<int>(api::FILL_COLOR))) {
        context.setOriginalValueVariable(QgsSymbolLayerUtils::encodeColor(rendering->color));
        bool good = false;
        const QColor color = mDataDefinedProperties.valueAsColor(static_cast<int>(api::FILL_COLOR),
                                                                 context.renderContext().expressionContext(),
                                                                 rendering->color, &good);
        if (good)
            ink.color = color;
    }
    return ink;
}

// Once in a rendering.
void Fill::tell(const QgsRenderContext &context, const QString &message, Qgis::MessageLevel level)
{
    if (!std::exchange(rendering->told, true))
        logFor(context, message, level);
}

// QGIS calls this for each part, clipped to the view. The whole feature is drawn at the first.
void Fill::renderPolygon(const QPolygonF &points, const QVector<QPolygonF> *rings,
                         QgsSymbolRenderContext &context)
{
    QgsRenderContext &map = context.renderContext();
    if (!rendering || !map.painter())
        return;
    const Ink ink = inkFor(context);
    const bool swatch = rendering->feature == Rendering::NO_FEATURE || !context.feature();
    bool tint = false;
    try {
        if (swatch)
            drawSwatch(settings, toPolygon(points, rings), map, ink);
        else if (rendering->feature == Rendering::PENDING)
            drawFeature(*context.feature(), map, ink);
    } catch (const Cancelled &) {
        return;
    } catch (const std::exception &failure) {
        tint = swatch;
        if (!swatch)
            tell(map, failure.what(), Qgis::Warning);
    }
    if (tint || rendering->feature == Rendering::TOO_DENSE)
        paintTint(points, rings, context, ink.of(rendering->color));
    // Marks in the selection's colour would vanish on a background, which QGIS gives that colour too.
    if (context.selected())
        paintTint(points, rings, context, map.selectionColor());
}

void Fill::paintTint(const QPolygonF &points, const QVector<QPolygonF> *rings,
                     QgsSymbolRenderContext &context, QColor color)
{
    QgsRenderContext &map = context.renderContext();
    color.setAlphaF(color.alphaF() * TINT);
    const QgsScopedQPainterState state(map.painter());
    map.painter()->setPen(Qt::NoPen);
    map.painter()->setBrush(color);
    _renderPolygon(map.painter(), points, rings, context);
}

QList<const Fill *> fillsOf(QgsSymbol &symbol)
{
    QList<const Fill *> fills;
    for (QList<QgsSymbol *> pending = {&symbol}; !pending.isEmpty();) {
        for (QgsSymbolLayer *layer : pending.takeLast()->symbolLayers()) {
            if (const auto *fill = dynamic_cast<const Fill *>(layer))
                fills << fill;
            else if (QgsSymbol *inner = layer ? layer->subSymbol() : nullptr)
                pending << inner;
        }
    }
    return fills;
}

QList<const Fill *> fillsOf(QgsVectorLayer &layer)
{
    QList<const Fill *> fills;
    QgsRenderContext context;
    for (QgsSymbol *symbol : layer.renderer() ? layer.renderer()->symbols(context) : QgsSymbolList())
        if (symbol)
            fills += fillsOf(*symbol);
    return fills;
}

QPixmap swatchOf(const Settings &settings, QSize size, const QWidget &screen)
{
    QPixmap picture(size * screen.devicePixelRatioF());
    picture.setDevicePixelRatio(screen.devicePixelRatioF());
    picture.fill(Qt::white);
    QPainter painter(&picture);
    painter.setRenderHint(QPainter::Antialiasing);
    QgsRenderContext context = QgsRenderContext::fromQPainter(&painter);
    context.setScaleFactor(screen.logicalDpiX() / 25.4);
    QgsFillSymbol symbol({new Fill(settings)});
    symbol.drawPreviewIcon(&painter, size, &context);
    return picture;
}

} // namespace fractmap::shim
