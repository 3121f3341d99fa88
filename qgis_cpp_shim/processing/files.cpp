// SPDX-License-Identifier: GPL-2.0-or-later
// The algorithms that write a file through one of Fractmap's GDAL drivers.
#include "fractmap_fmc.h"
#include "fractmap_terrain.h"
#include "processing/algorithm.h"

namespace fractmap::shim
{
namespace
{

void requireDriver(const char *name)
{
    if (!GDALGetDriverByName(name))
        fail(QObject::tr("GDAL's %1 driver is not installed").arg(name));
}

QStringList assignments(const Values &values)
{
    QStringList list;
    for (auto entry = values.begin(); entry != values.end(); ++entry)
        list << entry.key() + "=" + entry.value();
    return list;
}

CPLStringList toGdal(const QStringList &list)
{
    CPLStringList converted;
    for (const QString &item : list)
        converted.AddString(qUtf8Printable(item));
    return converted;
}

// Passes GDAL's warnings on this thread to the log, and keeps its first failure.
class GdalMessages
{
  public:
    explicit GdalMessages(QgsProcessingFeedback &to) : feedback(to), pusher(receive, this) {}

    void check(bool succeeded = true) const
    {
        if (feedback.isCanceled())
            throw Cancelled();
        if (!succeeded || !failure.isEmpty())
            fail(failure.isEmpty() ? QObject::tr("GDAL failed, and gave no reason") : failure);
    }

  private:
    static void receive(CPLErr level, CPLErrorNum, const char *message)
    {
        auto *self = static_cast<GdalMessages *>(CPLGetErrorHandlerUserData());
        if (level == CE_Warning)
            self->feedback.pushWarning(message);
        else if (level >= CE_Failure && self->failure.isEmpty())
            self->failure = message;
    }

    QgsProcessingFeedback &feedback;
    QString failure;
    CPLErrorHandlerPusher pusher;
};

class FmcAlgorithm final : public Algorithm
{
  public:
    FmcAlgorithm()
        : Algorithm(
              {"exportfmc", QObject::tr("Export to FMC"),
               QObject::tr(
                   "Stores lines or polygons as chain codes, in a small part of the space. The file opens "
                   "like any other, with fractal detail in place of what was left out."),
               [] { return make<Options>(fm_fmc_write_options_create); }})
    {
    }

  private:
    QgsProcessingAlgorithm *createInstance() const override { return new FmcAlgorithm; }

    void initAlgorithm(const QVariantMap &) override
    {
        addParameter(new QgsProcessingParameterFeatureSource(
            "INPUT", QObject::tr("Lines or polygons"),
            {static_cast<int>(api::LINE_SOURCE), static_cast<int>(api::POLYGON_SOURCE)}));
        addOptions(optionsOf(about.defaults().get()));
        addParameter(new QgsProcessingParameterFileDestination("OUTPUT", QObject::tr("FMC file"),
                                                               QObject::tr("FMC files (*.fmc)")));
    }

    QVariantMap work(const QVariantMap &parameters, QgsProcessingContext &context,
                     QgsProcessingFeedback &feedback) override;
};

QVariantMap FmcAlgorithm::work(const QVariantMap &parameters, QgsProcessingContext &context,
                               QgsProcessingFeedback &feedback)
{
    requireDriver("FMC");
    const auto source = readInput(parameters, context);
    const QString path = parameterAsFileOutput(parameters, "OUTPUT", context);
    QgsVectorFileWriter::SaveVectorOptions options;
    options.driverName = "FMC";
    options.fileEncoding = "UTF-8";
    options.layerOptions = assignments(readOptions(parameters, context));
    const GdalMessages messages(feedback);
    std::unique_ptr<QgsVectorFileWriter> writer(QgsVectorFileWriter::create(
        path, source->fields(), source->wkbType(), source->sourceCrs(), context.transformContext(), options));
    QgsFeatureIterator features = source->getFeatures();
    const double total = std::max(1.0, static_cast<double>(source->featureCount()));
    double done = 0;
    for (QgsFeature feature;
         !writer->hasError() && !feedback.isCanceled() && features.nextFeature(feature);) {
        writer->addFeature(feature);
        feedback.setProgress(std::min(99.0, 100 * ++done / total));
    }
    const QString problem = writer->hasError() ? writer->errorMessage() : "";
    // The file is written as it is closed.
    writer.reset();
    if (feedback.isCanceled() || !problem.isEmpty())
        QFile::remove(path);
    messages.check();
    if (!problem.isEmpty())
        fail(problem);
    feedback.setProgress(100);
    return {{"OUTPUT", path}};
}

class TerrainAlgorithm final : public Algorithm
{
  public:
    TerrainAlgorithm()
        : Algorithm(
              {"densify", QObject::tr("Densify terrain"),
               QObject::tr(
                   "Makes a DEM finer, and adds fractal detail that is fitted to its own roughness. The "
                   "detail is plausible, not measured. A .vrt output is a small file that computes the "
                   "heights as they are read."),
               [] { return make<Options>(fm_terrain_options_create); }})
    {
    }

  private:
    QgsProcessingAlgorithm *createInstance() const override { return new TerrainAlgorithm; }

    void initAlgorithm(const QVariantMap &) override
    {
        addParameter(new QgsProcessingParameterRasterLayer("INPUT", "DEM"));
        addOptions(optionsOf(about.defaults().get()));
        addParameter(new QgsProcessingParameterRasterDestination("OUTPUT", QObject::tr("Densified DEM")));
    }

    QVariantMap work(const QVariantMap &parameters, QgsProcessingContext &context,
                     QgsProcessingFeedback &feedback) override;
};

int reportProgress(double part, const char *, void *user)
{
    auto *feedback = static_cast<QgsProcessingFeedback *>(user);
    feedback->setProgress(100 * part);
    return !feedback->isCanceled();
}

QVariantMap TerrainAlgorithm::work(const QVariantMap &parameters, QgsProcessingContext &context,
                                   QgsProcessingFeedback &feedback)
{
    requireDriver("FFC");
    const QgsRasterLayer *dem = parameterAsRasterLayer(parameters, "INPUT", context);
    if (!dem || dem->providerType() != "gdal")
        fail(dem ? QObject::tr("the DEM must be a raster that GDAL reads")
                 : invalidRasterError(parameters, "INPUT"));
    const QString path = parameterAsOutputLayer(parameters, "OUTPUT", context),
                  suffix = QFileInfo(path).suffix();
    const bool lazy = !suffix.compare("vrt", Qt::CaseInsensitive);
    GDALDriver *driver = GetGDALDriverManager()->GetDriverByName(
        lazy ? "FFC" : qUtf8Printable(QgsRasterFileWriter::driverForExtension(suffix)));
    if (!driver)
        fail(QObject::tr("no raster format has the extension '%1'").arg(suffix));
    CPLStringList options = toGdal(assignments(readOptions(parameters, context)));
    const GdalMessages messages(feedback);
    const GDALDatasetUniquePtr source(GDALDataset::Open(qUtf8Printable((lazy ? "" : "FFC:") + dem->source()),
                                                        GDAL_OF_RASTER | GDAL_OF_VERBOSE_ERROR, nullptr,
                                                        lazy ? nullptr : options.List()));
    messages.check(source != nullptr);
    const bool copied = GDALDatasetUniquePtr(driver->CreateCopy(qUtf8Printable(path), source.get(), false,
                                                                lazy ? options.List() : nullptr,
                                                                reportProgress, &feedback)) != nullptr;
    messages.check(copied);
    return {{"OUTPUT", path}};
}

} // namespace

Algorithm *createFmcAlgorithm()
{
    return new FmcAlgorithm;
}

Algorithm *createTerrainAlgorithm()
{
    return new TerrainAlgorithm;
}

} // namespace fractmap::shim
