// SPDX-License-Identifier: GPL-2.0-or-later
#include "forms/add_dialog.h"

#include "fill/fill.h"

namespace fractmap::shim
{
namespace
{

constexpr int MOST_CLASSES = 500, CANDIDATES = 2000;

QString freePath(const QgsVectorLayer &layer, const QString &name)
{
    const QString source =
        QgsProviderRegistry::instance()->decodeUri(layer.providerType(), layer.source())["path"].toString();
    QString folder = QgsProject::instance()->homePath();
    if (folder.isEmpty() && isPlainFile(layer))
        folder = QFileInfo(source).absolutePath();
    if (folder.isEmpty() || !QFileInfo(folder).isWritable())
        folder = QDir::homePath();
    const QString stem = QDir(folder).filePath(QString(name).replace(QRegularExpression("[/\\\\|;:]"), "_"));
    QString path = stem + ".fractmap";
    for (int attempt = 2; QFile::exists(path); attempt++)
        path = QString("%1_%2.fractmap").arg(stem).arg(attempt);
    return path;
}

QgsGeometry largestOf(QgsFeatureIterator features)
{
    QgsGeometry largest;
    double most = 0;
    for (QgsFeature feature; features.nextFeature(feature);) {
        if (const double area = feature.geometry().area(); area > most) {
            most = area;
            largest = feature.geometry();
        }
    }
    return largest;
}

} // namespace

AddDialog::AddDialog(QgisInterface &qgis)
    : LayerDialog(qgis, "FractmapAddDialog", QObject::tr("Add Pattern Layer"),
                  api::LayerFilter::PolygonLayer),
      form(new Form(
          {QObject::tr(
               "The scale that the map will be read at. auto takes a round scale that suits the polygons."),
           [this] { preview(); }},
          {}, {}))
{
    fields->setObjectName("fields");
    fields->setAllowEmptyFieldName(true);
    fields->setToolTip(QObject::tr("A field, to fill only the polygons that have one value in it."));
    classes->setObjectName("classes");
    canvas->setCanvasColor(Qt::white);
    canvas->enableAntiAliasing(true);
    canvas->setMapTool(new QgsMapToolPan(canvas));
    buttons->button(QDialogButtonBox::Ok)->setText(QObject::tr("Add Layer"));
    arrange();
    connect(fields, &QgsFieldComboBox::fieldChanged, this, &AddDialog::chooseField);
    connect(classes, qOverload<int>(&QComboBox::currentIndexChanged), this, &AddDialog::chooseFeatures);
}

AddDialog::~AddDialog()
{
    // It waits for its jobs, which read `shown`.
    delete canvas;
}

void AddDialog::arrange()
{
    auto *source = new QFormLayout;
    source->addRow(QObject::tr("Polygons"), layers);
    source->addRow(QObject::tr("Only where"), rowOf({fields, new QLabel(QObject::tr("is")), classes}));
    classes->setMinimumContentsLength(14);
    classes->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    auto *target = new QFormLayout;
    target->addRow(QObject::tr("Save recipe as"), file);
    auto *grid = new QGridLayout(this);
    grid->addLayout(source, 0, 0);
    grid->addWidget(makeScrolling(form), 1, 0, 3, 1);
    grid->addWidget(canvas, 0, 1, 2, 1);
    grid->addWidget(note, 2, 1);
    grid->addLayout(target, 3, 1);
    grid->addWidget(buttons, 4, 0, 1, 2);
    grid->setColumnMinimumWidth(0, 26 * fontMetrics().height());
    grid->setColumnStretch(1, 1);
    grid->setRowStretch(1, 1);
    resize(66 * fontMetrics().height(), 47 * fontMetrics().height());
}

void AddDialog::chooseLayer()
{
    canvas->setLayers({});
    shown.reset();
    auto *layer = qobject_cast<QgsVectorLayer *>(layers->currentLayer());
    if (layer)
        shown.reset(layer->isModified() ? layer->materialize({}) : layer->clone());
    const QSignalBlocker quiet(fields);
    fields->setLayer(layer);
    fields->setField("");
    chooseField();
}

void AddDialog::chooseField()
{
    const QSignalBlocker quiet(classes);
    classes->clear();
    const int field = shown ? shown->fields().lookupField(fields->currentField()) : -1;
    QVariantList values = field < 0 ? QVariantList() : shown->uniqueValues(field, MOST_CLASSES).values();
    std::sort(values.begin(), values.end(), qgsVariantLessThan);
    for (const QVariant &value : std::as_const(values))
        classes->addItem(value.isNull() ? "NULL" : value.toString(), value);
    classes->setEnabled(field >= 0);
    chooseFeatures();
}

QString AddDialog::where() const
{
    const QVariant value = classes->currentData();
    const QString text =
        value.userType() == QMetaType::Bool ? QString::number(value.toInt()) : value.toString();
    QByteArray unused;
    const bool number = std::isfinite(valueIn(value, unused).number);
    if (!classes->count())
        return "";
    return QgsExpression::quotedColumnRef(fields->currentField()) +
           (value.isNull() ? " IS NULL"
            : number       ? " = " + text
                           : " = '" + QString(text).replace("'", "''") + "'");
}

QgsFeatureRequest AddDialog::chosenFeatures() const
{
    return where().isEmpty() ? QgsFeatureRequest() : QgsFeatureRequest().setFilterExpression(where());
}

void AddDialog::chooseFeatures()
{
    if (shown) {
        suggestedScale = suggestScale(shown->getFeatures(chosenFeatures()), shown->crs(),
                                      static_cast<double>(shown->featureCount()));
        form->setAutoScale(suggestedScale);
        const QgsGeometry largest = largestOf(shown->getFeatures(chosenFeatures().setLimit(CANDIDATES)));
        const QgsCoordinateReferenceSystem crs = QgsProject::instance()->crs();
        canvas->setDestinationCrs(crs.isValid() ? crs : shown->crs());
        canvas->setExtent(
            canvas->mapSettings().layerExtentToOutputExtent(shown.get(), largest.boundingBox()));
        const QgsGeometry inside = largest.pointOnSurface();
        if (!inside.isEmpty())
            canvas->setCenter(canvas->mapSettings().layerToMapCoordinates(shown.get(), inside.asPoint()));
        shown->setScaleBasedVisibility(false);
        shown->setLabelsEnabled(false);
        shownScale = 0;
    }
    preview();
}

Recipe AddDialog::recipe() const
{
    Recipe made = {"", form->settings(), qobject_cast<QgsVectorLayer *>(layers->currentLayer()), where(), {}};
    if (made.settings.scale() == 0)
        made.settings.values["SCALE"] = numberText(suggestedScale);
    made.name = (classes->count() ? classes->currentText() : made.source->name()) + " " +
                made.settings.values.value("PRESET", made.settings.pattern->name);
    for (const Obstacle &obstacle : form->obstacles())
        if (QgsVectorLayer *layer = obstacle.findIn(*QgsProject::instance()))
            made.obstacles << layer;
    return made;
}

void AddDialog::preview()
{
    buttons->button(QDialogButtonBox::Ok)->setEnabled(shown && form->problem().isEmpty());
    if (!shown) {
        note->setText(QObject::tr("The project has no polygon layer to fill. Add one first."));
        return;
    }
    const Recipe wanted = recipe();
    auto *fill = new Fill(wanted.settings);
    fill->obstacles = form->obstacles();
    auto *paper =
        new QgsSimpleFillSymbolLayer(QColor(0xfbf8ee), Qt::SolidPattern, Qt::gray, Qt::SolidLine, 0.2);
    auto *root = new QgsRuleBasedRenderer::Rule(nullptr);
    root->appendChild(new QgsRuleBasedRenderer::Rule(new QgsFillSymbol({paper, fill}), 0, 0, wanted.where));
    shown->setRenderer(new QgsRuleBasedRenderer(root));
    QList<QgsMapLayer *> drawn;
    QStringList copied;
    for (QgsVectorLayer *layer : wanted.obstacles + QList{wanted.source}) {
        drawn << (layer == wanted.source ? shown.get() : layer);
        if (!isPlainFile(*layer))
            copied << layer->name();
    }
    canvas->setLayers(drawn);
    if (std::exchange(shownScale, wanted.settings.scale()) != wanted.settings.scale())
        canvas->zoomScale(shownScale);
    canvas->refresh();
    note->setText(
        QObject::tr("The pattern is laid out for 1:%1. Drag to pan, scroll to zoom.")
            .arg(numberText(shownScale)) +
        (copied.isEmpty()
             ? ""
             : "\n" + QObject::tr("A copy of %1 will be saved beside the recipe.").arg(copied.join(", "))));
    if (file->filePath() == suggestedPath)
        file->setFilePath(suggestedPath = freePath(*wanted.source, QString(wanted.name).replace(' ', '_')));
}

// Puts the layer above its source, and zooms in if it would be out of its scale range.
void AddDialog::add(const QString &path)
{
    const Recipe wanted = recipe();
    QgsProject &project = *QgsProject::instance();
    QgsLayerTreeLayer *below = project.layerTreeRoot()->findLayer(wanted.source);
    QgsMapLayer *layer = project.addMapLayer(saveRecipe(wanted, path).release(), !below);
    if (!layer)
        fail(QObject::tr("QGIS cannot open %1").arg(path));
    if (below)
        QgsLayerTree::toGroup(below->parent())
            ->insertLayer(below->parent()->children().indexOf(below), layer);
    if (!layer->isInScaleRange(host.mapCanvas()->scale())) {
        host.mapCanvas()->setCenter(canvas->center());
        host.mapCanvas()->zoomScale(shownScale);
    }
}

void AddDialog::accept()
{
    QString path = file->filePath();
    if (!path.endsWith(".fractmap", Qt::CaseInsensitive))
        path += ".fractmap";
    path = QDir(QFileInfo(suggestedPath).path()).absoluteFilePath(path);
    if (!shown || !mayWrite(path))
        return;
    try {
        if (file->filePath().isEmpty())
            fail(QObject::tr("choose a file for the recipe"));
        for (const QString &name : form->settings().fields())
            findField(shown->fields(), name);
        add(path);
        QDialog::accept();
    } catch (const std::exception &failure) {
        note->setText(QObject::tr("The layer was not added: %1").arg(failure.what()));
    }
}

} // namespace fractmap::shim
