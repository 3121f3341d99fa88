// SPDX-License-Identifier: GPL-2.0-or-later
#include "processing/algorithm.h"

#include "overwrite.h"

#include <QTextDocumentFragment>

namespace fractmap::shim
{
namespace
{

// These, and the first two of any algorithm, are shown at once. The rest are under "Advanced".
const QStringList COMMON = {"PRESET",    "SCALE",     "SPACING",  "SYMBOLS", "SIZE",      "COUNT",
                            "GROUPS",    "DOT_VALUE", "GEOMETRY", "METHOD",  "AVOID",     "DIMENSION",
                            "DETAIL",    "ROUGHNESS", "LINK",     "FACTOR",  "C",         "FILL",
                            "LITHOLOGY", "FOLLOW",    "MAX_SIZE", "DEM",     "RESOLUTION"};

// qgis_process prints help as it is given, and tells the user to pass a choice by its number.
bool isCommandLine()
{
    return QgsApplication::platform() == "qgis_process";
}

QStringList choicesOf(const fm_option &option, const fm_options *set)
{
    QStringList choices;
    if (!strcmp(option.name, "PRESET"))
        for (const Preset &preset : presetsOf(set))
            choices << preset.name;
    if (option.type == FM_CHOICE)
        choices = QString(option.words).split('|');
    return option.type == FM_BOOLEAN ? QStringList{"NO", "YES"} : choices;
}

QgsProcessingParameterDefinition *parameterFor(const fm_option &option, const fm_options *set)
{
    const QString label =
        labelOf(option) + (option.fallback ? " " + QObject::tr("(default %1)").arg(option.fallback) : "");
    const QStringList choices = choicesOf(option, set);
    if (!choices.isEmpty() && isCommandLine())
        return new QgsProcessingParameterString(
            option.name, QObject::tr("%1, one of: %2").arg(label, choices.join(", ")), {}, false, true);
    if (!choices.isEmpty())
        return new QgsProcessingParameterEnum(option.name, label, choices, false, {}, true, true);
    if (listsLayers(option))
        return new QgsProcessingParameterMultipleLayers(option.name, label, api::ANY_SOURCE, {}, true);
    if (!strcmp(option.name, "MAP_CRS"))
        return new QgsProcessingParameterCrs(option.name, label, {}, true);
    if (option.type == FM_COLOR)
        return new QgsProcessingParameterColor(option.name, label, {}, true, true);
    if (option.type == FM_SOURCE)
        return new QgsProcessingParameterRasterLayer(option.name, label, {}, true);
    if (option.type == FM_SOURCES)
        return new QgsProcessingParameterFile(option.name, label, api::FILE_NOT_FOLDER, {}, {}, true);
    // Text, since a number may carry a unit, be a keyword or come from "@field".
    return new QgsProcessingParameterString(option.name, label, {}, false, true);
}

QString textOf(const QgsProcessingParameterDefinition &parameter, const QVariantMap &values,
               QgsProcessingContext &context)
{
    using Parameters = QgsProcessingParameters;
    const QString type = parameter.type(), text = Parameters::parameterAsString(&parameter, values, context);
    if (type == QgsProcessingParameterCrs::typeName())
        return Parameters::parameterAsCrs(&parameter, values, context).toWkt(api::WKT);
    if (type == QgsProcessingParameterColor::typeName()) {
        // QGIS would read eight digits as AARRGGBB, and the option has RRGGBBAA.
        const QColor color = Parameters::parameterAsColor(&parameter, values, context);
        const bool written =
            values[parameter.name()].userType() == QMetaType::QString && text.startsWith('#');
        return written || !color.isValid() ? text : colorText(color);
    }
    if (type == QgsProcessingParameterRasterLayer::typeName())
        if (const QgsRasterLayer *layer = Parameters::parameterAsRasterLayer(&parameter, values, context))
            return layer->source();
    return type == QgsProcessingParameterMultipleLayers::typeName() ? "" : text.trimmed();
}

class Provider final : public QgsProcessingProvider
{
  public:
    QString id() const override { return "fractmap"; }
    QString name() const override { return "Fractmap"; }
    QString versionInfo() const override { return fm_version(); }
    QIcon icon() const override { return QIcon(ICON); }

  private:
    void loadAlgorithms() override
    {
        for (size_t i = 0; const fm_pattern_info *pattern = fm_pattern_info_at(i); i++)
            addAlgorithm(createPatternAlgorithm(pattern));
        addAlgorithm(createFmcAlgorithm());
        addAlgorithm(createTerrainAlgorithm());
    }
};

} // namespace

bool listsLayers(const fm_option &option)
{
    return option.type == FM_SOURCES && strcmp(option.name, "SYMBOL_FILE") != 0;
}

QString Algorithm::shortHelpString() const
{
    QString help = about.summary.toHtmlEscaped();
    const Options defaults = about.defaults();
    if (fm_options_find(defaults.get(), "SCALE"))
        help +=
            "\n" +
            QObject::tr(
                "A length needs a unit: <b>mm</b> or <b>pt</b> on the map at the given scale, or <b>m</b>, "
                "<b>km</b> or <b>ft</b> on the ground.");
    if (fm_options_pattern(defaults.get()))
        help +=
            " " +
            QObject::tr(
                "Write <b>@field</b> in place of a number, or <b>@field m</b> for a length, to take it from "
                "each feature.");
    if (const QgsProcessingParameterDefinition *field = parameterDefinition("PRESET_FIELD"))
        help += "\n<b>" + field->description() +
                "</b>: " + QObject::tr("In place of Preset, a field that names each polygon's.");
    for (const fm_option *option : offered)
        help +=
            "\n<b>" + labelOf(*option) + "</b>: " + parameterDefinition(option->name)->help().toHtmlEscaped();
    return isCommandLine() ? QTextDocumentFragment::fromHtml(help.replace('\n', "<br>")).toPlainText() : help;
}

void Algorithm::addOptions(const QList<const fm_option *> &options)
{
    offered = options;
    const Options defaults = about.defaults();
    for (const fm_option *option : options) {
        QgsProcessingParameterDefinition *parameter = parameterFor(*option, defaults.get());
        parameter->setHelp(
            !strcmp(option->name, "AVOID") ? QObject::tr("Layers that the pattern keeps clear of.")
            : listsLayers(*option)
                ? translated(option->help).remove(QRegularExpression(",? as source\\[.*\\]"))
            : option->type == FM_COLOR ? QObject::tr("The colour that the result is loaded with.")
                                       : translated(option->help));
        if (!COMMON.contains(option->name) && options.indexOf(option) > 1)
            parameter->setFlags(parameter->flags() | api::ADVANCED);
        addParameter(parameter);
    }
}

Values Algorithm::readOptions(const QVariantMap &parameters, QgsProcessingContext &context) const
{
    Values values;
    for (const fm_option *option : offered)
        if (const QString text = textOf(*parameterDefinition(option->name), parameters, context);
            !text.isEmpty())
            values[option->name] = text;
    setAll(about.defaults().get(), values);
    return values;
}

std::unique_ptr<QgsProcessingFeatureSource> Algorithm::readInput(const QVariantMap &parameters,
                                                                 QgsProcessingContext &context) const
{
    std::unique_ptr<QgsProcessingFeatureSource> source(parameterAsSource(parameters, "INPUT", context));
    if (!source)
        fail(invalidSourceError(parameters, "INPUT"));
    source->setInvalidGeometryCheck(api::NO_GEOMETRY_CHECK);
    return source;
}

QList<QgsMapLayer *> Algorithm::layersOf(const QString &name, const QVariantMap &parameters,
                                         QgsProcessingContext &context) const
{
    const QString type = parameterDefinition(name)->type();
    QVariant value = parameters[name];
    if (value.userType() == qMetaTypeId<QgsProcessingFeatureSourceDefinition>())
        value = QVariant::fromValue(value.value<QgsProcessingFeatureSourceDefinition>().source);
    QgsMapLayer *layer = nullptr;
    if (type == QgsProcessingParameterMultipleLayers::typeName())
        return parameterAsLayerList(parameters, name, context);
    if (type == QgsProcessingParameterFeatureSource::typeName())
        layer = parameterAsVectorLayer({{name, value}}, name, context);
    if (type == QgsProcessingParameterRasterLayer::typeName())
        layer = parameterAsRasterLayer(parameters, name, context);
    return layer ? QList{layer} : QList<QgsMapLayer *>();
}

void Algorithm::refuseOverwriting(const QVariantMap &parameters, QgsProcessingContext &context) const
{
    const Destination destination(parameterAsFileOutput(parameters, "OUTPUT", context));
    for (const QgsProcessingParameterDefinition *input : parameterDefinitions()) {
        if (!destination.exists() || input->isDestination())
            continue;
        bool lost = false;
        for (const QgsMapLayer *layer : layersOf(input->name(), parameters, context))
            lost |= destination.holds(*layer);
        if (input->type() == QgsProcessingParameterFile::typeName())
            for (const QString &source : textOf(*input, parameters, context).split(';'))
                lost |= destination.holds(source.section('|', 0, 0));
        if (lost)
            fail(QObject::tr("the output would overwrite %1: choose another destination").arg(input->name()));
    }
}

// A failure is thrown later, since a script would not be told the cause of one that is thrown from here.
bool Algorithm::prepareAlgorithm(const QVariantMap &parameters, QgsProcessingContext &context,
                                 QgsProcessingFeedback *)
{
    try {
        refuseOverwriting(parameters, context);
        prepareLayers(parameters, context);
    } catch (const std::exception &failure) {
        refusal = failure.what();
    }
    return true;
}

QVariantMap Algorithm::processAlgorithm(const QVariantMap &parameters, QgsProcessingContext &context,
                                        QgsProcessingFeedback *feedback)
{
    if (!refusal.isEmpty())
        throw QgsProcessingException(refusal);
    QgsProcessingFeedback silent;
    try {
        return work(parameters, context, feedback ? *feedback : silent);
    } catch (const Cancelled &) {
        return {};
    } catch (const std::exception &failure) {
        throw QgsProcessingException(failure.what());
    }
}

QgsProcessingProvider *createProvider()
{
    return new Provider;
}

} // namespace fractmap::shim
