// SPDX-License-Identifier: GPL-2.0-or-later
// The algorithms for the four fills and for outlines. They call the core, and so take any layer.
#include "plane.h"
#include "processing/algorithm.h"
#include "processing/output.h"

namespace fractmap::shim
{
namespace
{

const char *summaryOf(fm_subject pattern)
{
    switch (pattern) {
    case FM_MARSH:
        return "Fills polygons with zones of short, level lines, the sign for marsh and swamp. The lines "
               "are real features, which can be edited and exported.";
    case FM_CROSSBED:
        return "Fills polygons with nested arcs, the sign for cross-bedded rock. It gives the arcs, or the "
               "laminae between them.";
    case FM_SCATTER:
        return "Scatters symbols in polygons, clear of each other, of the edge and of obstacles. It gives a "
               "point for each symbol, or its outline.";
    case FM_PACK:
        return "Packs polygons with ever smaller shapes that never overlap. It gives a point for each shape, "
               "or its outline.";
    default:
        return "Roughens lines and polygon boundaries by midpoint displacement. Source vertices stay, and a "
               "shared border stays shared.";
    }
}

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
            std::vector<double> values(fields.size());
            for (size_t i = 0; i < fields.size(); i++)
                values[i] = numberIn(feature.attribute(fields[i]));
            pattern.setId(feature.id());
            pattern.setFeature(feature.geometry(), std::move(values));
            try {
                visit(feature);
            } catch (const Cancelled &) {
                throw;
            } catch (const Failure &failure) {
                fail(QString("feature %1: %2").arg(feature.id()).arg(failure.what()));
            }
        }
    }

    double estimate(double limit)
    {
        double marks = 0;
        forEachFeature([&](const QgsFeature &) { marks += pattern.estimate(nullptr); });
        if (marks > limit)
            fail(
                QString("this would give about %1 features, more than MAX_FEATURES=%2: choose a larger SCALE "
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
    explicit PatternAlgorithm(fm_subject pattern)
        : Algorithm({fm_subject_name(pattern), titleOf(pattern), summaryOf(pattern), pattern})
    {
    }

  private:
    QgsProcessingAlgorithm *createInstance() const override { return new PatternAlgorithm(about.subject); }
    void initAlgorithm(const QVariantMap &) override;
    void prepareLayers(const QVariantMap &parameters, QgsProcessingContext &context) override;
    QVariantMap work(const QVariantMap &parameters, QgsProcessingContext &context,
                     QgsProcessingFeedback &feedback) override;
    Pattern::Host hostFor(const QgsFeatureSource &source, const QgsProcessingContext &context,
                          QgsProcessingFeedback &feedback) const;

    Snapshots obstacles;
};

void PatternAlgorithm::initAlgorithm(const QVariantMap &)
{
    const bool outline = about.subject == FM_OUTLINE;
    QList<int> types = {static_cast<int>(api::POLYGON_SOURCE)};
    if (outline)
        types << static_cast<int>(api::LINE_SOURCE);
    addParameter(
        new QgsProcessingParameterFeatureSource("INPUT", outline ? "Lines or polygons" : "Polygons", types));
    addOptions(outline ? optionsOf(about.subject, {FM_OPT_LAYER, FM_OPT_STYLE_UNITS, FM_OPT_STYLE_FIELD,
                                                   FM_OPT_COLOR, FM_OPT_LINE_WIDTH})
                       : optionsOf(about.subject, {FM_OPT_LAYER, FM_OPT_STYLE_UNITS, FM_OPT_STYLE_FIELD}));
    addParameter(new QgsProcessingParameterFeatureSink("OUTPUT", about.title));
    addOutput(new QgsProcessingOutputNumber("SCALE_USED", "Scale used"));
}

void PatternAlgorithm::prepareLayers(const QVariantMap &parameters, QgsProcessingContext &context)
{
    const QVariant given = parameters["AVOID"];
    const bool several =
        given.userType() == QMetaType::QVariantList || given.userType() == QMetaType::QStringList;
    // One by one, since QGIS would leave out of a list what it cannot load.
    for (const QVariant &entry : several ? given.toList() : QVariantList{given}) {
        if (entry.isNull() || entry == "" || about.subject == FM_OUTLINE)
            continue;
        auto *layer = qobject_cast<QgsVectorLayer *>(
            parameterAsLayerList({{"AVOID", entry}}, "AVOID", context).value(0));
        if (!layer || !layer->isValid() || !layer->isSpatial())
            fail("AVOID: cannot load the layer " + entry.toString());
        if (const QgsMapLayer *input = layersOf("INPUT", parameters, context).value(0);
            input && input->source() == layer->source())
            fail("AVOID: a pattern cannot avoid its own layer, which would leave it "
                 "blank: use EDGE_DISTANCE for a margin");
        obstacles.push_back(std::make_shared<Snapshot>(*layer));
    }
}

Pattern::Host PatternAlgorithm::hostFor(const QgsFeatureSource &source, const QgsProcessingContext &context,
                                        QgsProcessingFeedback &feedback) const
{
    Pattern::Host host;
    host.warn = [&feedback](const QString &message) { feedback.pushWarning(message); };
    host.cancelled = [&feedback] { return feedback.isCanceled(); };
    if (about.subject == FM_OUTLINE)
        host.surroundings = [&source](fm_box &box, fm_surroundings *into) {
            QgsFeatureIterator neighbours = source.getFeatures(requestFor(box));
            for (QgsFeature feature; neighbours.nextFeature(feature);)
                addSurrounding(feature.geometry(), into);
        };
    else if (!obstacles.empty())
        host.surroundings = [this, plane = Plane{source.sourceCrs(), {}, context.transformContext()},
                             cancelled = host.cancelled](fm_box &box, fm_surroundings *into) {
            plane.deliver(obstacles, box, into, cancelled);
        };
    return host;
}

QVariantMap PatternAlgorithm::work(const QVariantMap &parameters, QgsProcessingContext &context,
                                   QgsProcessingFeedback &feedback)
{
    Settings settings = readOptions(parameters, context);
    const auto source = readInput(parameters, context);
    if (settings.scale() == 0) {
        settings.values["SCALE"] = numberText(suggestScale(source->getFeatures(), source->sourceCrs(),
                                                           static_cast<double>(source->featureCount())));
        feedback.pushInfo("Using the scale 1:" + settings.values["SCALE"]);
    }
    Run run(settings, *source, hostFor(*source, context, feedback));
    const double expected = run.estimate(fm_options_number(settings.options().get(), FM_OPT_MAX_FEATURES, 0));
    Output output(settings, run.pattern, *source);
    QString destination;
    const std::unique_ptr<QgsFeatureSink> sink(parameterAsSink(
        parameters, "OUTPUT", context, destination, output.fields, output.type, source->sourceCrs()));
    if (!sink)
        fail(invalidSinkError(parameters, "OUTPUT"));
    size_t written = 0;
    run.forEachFeature([&](const QgsFeature &from) {
        run.pattern.begin(nullptr);
        while (const fm_mark *mark = run.pattern.next()) {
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
    if (about.subject != FM_OUTLINE && context.willLoadLayerOnCompletion(destination))
        context.layerToLoadOnCompletionDetails(destination).setPostProcessor(output.styler());
    return {{"OUTPUT", destination}, {"SCALE_USED", settings.scale()}};
}

} // namespace

Algorithm *createPatternAlgorithm(fm_subject pattern)
{
    return new PatternAlgorithm(pattern);
}

} // namespace fractmap::shim
