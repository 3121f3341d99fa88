// SPDX-License-Identifier: GPL-2.0-or-later
#include "forms/fill_widget.h"

#include "fill/fill.h"
#include "forms/form.h"

namespace fractmap::shim
{
namespace
{

constexpr const char *SCALE_HELP =
    "With auto, lengths in mm keep their size on the page at every zoom. "
    "With a scale such as 1:25000, the pattern is fixed to the ground and zooms with the map.";

// A strip of the pattern at true size.
struct Sample final : QWidget {
    Sample() { setFixedHeight(5 * fontMetrics().height()); }

    void paintEvent(QPaintEvent *) override
    {
        QPainter painter(this);
        painter.drawPixmap(0, 0, swatchOf(settings, size(), *this));
        painter.setPen(palette().color(QPalette::Mid));
        painter.drawRect(rect().adjusted(0, 0, -1, -1));
    }

    Settings settings;
};

class FillWidget final : public QgsSymbolLayerWidget
{
  public:
    explicit FillWidget(QgsVectorLayer *layer) : QgsSymbolLayerWidget(nullptr, layer)
    {
        auto *layout = new QVBoxLayout(this);
        layout->setContentsMargins(0, 0, 0, 0);
        layout->addWidget(sample);
        layout->addWidget(form);
        layout->addStretch();
    }

    void setSymbolLayer(QgsSymbolLayer *layer) override;
    QgsSymbolLayer *symbolLayer() override { return fill; }

  private:
    void apply();
    QWidget *overrideButton(const fm_option &option);

    Fill *fill = nullptr;
    Sample *sample = new Sample;
    Form *form = new Form(
        SCALE_HELP, [this] { apply(); }, [this](const fm_option &option) { return overrideButton(option); });
};

void FillWidget::setSymbolLayer(QgsSymbolLayer *layer)
{
    fill = dynamic_cast<Fill *>(layer);
    if (!fill)
        return;
    form->setSettings(fill->settings, fill->obstacles);
    if (const QgsMapCanvas *canvas = context().mapCanvas(); canvas && canvas->scale() >= 1)
        form->setAutoScale(canvas->scale());
    sample->settings = fill->settings;
}

void FillWidget::apply()
{
    fill->settings = sample->settings = form->settings();
    fill->obstacles = form->obstacles();
    for (const QString &name : fill->overrides.keys())
        if (!fill->settings.find(name))
            fill->overrides.remove(name);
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
    const QString help = option.type == FM_LENGTH ? "a length, in the unit of the value beside it"
                         : isText                 ? "text, written as for the value beside it"
                         : isSeed                 ? "a number or any text"
                                                  : "a number";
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
