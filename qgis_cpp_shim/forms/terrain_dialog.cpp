// SPDX-License-Identifier: GPL-2.0-or-later
#include "forms/terrain_dialog.h"

#include "forms/editors.h"
#include "fractmap_terrain.h"
#include "pattern.h"

namespace fractmap::shim
{
namespace
{

const QStringList FIRST = {"METHOD", "RESOLUTION", "ROUGHNESS", "SEED"};

// QGIS's default resampling would show a grid in the shading.
void shade(QgsRasterLayer &layer, int band)
{
    auto *shading = new QgsHillshadeRenderer(layer.dataProvider(), band, 315, 45);
    shading->setZFactor(layer.crs().isGeographic() ? 1 / metresPerUnit(layer.crs()) : 1);
    layer.setRenderer(shading);
    layer.setResamplingStage(Qgis::RasterResamplingStage::Provider);
    layer.dataProvider()->setZoomedInResamplingMethod(api::CUBIC);
    layer.dataProvider()->setZoomedOutResamplingMethod(api::CUBIC);
}

void follow(QgsMapCanvas *leader, QgsMapCanvas *follower)
{
    QObject::connect(leader, &QgsMapCanvas::extentsChanged, follower, [=] {
        const QSignalBlocker quiet(follower);
        follower->setExtent(leader->extent());
        follower->refresh();
    });
}

} // namespace

TerrainDialog::TerrainDialog(QgisInterface &qgis)
    : LayerDialog(qgis, "FractmapTerrainDialog", QObject::tr("Densify Terrain"),
                  api::LayerFilter::RasterLayer)
{
    before->setObjectName("before");
    after->setObjectName("after");
    for (QgsMapCanvas *canvas : {before.data(), after.data()})
        canvas->setMapTool(new QgsMapToolPan(canvas));
    follow(before, after);
    follow(after, before);
    buttons->button(QDialogButtonBox::Ok)->setText(QObject::tr("Add Layer"));
    arrange();
}

TerrainDialog::~TerrainDialog()
{
    // They wait for their jobs, which read the layers.
    delete before;
    delete after;
}

void TerrainDialog::arrange()
{
    auto *form = new QWidget;
    auto *rows = new QFormLayout(form);
    rows->setContentsMargins(0, 0, 0, 0);
    rows->addRow(QObject::tr("DEM"), layers);
    const auto options = make<Options>(fm_terrain_options_create);
    for (const QString &name : FIRST)
        addOptionRow(*rows, *fm_options_find(options.get(), qUtf8Printable(name)), values,
                     [this] { preview(); });
    QFormLayout *more = addFoldedGroup(*rows, QObject::tr("More Options"));
    for (const fm_option *option : optionsOf(options.get(), FIRST))
        addOptionRow(*more, *option, values, [this] { preview(); });
    // A DEM has no map scale, so only lengths on the ground make sense.
    auto *units = form->findChild<QComboBox *>("RESOLUTION_UNIT");
    for (const char *unit : {"mm", "pt"})
        units->removeItem(units->findData(unit));
    auto *grid = new QGridLayout(this);
    grid->addWidget(makeScrolling(form), 0, 0, 4, 1);
    grid->addWidget(new QLabel(QObject::tr("Cubic interpolation")), 0, 1);
    grid->addWidget(new QLabel(QObject::tr("Densified")), 0, 2);
    grid->addWidget(before, 1, 1);
    grid->addWidget(after, 1, 2);
    grid->addWidget(note, 2, 1, 1, 2);
    grid->addWidget(file, 3, 1, 1, 2);
    grid->addWidget(buttons, 4, 0, 1, 3);
    grid->setColumnMinimumWidth(0, 21 * fontMetrics().height());
    grid->setColumnStretch(1, 1);
    grid->setColumnStretch(2, 1);
    grid->setRowStretch(1, 1);
    resize(70 * fontMetrics().height(), 33 * fontMetrics().height());
}

void TerrainDialog::chooseLayer()
{
    before->setLayers({});
    plain.reset(dem() ? dem()->clone() : nullptr);
    shownPixel = 0;
    if (plain && plain->isValid()) {
        shade(*plain, 1);
        plain->setScaleBasedVisibility(false);
        before->setLayers({plain.get()});
        before->setDestinationCrs(plain->crs());
        after->setDestinationCrs(plain->crs());
        const QgsMapSettings &map = host.mapCanvas()->mapSettings();
        const QgsPointXY viewed = map.mapToLayerCoordinates(dem(), host.mapCanvas()->center());
        before->setExtent(plain->extent());
        before->setCenter(plain->extent().contains(viewed) ? viewed : plain->extent().center());
        const QString folder = QgsProject::instance()->homePath();
        const QFileInfo source(plain->source());
        file->setFilePath(QDir(folder.isEmpty() ? source.absolutePath() : folder)
                              .filePath(source.completeBaseName() + "_dense.vrt"));
    }
    preview();
}

std::unique_ptr<QgsRasterLayer> TerrainDialog::densify(const QString &path) const
{
    if (!dem())
        fail(QObject::tr("The project has no raster layer. Add a DEM first."));
    QVariantMap parameters = {{"INPUT", QVariant::fromValue(dem())}, {"OUTPUT", path}};
    for (auto entry = values.begin(); entry != values.end(); ++entry)
        parameters[entry.key()] = entry.value();
    QgsProcessingContext context;
    context.setProject(QgsProject::instance());
    QgsProcessingFeedback feedback;
    try {
        QgsApplication::processingRegistry()
            ->algorithmById("fractmap:densify")
            ->run(parameters, context, &feedback, nullptr, {}, false);
    } catch (const QgsProcessingException &failure) {
        fail(failure.what());
    }
    // A default style would read all of the raster for its statistics.
    QgsRasterLayer::LayerOptions bare(false);
    bare.skipCrsValidation = true;
    auto layer = std::make_unique<QgsRasterLayer>(path, QFileInfo(path).completeBaseName(), "gdal", bare);
    if (!layer->isValid())
        fail(QObject::tr("QGIS cannot open %1").arg(path));
    shade(*layer, 1);
    return layer;
}

void TerrainDialog::preview()
{
    after->setLayers({});
    dense.reset();
    try {
        dense = densify(drafts.filePath(QString("%1.vrt").arg(++draftCount)));
        shade(*plain, values.value("BAND", "1").toInt());
        after->setLayers({dense.get()});
        // A pixel of the screen for each of the result.
        if (const double pixel = dense->rasterUnitsPerPixelY(); std::exchange(shownPixel, pixel) != pixel)
            before->setExtent(QgsRectangle::fromCenterAndSize(before->center(), pixel * before->width(),
                                                              pixel * before->height()));
        note->setText(QObject::tr("%1 by %2 pixels, which are computed as they are read. The detail is "
                                  "plausible, not measured. "
                                  "Drag to pan, scroll to zoom.")
                          .arg(dense->width())
                          .arg(dense->height()));
    } catch (const std::exception &failure) {
        note->setText(failure.what());
    }
    before->refresh();
    after->refresh();
    buttons->button(QDialogButtonBox::Ok)->setEnabled(dense != nullptr);
}

void TerrainDialog::accept()
{
    QString path = file->filePath();
    if (!path.endsWith(".vrt", Qt::CaseInsensitive))
        path += ".vrt";
    if (!mayWrite(path))
        return;
    try {
        if (file->filePath().isEmpty())
            fail(QObject::tr("choose a file for the result"));
        QgsProject::instance()->addMapLayer(densify(path).release());
        QDialog::accept();
    } catch (const std::exception &failure) {
        note->setText(QObject::tr("The layer was not added: %1").arg(failure.what()));
    }
}

} // namespace fractmap::shim
