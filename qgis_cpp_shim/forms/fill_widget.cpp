// SPDX-License-Identifier: GPL-2.0-or-later
#include "forms/fill_widget.h"

#include "fill/fill.h"
#include "forms/form.h"

namespace fractmap::shim
{
namespace
{

// A strip of the pattern at true size.
struct Sample final : QWidget {
    explicit Sample(const Fill &of) : fill(of.clone()) { setFixedHeight(4 * fontMetrics().height()); }

    void paintEvent(QPaintEvent *) override
    {
        if (picture.size() != size() * devicePixelRatioF())
            picture = swatchOf(*fill, size(), *this);
        QPainter painter(this);
        painter.drawPixmap(0, 0, picture);
        painter.setPen(palette().color(QPalette::Mid));
        painter.drawRect(rect().adjusted(0, 0, -1, -1));
    }

    std::unique_ptr<Fill> fill;
    QPixmap picture;
};

class FillWidget final : public QgsSymbolLayerWidget
{
  public:
    explicit FillWidget(QgsVectorLayer *layer) : QgsSymbolLayerWidget(nullptr, layer) {}

    void setSymbolLayer(QgsSymbolLayer *layer) override;
    QgsSymbolLayer *symbolLayer() override { return fill; }

  private:
    void showEvent(QShowEvent *event) override;
    QTreeView *symbolTree() const;
    void extend(const QString &option, QFormLayout &rows);
    void addBackground(QFormLayout &rows);
    void addMarkersTo(Settings &settings) const;
    void showMarkers();
    void dropMarkersBut(const QStringList &names);
    void apply();
    void publish();
    QWidget *overrideButton(const fm_option &option);

    Fill *fill = nullptr;
    Sample *sample = nullptr;
    Form *form = nullptr;
    QgsColorButton *background = nullptr;
    QPointer<QFormLayout> markerRows;
    QStringList shownMarkers;
};

void FillWidget::setSymbolLayer(QgsSymbolLayer *layer)
{
    fill = dynamic_cast<Fill *>(layer);
    delete std::exchange(form, nullptr);
    delete std::exchange(sample, nullptr);
    delete layout();
    if (!fill)
        return;
    const Form::Host host = {
        QObject::tr(
            "With auto, lengths in mm keep their size on the page at every zoom. "
            "With a scale such as 1:25000, the pattern is fixed to the ground and zooms with the map."),
        [this] { apply(); },
        [this](const fm_option &option) { return overrideButton(option); },
        [this](const QString &option, QFormLayout &rows) { extend(option, rows); },
        [this](Settings &settings) { addMarkersTo(settings); },
        [this] { return fill->overrides.contains("PRESET"); }};
    auto *column = new QVBoxLayout(this);
    column->setContentsMargins(0, 0, 0, 0);
    column->addWidget(sample = new Sample(*fill));
    column->addWidget(form = new Form(host, fill->settings, fill->obstacles));
    column->addStretch();
    if (const QgsMapCanvas *canvas = context().mapCanvas(); canvas && canvas->scale() >= 1)
        form->setAutoScale(canvas->scale());
    showMarkers();
}

// The list of the symbol's layers, in the dialog around this page. NULL if there is none.
QTreeView *FillWidget::symbolTree() const
{
    for (const QWidget *around = parentWidget(); around; around = around->parentWidget())
        if (around->inherits("QgsSymbolSelectorWidget"))
            return around->findChild<QTreeView *>("layersTree");
    return nullptr;
}

// QGIS gives all of a symbol's layers one colour as it classifies, unless theirs is locked. That would hide a
// pattern that the user has put on a plain fill.
void FillWidget::showEvent(QShowEvent *event)
{
    QgsSymbolLayerWidget::showEvent(event);
    QTreeView *tree = symbolTree();
    if (!fill || !tree || !std::exchange(fill->isNew, false) || fill->isLocked())
        return;
    const QModelIndex own = tree->currentIndex();
    if (own.row() + 1 < tree->model()->rowCount(own.parent())) {
        fill->setLocked(true);
        // The dialog shows the lock when a layer is next selected.
        auto *timer = new QTimer(tree);
        QObject::connect(timer, &QTimer::timeout, tree, [tree, timer, at = QPersistentModelIndex(own)] {
            timer->stop();
            timer->deleteLater();
            if (at == tree->currentIndex())
                emit tree->selectionModel()->currentChanged(at, at);
        });
        timer->start(0);
    }
}

void FillWidget::extend(const QString &option, QFormLayout &rows)
{
    if (option == "COLOR") {
        addBackground(rows);
    } else if (option == "SYMBOLS") {
        rows.addRow(markerRows = new QFormLayout);
        shownMarkers.clear();
    } else if (option == "AVOID") {
        auto *asDrawn = new QCheckBox(QObject::tr("As they are drawn"));
        asDrawn->setObjectName("AVOID_AS_DRAWN");
        asDrawn->setToolTip(
            QObject::tr("Keep clear of each obstacle's symbol, such as a road at its full width, "
                        "and pass over the features that are not drawn."));
        asDrawn->setChecked(fill->avoidsAsDrawn);
        connect(asDrawn, &QCheckBox::toggled, this, [this](bool on) {
            fill->avoidsAsDrawn = on;
            publish();
        });
        rows.addRow("", asDrawn);
    }
}

void FillWidget::addBackground(QFormLayout &rows)
{
    background = new QgsColorButton;
    background->setObjectName("BACKGROUND");
    fitToForm(*background);
    background->setShowNull(true, QObject::tr("No Background"));
    if (const Preset *preset = findPreset(fill->settings.values.value("PRESET")))
        background->setDefaultColor(preset->background);
    background->setColor(fill->background);
    connect(background, &QgsColorButton::colorChanged, this, [this] {
        fill->background = background->color();
        publish();
    });
    auto *byData = new QgsPropertyOverrideButton;
    registerDataDefinedButton(byData, api::SECONDARY_COLOR);
    rows.addRow(QObject::tr("Background"), rowOf({background, byData}));
}

void FillWidget::addMarkersTo(Settings &settings) const
{
    const std::unique_ptr<Fill> trial(fill->clone());
    trial->settings = settings;
    trial->provideMarkers();
    prepareMarkers(trial->markers, settings, QgsRenderContext());
}

// The first marker is edited in the symbol tree. QGIS has room for only one there, so the others get buttons.
void FillWidget::showMarkers()
{
    QStringList names;
    for (const auto &marker : fill->markers)
        if (marker.first != FIRST_MARKER)
            names << marker.first;
    if (!markerRows || std::exchange(shownMarkers, names) == names)
        return;
    while (markerRows->rowCount())
        markerRows->removeRow(0);
    for (const QString &name : std::as_const(names)) {
        auto *button = new QgsSymbolButton;
        button->setObjectName(name);
        button->setSymbolType(Qgis::SymbolType::Marker);
        button->setSymbol(fill->markers[name]->clone());
        button->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
        button->setLayer(const_cast<QgsVectorLayer *>(vectorLayer()));
        button->setMapCanvas(context().mapCanvas());
        connect(button, &QgsSymbolButton::changed, this, [this, button, name] {
            fill->markers[name].reset(button->clonedSymbol<QgsMarkerSymbol>());
            publish();
        });
        markerRows->addRow(name, button);
    }
}

void FillWidget::dropMarkersBut(const QStringList &names)
{
    if (fill->overrides.contains("SYMBOLS") || fill->settings.values.value("SYMBOLS").startsWith('@'))
        return;
    QTreeView *tree = symbolTree();
    for (auto marker = fill->markers.begin(); marker != fill->markers.end();) {
        // QGIS expects no layer to lose its sub-symbol, so the tree's row for it must be taken out here.
        const bool inTree = marker->first == FIRST_MARKER;
        const bool drop = !names.contains(marker->first) &&
                          (!inTree || (tree && tree->model()->removeRow(0, tree->currentIndex())));
        marker = drop ? fill->markers.erase(marker) : std::next(marker);
    }
}

void FillWidget::apply()
{
    const QString preset = form->settings().values.value("PRESET");
    if (const Preset *chosen =
            preset == fill->settings.values.value("PRESET") ? nullptr : findPreset(preset)) {
        const QSignalBlocker quiet(background);
        background->setDefaultColor(chosen->background);
        if (fill->background.isValid())
            background->setColor(fill->background = chosen->background);
    }
    fill->settings = form->settings();
    fill->obstacles = form->obstacles();
    for (const QString &name : fill->overrides.keys())
        if (!fill->settings.find(name))
            fill->overrides.remove(name);
    const bool hadSubSymbol = fill->subSymbol();
    dropMarkersBut(fill->provideMarkers());
    showMarkers();
    publish();
    if (!hadSubSymbol && fill->subSymbol())
        emit symbolChanged();
}

void FillWidget::publish()
{
    sample->fill.reset(fill->clone());
    sample->picture = {};
    sample->update();
    emit changed();
}

QWidget *FillWidget::overrideButton(const fm_option &option)
{
    if (!option.per_feature)
        return nullptr;
    auto *button = new QgsPropertyOverrideButton;
    button->setObjectName(option.name);
    if (option.type == FM_COLOR) {
        registerDataDefinedButton(button, api::FILL_COLOR);
        return button;
    }
    const bool isText = option.type == FM_TEXT || option.type == FM_SYMBOLS,
               isSeed = !strcmp(option.name, "SEED");
    const QString help = option.type == FM_LENGTH
                             ? QObject::tr("a length, in the unit of the value beside it")
                         : isText ? QObject::tr("text, written as for the value beside it")
                         : isSeed ? QObject::tr("a number or any text")
                                  : QObject::tr("a number");
    const auto type =
        isText || isSeed ? QgsPropertyDefinition::DataTypeString : QgsPropertyDefinition::DataTypeNumeric;
    button->init(0, fill->overrides.value(option.name),
                 QgsPropertyDefinition(option.name, type, labelOf(option), help), vectorLayer());
    button->registerExpressionContextGenerator(this);
    connect(button, &QgsPropertyOverrideButton::changed, this, [this, button, &option] {
        if (const QgsProperty property = button->toProperty(); property)
            fill->overrides[option.name] = property;
        else
            fill->overrides.remove(option.name);
        emit changed();
    });
    return button;
}

} // namespace

QgsSymbolLayerWidget *createFillWidget(QgsVectorLayer *layer)
{
    return new FillWidget(layer);
}

} // namespace fractmap::shim
