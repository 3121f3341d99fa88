// SPDX-License-Identifier: GPL-2.0-or-later
#include "overwrite.h"

#include <filesystem>

namespace fractmap::shim
{
namespace
{

// QGIS adds ".gpkg" to a name with no known extension, and a Shapefile is several files.
QStringList filesWrittenFor(const QString &path)
{
    const QString suffix = QFileInfo(path).suffix(), stem = path.chopped(suffix.size());
    QStringList paths = {path, path.section('|', 0, 0)};
    if (QgsVectorFileWriter::driverForExtension(suffix).isEmpty())
        paths << path + ".gpkg";
    if (!suffix.compare("shp", Qt::CaseInsensitive))
        paths << stem + "shp" << stem + "dbf";
    return paths;
}

// The files that a dataset is made of. Only virtual datasets are opened in turn, as a mosaic has many tiles.
QSet<QString> filesOf(const QString &name)
{
    const char *const virtualDrivers[] = {"VRT", "OGR_VRT", "FRACTMAP", nullptr};
    const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
    QSet<QString> found = {name};
    for (QStringList pending = {name}; !pending.isEmpty();) {
        const QString next = pending.takeLast();
        const GDALDatasetUniquePtr dataset(GDALDataset::Open(
            qUtf8Printable(next), GDAL_OF_RASTER | GDAL_OF_VECTOR, next == name ? nullptr : virtualDrivers));
        const CPLStringList files(dataset ? dataset->GetFileList() : nullptr);
        for (int i = 0; i < files.size(); i++) {
            const QString file = QFileInfo(files[i]).canonicalFilePath();
            if (!file.isEmpty() && !found.contains(file))
                pending << *found.insert(file);
        }
    }
    // A name such as FFC:dem.tif or NETCDF:"dem.nc":height has its file between colons.
    for (QString part : name.split(':'))
        found << part.remove('"');
    return found;
}

// QGIS leaves the name out of the source of a file's only layer.
QString tableOf(const QVariantMap &parts)
{
    if (QString name = parts["layerName"].toString(); !name.isEmpty())
        return name;
    const GDALDatasetUniquePtr dataset(
        GDALDataset::Open(qUtf8Printable(parts["path"].toString()), GDAL_OF_VECTOR));
    OGRLayer *layer = dataset ? dataset->GetLayer(parts["layerId"].toInt()) : nullptr;
    return layer ? layer->GetName() : "";
}

} // namespace

Destination::Destination(const QString &text)
{
    QString path = text;
    if (const auto match = QRegularExpression("^\\w{3,}:(?://)?(.*)").match(text); match.hasMatch()) {
        const QgsDataSourceUri uri(match.captured(1));
        path = uri.database().isEmpty() ? match.captured(1) : uri.database();
        if (!text.startsWith("ogr:") || QStringList{"gpkg", "sqlite"}.contains(QFileInfo(path).suffix()))
            table = uri.table();
        database = uri.database();
        schema = uri.schema();
    }
    for (const QString &file : filesWrittenFor(path))
        if (QFileInfo::exists(file))
            files << file;
}

// By the file's identity, which sees through links and through any spelling of the path.
bool Destination::isFile(const QString &path) const
{
    std::error_code missing;
    return std::any_of(files.begin(), files.end(), [&](const QString &file) {
        return std::filesystem::equivalent(QFile::encodeName(file).toStdString(),
                                           QFile::encodeName(path).toStdString(), missing);
    });
}

bool Destination::holds(const QString &name) const
{
    const QSet<QString> parts = filesOf(name);
    return std::any_of(parts.begin(), parts.end(), [this](const QString &part) { return isFile(part); });
}

bool Destination::holds(const QgsMapLayer &layer) const
{
    const auto isTable = [this](const QString &name) { return !table.compare(name, Qt::CaseInsensitive); };
    const QVariantMap parts =
        QgsProviderRegistry::instance()->decodeUri(layer.providerType(), layer.source());
    const QString path = parts["path"].toString();
    if (!table.isEmpty() && isFile(path))
        return isTable(tableOf(parts));
    if (!path.isEmpty())
        return holds(path);
    const QgsDataSourceUri uri(layer.source());
    return !table.isEmpty() && isTable(uri.table()) && uri.schema() == schema && uri.database() == database;
}

} // namespace fractmap::shim
