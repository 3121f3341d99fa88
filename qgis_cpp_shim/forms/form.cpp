// SPDX-License-Identifier: GPL-2.0-or-later
#include "forms/form.h"

#include "fill/fill.h"
#include "forms/symbol_table.h"

namespace fractmap::shim
{
namespace
{

// The options that are shown at once, in this order, for the patterns that have them.
const QStringList FIRST = {"LITHOLOGY", "SYMBOLS", "COURSES", "METHOD", "SIZE", "MAX_SIZE",
                           "MIN_SIZE",  "SPACING", "DEM",     "FOLLOW", "SCALE"};

// These belong to the map and not to a look, so they outlast the choice of another preset.
const QStringList LASTING = {"SCALE",  "SEED",   "MAP_CRS", "AVOID_DISTANCE",
                             "FOLLOW", "FAULTS", "GUIDES",  "DEM"};

enum Group { LOOK, CLEARANCES, DOTS, DATA, PLACEMENT, GROUP_COUNT };

Group groupOf(const fm_option &option)
{
    const QString name = option.name;
    if (option.type == FM_GROUPS || name == "DOT_VALUE")
        return DOTS;
    if (option.type == FM_SOURCE || option.type == FM_SOURCES || name.endsWith("_RANGE"))
        return DATA;
    if (QStringList{"MIN_DISTANCE", "EDGE_DISTANCE", "AVOID_DISTANCE", "MARK_DISTANCE"}.contains(name))
        return CLEARANCES;
    return QStringList{"SEED", "VARIANT", "KEEP_ONE", "MAP_CRS"}.contains(name) ? PLACEMENT : LOOK;
}

QString titleOf(int group)
{
    return QStringList{QObject::tr("More of the Look"), QObject::tr("Clearances"), QObject::tr("Dot Map"),
                       QObject::tr("Files and Rasters"), QObject::tr("Placement")}[group];
}

} // namespace

void fitToForm(QgsColorButton &button)
{
    button.setAllowOpacity(true);
    button.setMinimumHeight(QComboBox().sizeHint().height());
    button.setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    button.setMaximumWidth(QWIDGETSIZE_MAX);
}

Form::Form(Host around, Settings settings, QList<Obstacle> obstacles)
    : host(std::move(around)), current(std::move(settings)), avoided(std::move(obstacles))
{
    rows->setContentsMargins(0, 0, 0, 0);
    rows->setVerticalSpacing(4);
    addHead();
    rebuild();
    refresh();
}

void Form::addHead()
{
    complaint->setObjectName("problem");
    complaint->setTextFormat(Qt::PlainText);
    complaint->setWordWrap(true);
    complaint->setStyleSheet("background: #fde3e1; color: #8f1d16; padding: 4px");
    rows->addRow(complaint);
    connect(presets, qOverload<int>(&QComboBox::activated), this,
            [this] { choosePreset(presets->currentData().toString()); });
    addRow(*rows, *current.find("PRESET"), presets);
    patterns->setObjectName("PATTERN");
    for (const fm_pattern_info *pattern : allFills()) {
        patterns->addItem(translated(pattern->title), pattern->name);
        patterns->setItemData(patterns->count() - 1, "<p>" + translated(pattern->about) + "</p>",
                              Qt::ToolTipRole);
    }
    connect(patterns, qOverload<int>(&QComboBox::currentIndexChanged), this, [this] {
        const fm_pattern_info *pattern = findFill(patterns->currentData().toString());
        choose(pattern, pattern->takes_any_preset
                            ? current.values.value("PRESET", builtInPresets().first().name)
                            : "");
    });
    rows->addRow(QObject::tr("Pattern"), patterns);
    color->setObjectName("COLOR");
    fitToForm(*color);
    connect(color, &QgsColorButton::colorChanged, this,
            [this] { commit("COLOR", colorText(color->color())); });
    addRow(*rows, *current.find("COLOR"), color);
    headRows = rows->rowCount();
}

void Form::setAutoScale(double scale)
{
    autoScale = scale;
    refresh();
}

// A preset brings the pattern that draws it, whose options can then be adjusted.
void Form::choosePreset(const QString &name)
{
    const Preset *preset = findPreset(name);
    const bool keepsPattern =
        !preset || (current.pattern->takes_any_preset && host.keepsAnyPreset && host.keepsAnyPreset());
    choose(keepsPattern ? current.pattern : preset->pattern, name);
}

void Form::choose(const fm_pattern_info *pattern, const QString &preset)
{
    Settings fresh = {pattern, {}};
    for (const fm_option *option : optionsOf(fresh.options().get()))
        if (LASTING.contains(option->name) && current.values.contains(option->name))
            fresh.values[option->name] = current.values[option->name];
    if (!preset.isEmpty())
        fresh.values["PRESET"] = preset;
    if (std::exchange(current, fresh).pattern != pattern)
        rebuild();
    refresh();
    host.changed();
}

void Form::commit(const QString &name, const QString &text)
{
    const bool differs = current.values.value(name) != text;
    if (text.isEmpty())
        current.values.remove(name);
    else
        current.values[name] = text;
    // It takes the place of a preset.
    if (name == "LITHOLOGY" && !text.isEmpty())
        current.values.remove("PRESET");
    refresh();
    if (differs)
        host.changed();
}

void Form::addRow(QFormLayout &into, const fm_option &option, QWidget *editor) const
{
    auto *label = new QLabel(labelOf(option));
    label->setToolTip(editor->toolTip());
    QWidget *row = rowOf({editor, host.decorate ? host.decorate(option) : nullptr});
    // The table needs the whole width, and has headings of its own.
    if (option.type == FM_SYMBOLS) {
        delete label;
        into.addRow(row);
    } else {
        into.addRow(label, row);
    }
    if (host.extend)
        host.extend(option.name, into);
}

void Form::addOption(QFormLayout &into, const fm_option &option)
{
    const Commit store = [this, &option](const QString &text) { commit(option.name, text); };
    const Editor editor = option.type == FM_SYMBOLS ? symbolTable(store, host.addMarkers != nullptr)
                                                    : makeEditor(option, store);
    if (option.type == FM_SCALE)
        editor.widget->setToolTip("<p>" + host.scaleHelp + "</p>");
    editors.emplace_back(&option, editor);
    addRow(into, option, editor.widget);
}

void Form::rebuild()
{
    editors.clear();
    while (rows->rowCount() > headRows)
        rows->removeRow(headRows);
    // These have their own places, and the fill chooses the geometry that it paints.
    const QList<const fm_option *> options =
        optionsOf(Settings{current.pattern, {}}.options().get(), {"PRESET", "COLOR", "AVOID", "GEOMETRY"});
    QList<const fm_option *> groups[GROUP_COUNT];
    QMap<qsizetype, const fm_option *> first;
    for (const fm_option *option : options) {
        if (FIRST.contains(option->name))
            first[FIRST.indexOf(option->name)] = option;
        else
            groups[groupOf(*option)] << option;
    }
    for (const fm_option *option : std::as_const(first))
        addOption(*rows, *option);
    addRow(*rows, *current.find("AVOID"), obstacleEditor(avoided, host.changed));
    for (int group = 0; group < GROUP_COUNT; group++) {
        const bool anySet =
            std::any_of(groups[group].cbegin(), groups[group].cend(),
                        [&](const fm_option *option) { return current.values.contains(option->name); });
        QFormLayout *inner =
            groups[group].isEmpty() ? nullptr : addFoldedGroup(*rows, titleOf(group), !anySet);
        for (const fm_option *option : std::as_const(groups[group]))
            addOption(*inner, *option);
    }
}

QString Form::findProblem() const
{
    try {
        Settings settings = current;
        settings.options();
        if (settings.scale() == 0)
            settings.values["SCALE"] = numberText(autoScale);
        settings.values.remove("MAP_CRS");
        if (host.addMarkers)
            host.addMarkers(settings);
        const Pattern trial(settings, {});
        return "";
    } catch (const Failure &failure) {
        return failure.what();
    }
}

void Form::refresh()
{
    const QSignalBlocker quietColor(color), quietPatterns(patterns);
    color->setColor(current.color());
    patterns->setCurrentIndex(patterns->findData(current.pattern->name));
    presets->setCurrentIndex(
        presets->findData(current.values.value("PRESET", ""), Qt::UserRole, Qt::MatchFixedString));
    for (const auto &[option, editor] : editors)
        editor.show(current.values.value(option->name), current.underlying(option->name));
    complaint->setText(findProblem());
    complaint->setVisible(!complaint->text().isEmpty());
}

} // namespace fractmap::shim
