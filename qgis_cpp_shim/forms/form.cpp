// SPDX-License-Identifier: GPL-2.0-or-later
#include "forms/form.h"

#include "fill/fill.h"

namespace fractmap::shim
{
namespace
{

constexpr int FIXED_ROWS = 2; // the complaint and the pattern
constexpr QSize PRESET_ICON(72, 30);

QString findProblem(Settings settings, double autoScale)
{
    try {
        settings.options();
        if (settings.scale() == 0)
            settings.values["SCALE"] = numberText(autoScale);
        settings.values.remove("MAP_CRS");
        const Pattern trial(settings, {});
        return "";
    } catch (const Failure &failure) {
        return failure.what();
    }
}

} // namespace

Form::Form(QString scaleHelp, std::function<void()> onChange, Decorator decorator)
    : scaleTip(std::move(scaleHelp)), changed(std::move(onChange)), decorate(std::move(decorator))
{
    rows->setContentsMargins(0, 0, 0, 0);
    rows->setVerticalSpacing(4);
    complaint->setObjectName("problem");
    complaint->setTextFormat(Qt::PlainText);
    complaint->setWordWrap(true);
    complaint->setStyleSheet("background: #fde3e1; color: #8f1d16; padding: 4px");
    rows->addRow(complaint);
    patterns->setObjectName("PATTERN");
    for (const fm_pattern_info *pattern : allFills()) {
        patterns->addItem(pattern->title, pattern->name);
        patterns->setItemData(patterns->count() - 1, QString("<p>%1</p>").arg(pattern->about),
                              Qt::ToolTipRole);
    }
    connect(patterns, qOverload<int>(&QComboBox::currentIndexChanged), this, [this] {
        const fm_pattern_info *pattern = findFill(patterns->currentData().toString());
        choose(pattern, pattern->takes_any_preset ? presetsOf(pattern).value(0).name : "");
    });
    rows->addRow("Pattern", patterns);
}

void Form::setSettings(const Settings &settings, const QList<Obstacle> &obstacles)
{
    current = settings;
    avoided = obstacles;
    const QSignalBlocker quiet(patterns);
    patterns->setCurrentIndex(patterns->findData(current.pattern->name));
    rebuild();
    refresh();
}

void Form::setAutoScale(double scale)
{
    autoScale = scale;
    refresh();
}

// Starts afresh but for the options that belong to the map, and not to the pattern's look.
void Form::choose(const fm_pattern_info *pattern, const QString &preset)
{
    Settings fresh = {pattern, {}};
    for (const char *kept : {"SCALE", "SEED", "MAP_CRS", "AVOID_DISTANCE"})
        if (current.values.contains(kept))
            fresh.values[kept] = current.values[kept];
    if (!preset.isEmpty())
        fresh.values["PRESET"] = preset;
    if (std::exchange(current, fresh).pattern != pattern)
        rebuild();
    refresh();
    changed();
}

void Form::commit(const QString &name, const QString &text)
{
    if (current.values.value(name) == text)
        return;
    if (text.isEmpty())
        current.values.remove(name);
    else
        current.values[name] = text;
    refresh();
    changed();
}

void Form::addRow(const fm_option &option, QWidget *editor)
{
    auto *label = new QLabel(labelOf(option));
    label->setToolTip(editor->toolTip());
    rows->addRow(label, rowOf({editor, decorate ? decorate(option) : nullptr}));
}

void Form::addOption(const fm_option &option)
{
    const Editor editor =
        makeEditor(option, [this, &option](const QString &text) { commit(option.name, text); });
    if (option.type == FM_SCALE)
        editor.widget->setToolTip("<p>" + scaleTip + "</p>");
    editors.emplace_back(&option, editor);
    addRow(option, editor.widget);
}

void Form::addPresets()
{
    presetChoice = new QComboBox;
    presetChoice->setObjectName("PRESET");
    presetChoice->setIconSize(PRESET_ICON);
    presetChoice->setMaxVisibleItems(16);
    presetChoice->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    presetChoice->setMinimumContentsLength(12);
    if (!current.pattern->takes_any_preset)
        presetChoice->addItem(swatchOf({current.pattern, {}}, PRESET_ICON, *this), "Default", "");
    for (const Preset &preset : presetsOf(current.pattern)) {
        const Settings settings = {current.pattern, {{"PRESET", preset.name}}};
        presetChoice->addItem(swatchOf(settings, PRESET_ICON, *this), preset.title, preset.name);
        presetChoice->setItemData(presetChoice->count() - 1, preset.name + ": " + preset.about,
                                  Qt::ToolTipRole);
    }
    connect(presetChoice, qOverload<int>(&QComboBox::activated), this,
            [this](int index) { choose(current.pattern, presetChoice->itemData(index).toString()); });
    addRow(*current.find("PRESET"), presetChoice);
}

void Form::addObstacles()
{
    auto *choice = new QgsCheckableComboBox;
    choice->setObjectName("AVOID");
    choice->setDefaultText("no layers");
    choice->setToolTip("Layers that the pattern keeps clear of.");
    const QgsProject &project = *QgsProject::instance();
    QStringList checked;
    for (const Obstacle &obstacle : std::as_const(avoided)) {
        const QgsVectorLayer *layer = obstacle.findIn(project);
        if (layer)
            checked << layer->id();
        else
            choice->addItemWithCheckState(obstacle.name, Qt::Checked, obstacle.id);
    }
    for (const QgsVectorLayer *layer : project.layers<QgsVectorLayer *>())
        if (layer->isSpatial())
            choice->addItemWithCheckState(
                layer->name(), checked.contains(layer->id()) ? Qt::Checked : Qt::Unchecked, layer->id());
    connect(choice, &QgsCheckableComboBox::checkedItemsChanged, this,
            [this, choice](const QStringList &names) {
                const QVariantList ids = choice->checkedItemsData();
                avoided.clear();
                for (int i = 0; i < ids.size(); i++)
                    avoided << Obstacle(ids[i].toString(), names.value(i));
                changed();
            });
    rows->addRow("Avoid", choice);
}

void Form::rebuild()
{
    editors.clear();
    while (rows->rowCount() > FIXED_ROWS)
        rows->removeRow(FIXED_ROWS);
    addPresets();
    color = new QgsColorButton;
    color->setObjectName("COLOR");
    color->setAllowOpacity(true);
    color->setMinimumHeight(patterns->sizeHint().height());
    color->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    color->setMaximumWidth(QWIDGETSIZE_MAX);
    connect(color, &QgsColorButton::colorChanged, this,
            [this] { commit("COLOR", colorText(color->color())); });
    addRow(*current.find("COLOR"), color);
    addOption(*current.find("SCALE"));
    addObstacles();
    // These have their own places, and the fill chooses the geometry that it paints.
    const QStringList apart = {"PRESET", "COLOR", "SCALE", "AVOID", "SEED", "MAP_CRS", "GEOMETRY"};
    for (const fm_option *option : optionsOf(Settings{current.pattern, {}}.options().get(), apart))
        addOption(*option);
    addOption(*current.find("SEED"));
    addOption(*current.find("MAP_CRS"));
}

void Form::refresh()
{
    const QSignalBlocker quiet(color);
    color->setColor(current.color());
    presetChoice->setCurrentIndex(
        presetChoice->findData(current.values.value("PRESET", ""), Qt::UserRole, Qt::MatchFixedString));
    for (const auto &[option, editor] : editors)
        editor.show(current.values.value(option->name), current.underlying(option->name));
    complaint->setText(findProblem(current, autoScale));
    complaint->setVisible(!complaint->text().isEmpty());
}

} // namespace fractmap::shim
