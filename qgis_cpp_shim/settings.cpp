// SPDX-License-Identifier: GPL-2.0-or-later
#include "settings.h"

namespace fractmap::shim
{
namespace
{

// Those of the named options that are good.
Options goodOptions(const Settings &settings, const QStringList &names)
{
    Options options = Settings{settings.pattern, {}, {}, settings.presets}.options();
    for (const QString &name : names)
        if (settings.values.contains(name))
            fm_options_set(options.get(), qUtf8Printable(name), qUtf8Printable(settings.values[name]),
                           nullptr);
    return options;
}

Preset describe(const fm_preset_info &info)
{
    Preset preset = {info.name,
                     translated(info.title),
                     translated(info.about),
                     {},
                     colorOf(info.background),
                     info.pattern,
                     QString("[%1 %2]\n").arg(info.pattern->name, info.name)};
    for (const QString &tag : QString(info.tags).split(',', Qt::SkipEmptyParts))
        preset.tags << tag.trimmed();
    for (const char *const *setting = info.settings; *setting; setting++)
        preset.definition += QString(*setting) + '\n';
    return preset;
}

} // namespace

void setAll(fm_options *options, const Values &values)
{
    for (auto entry = values.begin(); entry != values.end(); ++entry)
        call(fm_options_set, options, qUtf8Printable(entry.key()), qUtf8Printable(entry.value()));
}

Options Settings::options() const
{
    auto made = make<Options>(fm_options_create, pattern->name);
    if (!presets.isEmpty())
        call(fm_options_add_presets, made.get(), qUtf8Printable(presets));
    for (auto shape = shapes.begin(); shape != shapes.end(); ++shape)
        call(fm_options_add_symbol, made.get(), qUtf8Printable(shape.key()), shape->constData(),
             static_cast<size_t>(shape->size()));
    setAll(made.get(), values);
    return made;
}

const fm_option *Settings::find(const QString &name) const
{
    return fm_options_find(goodOptions(*this, {}).get(), qUtf8Printable(name));
}

void Settings::chooseGeometry(const QStringList &words)
{
    const fm_option *option = find("GEOMETRY");
    const QStringList offered = QString(option ? option->words : "").split('|');
    const auto word = std::find_first_of(words.begin(), words.end(), offered.begin(), offered.end());
    if (word != words.end())
        values["GEOMETRY"] = *word;
}

QString Settings::underlying(const char *name) const
{
    const Options set = goodOptions(*this, {"PRESET"});
    return fm_options_find(set.get(), name) ? fm_options_get_underlying(set.get(), name) : "";
}

QColor Settings::color() const
{
    return toColor(fm_options_color(goodOptions(*this, {"PRESET", "LITHOLOGY", "COLOR"}).get()));
}

double Settings::scale() const
{
    return fm_options_get_number(goodOptions(*this, {"SCALE"}).get(), "SCALE", 0);
}

QStringList Settings::namesOfType(fm_type type) const
{
    QStringList names;
    for (const QString &name : values.keys())
        if (const fm_option *option = findFillOption(name); option && option->type == type)
            names << name;
    return names;
}

void Settings::changePaths(const std::function<QString(const QString &)> &change)
{
    const QRegularExpression terrain("^FFC(,[^:]*)?:", QRegularExpression::CaseInsensitiveOption);
    for (const QString &name : namesOfType(FM_SOURCE)) {
        const QString prefix = terrain.match(values[name]).captured();
        values[name] = prefix + change(values[name].mid(prefix.size()));
    }
    for (const QString &name : namesOfType(FM_SOURCES)) {
        QStringList entries;
        for (const SourceName &entry : parseSourceList(values[name].toStdString()))
            entries << change(entry.source.c_str()) + entry.details.c_str();
        values[name] = entries.join(';');
    }
}

QSet<QString> Settings::fields() const
{
    Texts found;
    fm_options_list_fields(goodOptions(*this, values.keys()).get(), Texts::add, &found, nullptr);
    QSet<QString> names;
    for (const std::string &name : found.take())
        names << QString::fromStdString(name);
    return names;
}

QList<const fm_pattern_info *> allFills()
{
    QList<const fm_pattern_info *> fills;
    for (size_t i = 0; const fm_pattern_info *pattern = fm_pattern_info_at(i); i++)
        if (pattern->is_fill)
            fills << pattern;
    return fills;
}

const fm_pattern_info *findFill(const QString &name)
{
    for (const fm_pattern_info *pattern : allFills())
        if (!name.trimmed().compare(pattern->name, Qt::CaseInsensitive))
            return pattern;
    return nullptr;
}

QList<Preset> presetsOf(const fm_options *set)
{
    struct Found {
        QList<Preset> presets;
        fm_status status = FM_OK;
    } found;
    const auto add = [](void *user, const fm_preset_info *preset) {
        auto *into = static_cast<Found *>(user);
        if (into->status == FM_OK)
            into->status = serve(nullptr, [&] { into->presets << describe(*preset); });
    };
    call(fm_options_list_presets, set, add, &found);
    if (found.status != FM_OK)
        throw std::bad_alloc();
    std::stable_partition(found.presets.begin(), found.presets.end(),
                          [&](const Preset &preset) { return preset.pattern == fm_options_pattern(set); });
    return found.presets;
}

const fm_pattern_info *patternOfAnyPreset()
{
    const QList<const fm_pattern_info *> fills = allFills();
    return *std::find_if(fills.begin(), fills.end(), std::mem_fn(&fm_pattern_info::takes_any_preset));
}

const QList<Preset> &builtInPresets()
{
    static const QList<Preset> presets = presetsOf(Settings{patternOfAnyPreset(), {}}.options().get());
    return presets;
}

const Preset *findPreset(const QString &name)
{
    for (const Preset &preset : builtInPresets())
        if (!name.trimmed().compare(preset.name, Qt::CaseInsensitive))
            return &preset;
    return nullptr;
}

QList<const fm_option *> optionsOf(const fm_options *set, const QStringList &leftOut, fm_scope also)
{
    QList<const fm_option *> rows;
    for (size_t i = 0; const fm_option *option = fm_options_at(set, i); i++)
        if (QList{FM_SCOPE_LOOK, FM_SCOPE_INPUT, also}.contains(option->scope) &&
            !leftOut.contains(option->name))
            rows << option;
    if (fm_options_pattern(set) && fm_options_pattern(set)->takes_any_preset)
        for (const char *name : {"DEM", "DENSITY_MAP", "DENSITY_RANGE", "SIZE_MAP", "SIZE_RANGE"})
            rows << findFillOption(name);
    return rows;
}

const fm_option *findFillOption(const QString &name)
{
    for (const Options &set : optionsOfAllPatterns())
        if (const fm_option *option = fm_options_find(set.get(), qUtf8Printable(name));
            option && fm_options_pattern(set.get())->is_fill)
            return option;
    return nullptr;
}

QList<QStringList> splitSymbols(const QString &text)
{
    QList<QStringList> entries;
    for (const QString &entry : text.split(',', Qt::SkipEmptyParts)) {
        entries << QStringList();
        for (int column = 0; column < SYMBOL_COLUMNS; column++)
            entries.last() << entry.section(':', column, column + 1 < SYMBOL_COLUMNS ? column : -1).trimmed();
    }
    return entries;
}

QString joinSymbols(const QList<QStringList> &entries)
{
    QStringList texts;
    for (const QStringList &entry : entries)
        texts << entry.join(':').remove(QRegularExpression(":+$"));
    return texts.join(',');
}

QString labelOf(const fm_option &option)
{
    const QString name = option.name;
    const QString label = name.left(1) + name.mid(1).toLower().replace('_', ' ').replace("crs", "CRS");
    return translated(name == "DEM" ? name : label);
}

QString unitOf(const QString &length)
{
    const QString unit = QRegularExpression("[\\d. ](mm|pt|km|ft|m)$").match(length.toLower()).captured(1);
    return unit.isEmpty() ? "mm" : unit;
}

QColor colorOf(const QString &text)
{
    return {text.startsWith('#') && text.size() == 9 ? "#" + text.right(2) + text.mid(1, 6) : text};
}

QString colorText(const QColor &color)
{
    return color.name() + (color.alpha() < 255 ? QString("%1").arg(color.alpha(), 2, 16, QChar('0')) : "");
}

} // namespace fractmap::shim
