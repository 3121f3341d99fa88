// SPDX-License-Identifier: GPL-2.0-or-later
// One algorithm for each pattern of the registry. They call the core, and so take any layer.
#include "plane.h"
#include "processing/algorithm.h"
#include "processing/output.h"

namespace fractmap::shim
{
namespace
{

// One run of a pattern over a source.
class Run
{
  public:
    Run(const Settings &settings, const QgsFeatureSource &from, const Pattern::Host &host)
        : pattern(settings, from.sourceCrs(), host), source(from)
    {
        for (const QString &name : pattern.fields())
            fields.push_back(findField(source.fields(), name));
    }

    void forEachFeature(const std::function<void(const QgsFeature &)> &visit)
    {
        QgsFeatureIterator features = source.getFeatures();
        for (QgsFeature feature; features.nextFeature(feature);) {
            if (pattern.host.cancelled())
                throw Cancelled();
            QVariantList values;
            for (const int field : fields)
                values << feature.attribute(field);
            pattern.setFeature(feature.geometry(), values, feature.id());
            try {
                visit(feature);
            } catch (const Cancelled &) {
                throw;
            } catch (const Failure &failure) {
                fail(QObject::tr("feature %1: %2").arg(feature.id()).arg(failure.what()));
            }
        }
    }

    double estimate(double limit)
    {
        double marks = 0;
        forEachFeature([&](const QgsFeature &) { marks += pattern.estimate().marks; });
        if (marks > limit)
            fail(QObject::tr(
                     "this would give about %1 features, more than MAX_FEATURES=%2: choose a larger SCALE "
                     "or SPACING, or raise MAX_FEATURES")
                     .arg(fm_number_rounded(marks, 2).text, numberText(limit)));
        return marks;
    }

    Pattern pattern;

  private:
    const QgsFeatureSource &source;
    std::vector<int> fields;
};

class PatternAlgorithm final : public Algorithm
{
  public:
    explicit PatternAlgorithm(const fm_pattern_info *of)
        : Algorithm({of->name, translated(of->title), translated(of->about),
                     [of] { return make<Options>(fm_options_create, of->name); }}),
          pattern(of)
    {
    }

  private:
    QgsProcessingAlgorithm *createInstance() const override { return new PatternAlgorithm(pattern); }
    void initAlgorithm(const QVariantMap &) override;
    void prepareLayers(const QVariantMap &parameters, QgsProcessingContext &context) override;
    QVariantMap work(const QVariantMap &parameters, QgsProcessingContext &context,
                     QgsProcessingFeedback &feedback) override;
    Pattern::Host hostFor(const QgsFeatureSource &source, const QgsProcessingContext &context,
                          QgsProcessingFeedback &feedback) const;
    Snapshots readLayers(const QString &name, const QVariantMap &parameters,
                         QgsProcessingContext &context) const;
    Settings readSettings(const QVariantMap &parameters, QgsProcessingContext &context) const;

    const fm_pattern_info *pattern;
    QMap<QString, Snapshots> layers; // by the option that lists them; the input has the empty name
};

void PatternAlgorithm::initAlgorithm(const QVariantMap &)
{
    const bool outline = !pattern->is_fill;
    QList<int> types = {static_cast<int>(api::POLYGON_SOURCE)};
    if (outline)
        types << static_cast<int>(api::LINE_SOURCE);
    addParameter(new QgsProcessingParameterFeatureSource(
        "INPUT", outline ? QObject::tr("Lines or polygons") : QObject::tr("Polygons"), types));
    if (pattern->takes_any_preset)
        addParameter(new QgsProcessingParameterField("PRESET_FIELD", QObject::tr("Preset field"), {}, "INPUT",
                                                     api::ANY_FIELD, false, true));
    addOptions(optionsOf(about.defaults().get(), outline ? QStringList{"COLOR", "LINE_WIDTH"} : QStringList(),
                         FM_SCOPE_OUTPUT));
    addParameter(new QgsProcessingParameterFeatureSink("OUTPUT", about.title));
    addOutput(new QgsProcessingOutputNumber("SCALE_USED", QObject::tr("Scale used")));
}

Snapshots PatternAlgorithm::readLayers(const QString &name, const QVariantMap &parameters,
                                       QgsProcessingContext &context) const
{
    const QVariant given = parameters[name];
    const bool several =
        given.userType() == QMetaType::QVariantList || given.userType() == QMetaType::QStringList;
    Snapshots snapshots;
    // One by one, since QGIS would leave out of a list what it cannot load.
    for (const QVariant &entry : several ? given.toList() : QVariantList{given}) {
        if (entry.isNull() || entry == "")
            continue;
        auto *layer =
            qobject_cast<QgsVectorLayer *>(parameterAsLayerList({{name, entry}}, name, context).value(0));
        if (!layer || !layer->isValid() || !layer->isSpatial())
            fail(QObject::tr("%1: cannot load the layer %2").arg(name, entry.toString()));
        if (const QgsMapLayer *input = layersOf("INPUT", parameters, context).value(0);
            name == "AVOID" && input && input->source() == layer->source())
            fail(QObject::tr("AVOID: a pattern cannot avoid its own layer, which would leave it "
                             "blank: use EDGE_DISTANCE for a margin"));
        snapshots.push_back(std::make_shared<Snapshot>(*layer));
    }
    return snapshots;
}

void PatternAlgorithm::prepareLayers(const QVariantMap &parameters, QgsProcessingContext &context)
{
    for (const fm_option *option : optionsOf(about.defaults().get()))
        if (const Snapshots listed =
                listsLayers(*option) ? readLayers(option->name, parameters, context) : Snapshots();
            !listed.empty())
            layers[option->name] = listed;
    // The whole layer, even if only its selected features are filled.
    if (auto *input = parameterDefinition("FOLLOW")
                          ? qobject_cast<QgsVectorLayer *>(layersOf("INPUT", parameters, context).value(0))
                          : nullptr)
        layers[""] = {std::make_shared<Snapshot>(*input)};
}

Pattern::Host PatternAlgorithm::hostFor(const QgsFeatureSource &source, const QgsProcessingContext &context,
                                        QgsProcessingFeedback &feedback) const
{
    Pattern::Host host;
    host.warn = [&feedback](const QString &message) { feedback.pushWarning(message); };
    host.cancelled = [&feedback] { return feedback.isCanceled(); };
    const Plane plane = {source.sourceCrs(), {}, context.transformContext()};
    provideStructure(host, plane, layers, {});
    if (!pattern->is_fill)
        host.surroundings = [&source](fm_box &box, fm_surroundings *into) {
            QgsFeatureIterator neighbours = source.getFeatures(requestFor(box));
            for (QgsFeature feature; neighbours.nextFeature(feature);)
                addSurrounding(feature.geometry(), into);
        };
    else if (layers.contains("AVOID"))
        host.surroundings = [this, plane, cancelled = host.cancelled](fm_box &box, fm_surroundings *into) {
            plane.deliver(layers["AVOID"], box, into, cancelled);
        };
    return host;
}

Settings PatternAlgorithm::readSettings(const QVariantMap &parameters, QgsProcessingContext &context) const
{
    Settings settings = {pattern, readOptions(parameters, context)};
    const QString field =
        pattern->takes_any_preset ? parameterAsString(parameters, "PRESET_FIELD", context) : "";
    if (!field.isEmpty() && settings.values.contains("PRESET"))
        fail(QObject::tr("give PRESET or PRESET_FIELD, not both"));
    if (!field.isEmpty())
        settings.values["PRESET"] = "@" + field;
    // The core asks for the layers of an option only if that is set.
    for (auto listed = layers.begin(); listed != layers.end(); ++listed)
        if (!listed.key().isEmpty() && listed.key() != "AVOID")
            settings.values[listed.key()] = "layers";
    const QString wanted = settings.values.value("GEOMETRY", "auto");
    settleOnOneKind(settings);
    if (wanted.compare("auto", Qt::CaseInsensitive) && wanted != settings.values["GEOMETRY"])
        fail(QObject::tr(
                 "GEOMETRY=%1 would give several kinds of geometry, and a QGIS layer holds one: choose %2")
                 .arg(wanted, settings.values["GEOMETRY"]));
    return settings;
}

QVariantMap PatternAlgorithm::work(const QVariantMap &parameters, QgsProcessingContext &context,
                                   QgsProcessingFeedback &feedback)
{
    Settings settings = readSettings(parameters, context);
    const auto source = readInput(parameters, context);
    if (settings.scale() == 0) {
        settings.values["SCALE"] = numberText(suggestScale(source->getFeatures(), source->sourceCrs(),
                                                           static_cast<double>(source->featureCount())));
        feedback.pushInfo(QObject::tr("Using the scale 1:%1").arg(settings.values["SCALE"]));
    }
    Run run(settings, *source, hostFor(*source, context, feedback));
    const double expected = run.estimate(fm_options_get_number(settings.options().get(), "MAX_FEATURES", 0));
    Output output(settings, run.pattern, *source);
    QString destination;
    const std::unique_ptr<QgsFeatureSink> sink(parameterAsSink(
        parameters, "OUTPUT", context, destination, output.fields, output.type, source->sourceCrs()));
    if (!sink)
        fail(invalidSinkError(parameters, "OUTPUT"));
    size_t written = 0;
    run.forEachFeature([&](const QgsFeature &from) {
        run.pattern.begin(nullptr);
        while (const fm_styled_mark *mark = run.pattern.next()) {
            QgsFeature feature = output.featureOf(*mark, from);
            if (!sink->addFeature(feature, QgsFeatureSink::FastInsert))
                fail(writeFeatureError(sink.get(), parameters, "OUTPUT"));
            if (++written % static_cast<size_t>(expected / 200 + 1) != 0)
                continue;
            feedback.setProgress(std::min(99.0, 100 * static_cast<double>(written) / expected));
            if (feedback.isCanceled())
                throw Cancelled();
        }
    });
    run.pattern.summarize();
    feedback.setProgress(100);
    if (pattern->is_fill && context.willLoadLayerOnCompletion(destination))
        context.layerToLoadOnCompletionDetails(destination).setPostProcessor(output.styler());
    return {{"OUTPUT", destination}, {"SCALE_USED", settings.scale()}};
}

} // namespace

Algorithm *createPatternAlgorithm(const fm_pattern_info *pattern)
{
    return new PatternAlgorithm(pattern);
}

} // namespace fractmap::shim
