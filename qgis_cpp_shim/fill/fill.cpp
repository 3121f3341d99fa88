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

QgsReadWriteContext contextOf(const QgsPathResolver &resolver)
{
    QgsReadWriteContext context;
    context.setPathResolver(resolver);
    return context;
}

// NULL unless the text is a marker symbol's XML.
std::unique_ptr<QgsMarkerSymbol> readMarker(const QString &text, const QgsPathResolver &resolver)
{
    QDomDocument document;
    document.setContent(text);
    return std::unique_ptr<QgsMarkerSymbol>(
        QgsSymbolLayerUtils::loadSymbol<QgsMarkerSymbol>(document.documentElement(), contextOf(resolver)));
}

QString markerText(const QgsMarkerSymbol &marker, const QgsPathResolver &resolver)
{
    QDomDocument document;
    document.appendChild(QgsSymbolLayerUtils::saveSymbol("", &marker, document, contextOf(resolver)));
    return document.toString(-1);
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
    fill->isNew = !stored.contains("PATTERN") && !stored.contains("PRESET") && !stored.contains("LITHOLOGY");
    if (fill->isNew)
        return fill.release();
    // Whatever is not understood is kept, and reported when the fill is drawn.
    const Preset *preset = findPreset(stored.value("PRESET").toString());
    if (const fm_pattern_info *pattern = stored.contains("PATTERN") ? findFill(stored["PATTERN"].toString())
                                         : preset                   ? preset->pattern
                                                                    : patternOfAnyPreset()) {
        fill->settings.pattern = pattern;
        stored.remove("PATTERN");
    }
    fill->takeMarkersAndBackground(stored);
    fill->avoidsAsDrawn =
        QStringList{"1", "true", "yes"}.contains(stored.take("AVOID_AS_DRAWN").toString().toLower());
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
    fill->provideMarkers();
    return fill.release();
}

void Fill::takeMarkersAndBackground(QVariantMap &stored)
{
    for (const QString &key : stored.keys()) {
        if (auto marker = isMarkerName(key.toLower()) ? readMarker(stored[key].toString(), QgsPathResolver())
                                                      : nullptr) {
            markers[key.toLower()] = std::move(marker);
            stored.remove(key);
        }
    }
    const QString text = stored.value("BACKGROUND").toString();
    const Preset *preset = text == "preset" ? findPreset(stored.value("PRESET").toString()) : nullptr;
    background = preset ? preset->background : colorOf(text);
    if (background.isValid())
        stored.remove("BACKGROUND");
}

QStringList Fill::provideMarkers()
{
    QStringList names;
    for (const QStringList &entry : splitSymbols(settings.values.value("SYMBOLS"))) {
        const QString &name = entry[SYMBOL_NAME];
        // A symbol file may have a shape of that name.
        if (!isMarkerName(name) || (!markers.count(name) && settings.values.contains("SYMBOL_FILE")))
            continue;
        names << name;
        if (!markers.count(name))
            markers[name] = std::make_unique<QgsMarkerSymbol>();
    }
    return names;
}

QgsSymbol *Fill::subSymbol()
{
    return markers.count(FIRST_MARKER) ? markers[FIRST_MARKER].get() : nullptr;
}

bool Fill::setSubSymbol(QgsSymbol *symbol)
{
    std::unique_ptr<QgsSymbol> owned(symbol);
    if (!dynamic_cast<QgsMarkerSymbol *>(symbol))
        return false;
    markers[FIRST_MARKER].reset(static_cast<QgsMarkerSymbol *>(owned.release()));
    if (!settings.values.contains("SYMBOLS") && !overrides.contains("SYMBOLS") &&
        (settings.find("SYMBOLS") || settings.pattern->takes_any_preset))
        settings.values["SYMBOLS"] = FIRST_MARKER;
    return true;
}

QgsMarkerSymbol *Fill::onlyMarker() const
{
    const QList<QStringList> classes = splitSymbols(settings.values.value("SYMBOLS"));
    const auto found = markers.find(classes.size() == 1 ? classes.first()[SYMBOL_NAME] : "");
    return found == markers.end() ? nullptr : found->second.get();
}

QColor Fill::color() const
{
    return background.isValid() ? background : onlyMarker() ? onlyMarker()->color() : settings.color();
}

void Fill::setColor(const QColor &color)
{
    if (background.isValid())
        background = color;
    else if (QgsMarkerSymbol *marker = onlyMarker())
        marker->setColor(color);
    else
        settings.values["COLOR"] = colorText(color);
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
    if (avoidsAsDrawn)
        stored["avoid_as_drawn"] = true;
    if (background.isValid())
        stored["background"] = colorText(background);
    // QGIS itself saves the sub-symbol.
    for (const auto &[name, marker] : markers)
        if (name != FIRST_MARKER)
            stored[name] = markerText(*marker, QgsPathResolver());
    return stored;
}

void Fill::resolvePaths(QVariantMap &stored, const QgsPathResolver &resolver, bool saving)
{
    Settings given;
    for (const QString &key : stored.keys()) {
        if (const auto marker =
                isMarkerName(key) ? readMarker(stored[key].toString(), saving ? QgsPathResolver() : resolver)
                                  : nullptr)
            stored[key] = markerText(*marker, saving ? resolver : QgsPathResolver());
        else if (key != "avoid")
            given.values[key] = stored[key].toString();
    }
    given.changePaths(
        [&](const QString &path) { return saving ? resolver.writePath(path) : resolver.readPath(path); });
    for (const QString &key : given.namesOfType(FM_SOURCE) + given.namesOfType(FM_SOURCES))
        stored[key] = given.values[key];
}

QString Fill::writeSld(QDomDocument &document, QDomElement &rule) const
{
    QDomElement fill = document.createElement("se:Fill");
    fill.appendChild(QgsSymbolLayerUtils::createSvgParameterElement(document, "fill", color().name()));
    fill.appendChild(QgsSymbolLayerUtils::createSvgParameterElement(
        document, "fill-opacity", numberText((background.isValid() ? 1 : TINT) * color().alphaF())));
    rule.appendChild(document.createElement("se:PolygonSymbolizer")).appendChild(fill);
    QString warning = QObject::tr("SLD cannot describe a Fractmap fill, and has a plain tint in its place. "
                                  "A QGIS style (QML) keeps the pattern.");
    rule.appendChild(document.createComment(warning));
    QgsMessageLog::logMessage(warning, LOG_TAG, Qgis::Warning);
    return warning;
}

Fill *Fill::clone() const
{
    // Some algorithms copy a layer in the main thread, and set up its rendering in another.
    for (Obstacle &obstacle : obstacles)
        if (!obstacle.isBound())
            obstacle.refresh(*QgsProject::instance(), avoidsAsDrawn);
    auto *copy = new Fill(settings);
    copy->overrides = overrides;
    copy->obstacles = obstacles;
    copy->avoidsAsDrawn = avoidsAsDrawn;
    copy->background = background;
    for (const auto &[name, marker] : markers)
        copy->markers[name].reset(marker->clone());
    copy->ownLayer = ownLayer;
    copy->cache = cache;
    copyDataDefinedProperties(copy);
    copyPaintEffect(copy);
    return copy;
}

bool Fill::hasDataDefinedProperties() const
{
    return QgsFillSymbolLayer::hasDataDefinedProperties() ||
           std::any_of(overrides.begin(), overrides.end(), std::mem_fn(&QgsProperty::isActive)) ||
           std::any_of(markers.begin(), markers.end(),
                       [](const auto &marker) { return marker.second->hasDataDefinedProperties(); });
}

void Fill::refreshObstacles(const QgsRenderContext &context) const
{
    if ((obstacles.isEmpty() && !settings.followsBeds()) ||
        QThread::currentThread() != QgsProject::instance()->thread())
        return;
    QgsMapLayer *layer = context.expressionContext().variable("layer").value<QgsWeakMapLayerPointer>();
    const QgsProject &project = layer && layer->project() ? *layer->project() : *QgsProject::instance();
    for (Obstacle &obstacle : obstacles)
        obstacle.refresh(project, avoidsAsDrawn);
    if (auto *vector = qobject_cast<QgsVectorLayer *>(layer); vector && settings.followsBeds())
        ownLayer.emplace(vector->id(), vector->name()).bind(*vector);
}

QSet<QString> Fill::usedAttributes(const QgsRenderContext &context) const
{
    // This is the last call that a symbol layer gets in the main thread before it is drawn in another.
    refreshObstacles(context);
    QSet<QString> names = QgsFillSymbolLayer::usedAttributes(context) + settings.fields();
    for (const QgsProperty &property : overrides)
        names += property.referencedFields(context.expressionContext(), true);
    for (const auto &marker : markers)
        names += marker.second->usedAttributes(context);
    return names;
}

void Fill::startRender(QgsSymbolRenderContext &)
{
    rendering = std::make_unique<Rendering>();
    rendering->color = settings.color();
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
Surroundings Fill::surroundingsOf(const QgsFeature &feature, const QgsRenderContext &context)
{
    refreshObstacles(context);
    Snapshots snapshots;
    for (const Obstacle &obstacle : std::as_const(obstacles)) {
        const std::shared_ptr<Snapshot> layer = obstacle.snapshot();
        if (layer->id == context.expressionContext().variable("layer_id") && layer->has(feature))
            logFor(
                context,
                QObject::tr(
                    "a fill cannot avoid its own layer, and is drawn without doing so: use Edge distance for "
                    "a margin"),
                Qgis::Warning);
        else
            snapshots.push_back(layer);
    }
    const bool follows = settings.followsBeds() && ownLayer && ownLayer->isBound();
    return {snapshots, avoidsAsDrawn && !snapshots.empty(),
            follows ? Snapshots{ownLayer->snapshot()} : Snapshots()};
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
    if (overrides.value("LITHOLOGY").isActive())
        actual.values.remove("PRESET");
    QMap<QString, Input> overridden;
    for (auto entry = overrides.cbegin(); entry != overrides.cend(); ++entry)
        if (entry->isActive())
            overridden.insert(entry.key() + OVERRIDE, replaceByField(entry.key(), actual))
                ->property.prepare(context.expressionContext());
    for (const QString &name :
         rendering->drawing.emplace(actual, markers, surroundingsOf(first, context), context, cache).fields())
        rendering->inputs.push_back(
            overridden.contains(name) ? overridden[name] : Input{findField(first.fields(), name), {}, {}});
    rendering->failed = false;
}

// For a paint effect QGIS shifts its painter, and hands us another whose picture is drawn there.
void Fill::followPaintEffect(QPainter &painter) const
{
    if (&painter != rendering->painter)
        painter.setWorldTransform(rendering->transform * rendering->painter->worldTransform().inverted(),
                                  true);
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
    const QgsScopedQPainterState state(context.painter());
    followPaintEffect(*context.painter());
    if (rendering->drawing->draw(feature, values, context, ink))
        return;
    rendering->feature = Rendering::TOO_DENSE;
    tell(context, QObject::tr("the pattern is too fine to draw at this scale, and is shown as a tint"),
         Qgis::Info);
}

std::optional<QColor> Fill::definedColor(api::SymbolProperty property, const QColor &original,
                                         QgsSymbolRenderContext &context) const
{
    if (!mDataDefinedProperties.isActive(static_cast<int>(property)))
        return std::nullopt;
    context.setOriginalValueVariable(QgsSymbolLayerUtils::encodeColor(original));
    bool good = false;
    const QColor color = mDataDefinedProperties.valueAsColor(
        static_cast<int>(property), context.renderContext().expressionContext(), original, &good);
    return good ? std::optional(color) : std::nullopt;
}

// The marks of all of a feature's parts come with its first, so all backgrounds must be down by then.
void Fill::paintBackground(const QPolygonF &points, const QVector<QPolygonF> *rings,
                           QgsSymbolRenderContext &context, const QColor &color)
{
    const bool swatch = rendering->feature == Rendering::NO_FEATURE || !context.feature();
    QgsGeometry whole = swatch ? QgsGeometry() : context.feature()->geometry();
    if (whole.isNull() || whole.constGet()->partCount() == 1)
        return paintArea(points, rings, context, color, context.opacity());
    if (rendering->feature != Rendering::PENDING)
        return;
    QgsRenderContext &map = context.renderContext();
    const QgsRectangle view =
        map.extent().buffered(0.1 * std::max(map.extent().width(), map.extent().height()));
    whole.convertToStraightSegment();
    QPainterPath path;
    for (auto part = whole.const_parts_begin(); part != whole.const_parts_end(); ++part) {
        const auto *polygon = qgsgeometry_cast<const QgsCurvePolygon *>(*part);
        for (int i = 0; polygon && polygon->exteriorRing() && i <= polygon->numInteriorRings(); i++) {
            QPolygonF ring = (i ? polygon->interiorRing(i - 1) : polygon->exteriorRing())->asQPolygonF();
            QgsClipper::trimPolygon(ring, view);
            if (ring.size() > 2)
                path.addPath(pathOnPainter(QgsGeometry::fromQPolygonF(ring << ring.value(0)), map));
        }
    }
    if (!map.featureClipGeometry().isEmpty())
        path &= pathOnPainter(map.featureClipGeometry(), map);
    const QgsScopedQPainterState state(map.painter());
    followPaintEffect(*map.painter());
    map.painter()->fillPath(path, Ink{{}, context.opacity()}.of(color));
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
    Ink ink = {definedColor(api::FILL_COLOR, rendering->color, context), context.opacity()};
    if (const QColor beneath = definedColor(api::SECONDARY_COLOR, background, context).value_or(background);
        beneath.isValid()) {
        paintBackground(points, rings, context, beneath);
        // Marks whose colour the user has not chosen get another where they would vanish.
        if (beneath.alpha() > 127 && !settings.values.contains("COLOR") &&
            !settings.values.contains("GROUPS"))
            ink.backdrop = beneath;
    }
    const bool swatch = rendering->feature == Rendering::NO_FEATURE || !context.feature();
    bool tint = false;
    try {
        if (swatch)
            drawSwatch(settings, markers, toPolygon(points, rings), map, ink);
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
        paintArea(points, rings, context, ink.of(rendering->color), TINT);
    // Marks in the selection's colour would vanish on a background, which QGIS gives that colour too.
    if (context.selected())
        paintArea(points, rings, context, map.selectionColor(), TINT);
}

void Fill::paintArea(const QPolygonF &points, const QVector<QPolygonF> *rings,
                     QgsSymbolRenderContext &context, QColor color, double opacity)
{
    QgsRenderContext &map = context.renderContext();
    color.setAlphaF(color.alphaF() * opacity);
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

std::unique_ptr<Fill> fillOf(const Preset &preset)
{
    auto fill = std::make_unique<Fill>(Settings{preset.pattern, {{"PRESET", preset.name}}});
    fill->background = preset.background;
    return fill;
}

QPixmap swatchOf(const Fill &fill, QSize size, const QWidget &screen)
{
    QPixmap picture(size * screen.devicePixelRatioF());
    picture.setDevicePixelRatio(screen.devicePixelRatioF());
    picture.fill(Qt::white);
    QPainter painter(&picture);
    painter.setRenderHint(QPainter::Antialiasing);
    QgsRenderContext context = QgsRenderContext::fromQPainter(&painter);
    context.setScaleFactor(screen.logicalDpiX() / 25.4);
    QgsFillSymbol symbol({fill.clone()});
    symbol.drawPreviewIcon(&painter, size, &context);
    return picture;
}

} // namespace fractmap::shim
