// SPDX-License-Identifier: GPL-2.0-or-later
#include "styles/legend.h"

#include "styles/classes.h"

namespace fractmap::shim
{
namespace
{

// The presets of a recipe's layer are looked for among so many of its source's features, and so many values.
constexpr int MOST_FEATURES = 100000, MOST_VALUES = 500;

QgsLegendSymbolItem entryOf(QgsSymbolLayer *layer, const QString &label)
{
    std::unique_ptr<QgsSymbol> symbol;
    if (dynamic_cast<QgsMarkerSymbolLayer *>(layer))
        symbol = std::make_unique<QgsMarkerSymbol>(QgsSymbolLayerList{layer});
    else
        symbol = std::make_unique<QgsFillSymbol>(QgsSymbolLayerList{layer});
    return {symbol.get(), label, ""};
}

// The groups' colours are read from the marks of a polygon that has one dot of each.
QgsLegendSymbolList groupEntries(const Settings &settings)
{
    Settings trial = {settings.pattern, {{"SCALE", "1000"}}};
    for (const QString &name : settings.namesOfType(FM_GROUPS) + QStringList{"COLOR"})
        if (settings.values.contains(name) && !(name == "COLOR" && settings.values[name].startsWith('@')))
            trial.values[name] = settings.values[name];
    Pattern pattern(trial, {});
    pattern.setFeature(QgsGeometry::fromRect(QgsRectangle(0, 0, 100, 100)),
                       QVector<QVariant>(pattern.fields().size(), 1).toList());
    pattern.begin(nullptr);
    QMap<qsizetype, QgsLegendSymbolItem> entries;
    while (const fm_styled_mark *mark = pattern.next()) {
        auto *dot = new QgsSimpleMarkerSymbolLayer;
        dot->setColor(toColor(mark->color));
        dot->setStrokeStyle(Qt::NoPen);
        dot->setSize(1.6);
        entries.insert(pattern.fields().indexOf(mark->mark.series), entryOf(dot, mark->mark.series));
    }
    return entries.values() << QgsLegendSymbolItem(
               nullptr, QObject::tr("1 dot = %1").arg(settings.effective("DOT_VALUE")), "");
}

bool hasGroups(const Fill *fill)
{
    return !fill->settings.namesOfType(FM_GROUPS).isEmpty();
}

bool isRecipe(const QgsVectorLayer &layer)
{
    return layer.renderer() && layer.renderer()->type() == "embeddedSymbol" && layer.dataProvider() &&
           layer.storageType() == "FRACTMAP";
}

Settings settingsOf(const Request &request)
{
    const fm_options *options = request.options.get();
    Settings settings = {fm_options_pattern(options), {}};
    for (const fm_pattern_info *pattern : allFills())
        for (const fm_option *option :
             optionsOf(Settings{pattern, {}}.options().get(), {"AVOID", "GEOMETRY"}))
            if (fm_options_is_given(options, option->name))
                settings.values[option->name] = request.text(option->name);
    for (const Preset &preset : presetsOf(options))
        if (const Preset *builtIn = findPreset(preset.name);
            !builtIn || builtIn->definition != preset.definition)
            settings.presets += preset.definition;
    return settings;
}

QStringList valuesIn(const Request &request, const QString &field)
{
    const GDALDatasetUniquePtr source = openVector(request.source, "the source");
    const char *name = request.text("LAYER");
    OGRLayer *layer = name ? &findLayer(*source, name) : source->GetLayerByName(request.name.c_str());
    layer = layer ? layer : source->GetLayer(0);
    const int index = layer ? layer->GetLayerDefn()->GetFieldIndex(qUtf8Printable(field)) : -1;
    if (index < 0 || layer->SetAttributeFilter(request.text("WHERE")) != OGRERR_NONE)
        return {};
    QSet<QString> values;
    for (int read = 0; read < MOST_FEATURES && values.size() < MOST_VALUES; read++) {
        const OGRFeatureUniquePtr feature = readFeature(*layer);
        if (!feature)
            break;
        values << feature->GetFieldAsString(index);
    }
    return values.values();
}

QgsLegendSymbolList entriesOf(const Request &request, Settings settings)
{
    if (!settings.namesOfType(FM_GROUPS).isEmpty())
        return groupEntries(settings);
    const QString chooser = settings.values.value("LITHOLOGY", settings.values.value("PRESET"));
    if (!chooser.startsWith('@'))
        return {entryOf(new Fill(settings), "")};
    QSet<QString> used;
    PresetChooser presets(request.options.get());
    for (const QString &value : valuesIn(request, chooser.mid(1)))
        used << presets.choose(value);
    settings.values.remove("LITHOLOGY");
    QgsLegendSymbolList entries;
    for (const Preset &preset : presetsOf(request.options.get())) {
        settings.values["PRESET"] = preset.name;
        if (used.remove(preset.name))
            entries << entryOf(new Fill(settings), preset.title.isEmpty() ? preset.name : preset.title);
    }
    return entries;
}

QgsLegendSymbolList recipeEntries(const QgsVectorLayer &layer)
{
    const QVariantMap parts = QgsProviderRegistry::instance()->decodeUri("ogr", layer.source());
    const QString path = parts["path"].toString();
    CPLStringList given;
    for (const QString &option : parts["openOptions"].toStringList())
        given.AddString(qUtf8Printable(option));
    std::vector<Request> requests;
    if (QFile file(path); file.open(QIODevice::ReadOnly))
        requests = parseRecipe(file.readAll().toStdString(), QFileInfo(path).absolutePath().toStdString(),
                               given.List());
    else
        requests.push_back(parseConnection(path.toStdString(), given.List()));
    const GDALDatasetUniquePtr dataset = openVector(path.toStdString(), "the recipe", given.List());
    OGRLayer *own = parts["layerName"].toString().isEmpty()
                        ? dataset->GetLayer(parts["layerId"].toInt())
                        : &findLayer(*dataset, parts["layerName"].toString().toStdString());
    const auto called = [&](const Request &request) {
        const char *name = request.name.empty() ? request.text("LAYER") : request.name.c_str();
        return own && name && EQUAL(name, own->GetName());
    };
    auto request = std::find_if(requests.begin(), requests.end(), called);
    if (request == requests.end())
        request = std::find_if(requests.begin(), requests.end(),
                               [](const Request &each) { return each.name.empty() && !each.text("LAYER"); });
    if (!own || request == requests.end() || !request->isFill())
        return {};
    Settings settings = settingsOf(*request);
    if (const char *scale = own->GetMetadataItem("SCALE"))
        settings.values["SCALE"] = scale;
    return entriesOf(*request, settings);
}

class Legend final : public QgsDefaultVectorLayerLegend
{
  public:
    explicit Legend(QgsVectorLayer &of) : QgsDefaultVectorLayerLegend(&of), layer(of)
    {
        connect(&layer, &QgsMapLayer::dataSourceChanged, this, [this] { ofRecipe.reset(); });
    }

    QList<QgsLayerTreeModelLegendNode *> createLayerTreeModelLegendNodes(QgsLayerTreeLayer *parent) override
    {
        QList<QgsLayerTreeModelLegendNode *> nodes =
            QgsDefaultVectorLayerLegend::createLayerTreeModelLegendNodes(parent);
        const QgsLegendSymbolList added = entries();
        // A lone patch without a label says nothing beside the groups.
        if (!added.isEmpty() && nodes.size() == 1 && nodes.first()->isEmbeddedInParent())
            delete nodes.takeFirst();
        for (const QgsLegendSymbolItem &entry : added) {
            if (entry.symbol())
                nodes << new QgsSymbolLegendNode(parent, entry);
            else
                nodes << new QgsSimpleLegendNode(parent, entry.label());
        }
        if (nodes.size() == 1 && added.size() == 1 && added.first().label().isEmpty())
            nodes.first()->setEmbeddedInParent(true);
        return nodes;
    }

  private:
    QgsLegendSymbolList entries()
    {
        try {
            if (isRecipe(layer))
                return ofRecipe ? *ofRecipe : ofRecipe.emplace(recipeEntries(layer));
            QgsLegendSymbolList all;
            QSet<QString> listed;
            for (const Fill *fill : fillsOf(layer)) {
                const QString key =
                    fill->settings.values.value("GROUPS") + " " + fill->settings.values.value("DOT_VALUE");
                if (hasGroups(fill) && !listed.contains(key))
                    all << groupEntries(fill->settings);
                listed << key;
            }
            return all;
        } catch (const std::exception &failure) {
            QgsMessageLog::logMessage(QObject::tr("%1 has no legend: %2").arg(layer.name(), failure.what()),
                                      LOG_TAG, Qgis::Info, false);
            return {};
        }
    }

    QgsVectorLayer &layer;
    std::optional<QgsLegendSymbolList> ofRecipe;
};

// QGIS puts its own legend back whenever it reads a style or applies the layer's properties.
void ensureLegend(QgsVectorLayer &layer)
{
    const QgsMapLayerLegend *present = layer.legend();
    if (!present || typeid(*present) != typeid(QgsDefaultVectorLayerLegend))
        return;
    const QList<const Fill *> fills = fillsOf(layer);
    if (!isRecipe(layer) && std::none_of(fills.begin(), fills.end(), hasGroups))
        return;
    auto *legend = new Legend(layer);
    QDomDocument document;
    legend->readXml(present->writeXml(document, {}), {});
    layer.setLegend(legend);
}

} // namespace

void provideLegends(QgsProject &project, QObject &owner)
{
    const auto watch = [&owner](QgsMapLayer *added) {
        auto *layer = qobject_cast<QgsVectorLayer *>(added);
        if (!layer)
            return;
        ensureLegend(*layer);
        QObject::connect(layer, &QgsMapLayer::rendererChanged, &owner, [layer] { ensureLegend(*layer); });
        // Later, since whoever has set a legend may still be using it.
        QObject::connect(
            layer, &QgsMapLayer::legendChanged, &owner,
            [kept = QPointer(layer)] {
                if (kept)
                    ensureLegend(*kept);
            },
            Qt::QueuedConnection);
    };
    for (QgsMapLayer *layer : project.mapLayers())
        watch(layer);
    QObject::connect(&project, &QgsProject::layerWasAdded, &owner, watch);
}

} // namespace fractmap::shim
