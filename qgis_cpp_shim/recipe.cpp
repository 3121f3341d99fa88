// SPDX-License-Identifier: GPL-2.0-or-later
#include "recipe.h"

#include "overwrite.h"
#include "pattern.h"

namespace fractmap::shim
{
namespace
{

// A layer is shown out to this many times its scale, or until a large screen holds this many marks.
constexpr double FARTHEST_ZOOM = 4, MARKS_ON_SCREEN = 5e5, SCREEN_SIDE = 0.38;

// As GDAL opens it.
struct File {
    QString path, layer;
    QString filter = {}; // in the source's own SQL
};

QVariantMap partsOf(const QgsVectorLayer &layer)
{
    return QgsProviderRegistry::instance()->decodeUri(layer.providerType(), layer.source());
}

// Never over a file that is there, which another recipe may use.
File copyBeside(QgsVectorLayer &layer, const QFileInfo &recipe)
{
    const QString name = layer.name().replace(QRegularExpression("[^\\w-]+"), "_");
    const QString stem = recipe.dir().filePath(recipe.completeBaseName() + "_" + name);
    QString path = stem + ".gpkg", problem;
    for (int attempt = 2; QFile::exists(path); attempt++)
        path = QString("%1_%2.gpkg").arg(stem).arg(attempt);
    QgsVectorFileWriter::SaveVectorOptions options;
    options.layerName = "features";
    // A field called fid would have to be a unique whole number.
    options.layerOptions << "FID=fractmap_fid";
    if (QgsVectorFileWriter::writeAsVectorFormatV3(&layer, path, layer.transformContext(), options, &problem))
        fail(QObject::tr("cannot copy the layer '%1' beside the recipe: %2").arg(layer.name(), problem));
    return {path, options.layerName};
}

File fileOf(QgsVectorLayer &layer, const QFileInfo &recipe)
{
    const QVariantMap parts = partsOf(layer);
    File file = isPlainFile(layer)
                    ? File{parts["path"].toString(), parts["layerName"].toString(),
                           layer.subsetString().simplified().isEmpty() ? "" : layer.subsetString()}
                    : copyBeside(layer, recipe);
    if (file.layer.isEmpty()) {
        const GDALDatasetUniquePtr dataset = openVector(file.path.toStdString(), "the layer");
        if (OGRLayer *numbered = dataset->GetLayer(parts["layerId"].toInt()))
            file.layer = numbered->GetName();
    }
    file.path = recipe.dir().relativeFilePath(QFileInfo(file.path).absoluteFilePath());
    return file;
}

QJsonObject describe(const Recipe &recipe, const QFileInfo &at)
{
    const File source = fileOf(*recipe.source, at);
    QJsonObject layer = {{"name", recipe.name}, {"layer", source.layer}};
    Settings settings = recipe.settings;
    settings.chooseGeometry({"shapes"});
    settleOnOneKind(settings);
    layer["pattern"] = settings.pattern->name;
    // QGIS reads widths on the ground as map units, which are the layer's only while the two agree.
    if (recipe.source->crs().mapUnits() == QgsProject::instance()->crs().mapUnits())
        layer["style_units"] = "ground";
    if (!recipe.where.isEmpty() && !source.filter.isEmpty())
        layer["where"] = "(" + source.filter + ") AND (" + recipe.where + ")";
    else if (!recipe.where.isEmpty() || !source.filter.isEmpty())
        layer["where"] = source.filter + recipe.where;
    settings.changePaths(
        [&](const QString &path) { return QFile::exists(path) ? at.dir().relativeFilePath(path) : path; });
    for (auto entry = settings.values.cbegin(); entry != settings.values.cend(); ++entry)
        layer[entry.key().toLower()] = entry.value();
    QJsonArray avoid;
    for (QgsVectorLayer *obstacle : recipe.obstacles) {
        const File file = fileOf(*obstacle, at);
        avoid << file.path + "|" + file.layer + (file.filter.isEmpty() ? "" : "|subset=" + file.filter);
    }
    if (!avoid.isEmpty())
        layer["avoid"] = avoid;
    // Version 1 has the very marks of the preview, whatever the layer is called.
    return {{"version", 1}, {"source", source.path}, {"layers", QJsonArray{layer}}};
}

double farthestScale(Settings settings)
{
    const double scale = settings.scale(), side = SCREEN_SIDE * scale;
    for (const char *name : {"MAP_CRS", "FOLLOW"})
        settings.values.remove(name);
    Pattern pattern(settings, {});
    pattern.setFeature(QgsGeometry::fromRect(QgsRectangle(0, 0, side, side)), {});
    const double marks = settings.fields().isEmpty() ? pattern.estimate().marks : 0;
    return round(scale * std::clamp(floor(2 * sqrt(MARKS_ON_SCREEN / (marks + 1))) / 2, 1.5, FARTHEST_ZOOM));
}

} // namespace

bool isPlainFile(const QgsVectorLayer &layer)
{
    // A filter that is a whole statement, or has a comment, cannot be joined to another.
    static const QRegularExpression statement("^\\s*SELECT\\b|--|;",
                                              QRegularExpression::CaseInsensitiveOption);
    if (layer.providerType() != "ogr" || layer.isModified() || layer.subsetString().contains(statement))
        return false;
    const QVariantMap parts = partsOf(layer);
    const QString path = parts["path"].toString();
    const bool ownFields = layer.fields().names() == layer.dataProvider()->fields().names();
    const bool temporary = path.startsWith(QgsProcessingUtils::tempFolder());
    return ownFields && layer.crs() == layer.dataProvider()->crs() && QFileInfo::exists(path) && !temporary &&
           !path.contains(';') && !parts.contains("vsiPrefix") && !parts.contains("openOptions");
}

std::unique_ptr<QgsVectorLayer> saveRecipe(const Recipe &recipe, const QString &path)
{
    if (!GDALGetDriverByName("FRACTMAP"))
        fail(QObject::tr("GDAL's FRACTMAP driver is not installed"));
    if (recipe.obstacles.contains(recipe.source))
        fail(QObject::tr(
            "a pattern cannot avoid its own layer, which would leave it blank: use Edge distance for a "
            "margin"));
    for (const QgsVectorLayer *input : recipe.obstacles + QList{recipe.source})
        if (Destination(path).holds(*input))
            fail(QObject::tr("the recipe would overwrite the layer '%1', which it reads").arg(input->name()));
    const double farthest = farthestScale(recipe.settings);
    const QByteArray text = QJsonDocument(describe(recipe, QFileInfo(path))).toJson();
    QSaveFile file(path);
    if (!file.open(QIODevice::WriteOnly) || file.write(text) < 0 || !file.commit())
        fail(QObject::tr("cannot write %1: %2").arg(path, file.errorString()));
    // QGIS would only say that the layer is invalid.
    openVector(path.toStdString(), "the recipe");
    auto layer = std::make_unique<QgsVectorLayer>(path, recipe.name, "ogr");
    layer->setScaleBasedVisibility(true);
    layer->setMinimumScale(farthest);
    layer->setMaximumScale(0);
    // QGIS would flatten the outlines of small symbols.
    QgsVectorSimplifyMethod exact;
    exact.setSimplifyHints({});
    layer->setSimplifyMethod(exact);
    return layer;
}

} // namespace fractmap::shim
