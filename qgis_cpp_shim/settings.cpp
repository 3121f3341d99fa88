// SPDX-License-Identifier: GPL-2.0-or-later
#include "settings.h"

namespace fractmap::shim
{
namespace
{

// Those of the named options that are good.
Options goodOptions(const Settings &settings, const QStringList &names)
{
    Options options = Settings{settings.pattern, {}}.options();
    for (const QString &name : names)
        if (settings.values.contains(name))
            fm_options_set(options.get(), qUtf8Printable(name), qUtf8Printable(settings.values[name]),
                           nullptr);
    return options;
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
    return fm_options_get_underlying(goodOptions(*this, {"PRESET"}).get(), name);
}

QColor Settings::color() const
{
    return toColor(fm_options_color(goodOptions(*this, {"PRESET", "COLOR"}).get()));
}

double Settings::scale() const
{
    return fm_options_get_number(goodOptions(*this, {"SCALE"}).get(), "SCALE", 0);
}

QStringList Settings::namesOfType(fm_type type) const
{
    const std::vector<Options> patterns = optionsOfAllPatterns();
    QStringList names;
    for (const QString &name : values.keys()) {
        const auto hasIt = [&](const Options &set) {
            const fm_option *option = fm_options_find(set.get(), qUtf8Printable(name));
            return option && option->type == type;
        };
        if (std::any_of(patterns.begin(), patterns.end(), hasIt))
            names << name;
    }
    return names;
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

const fm_pattern_info *patternOfPreset(const QString &name)
{
    for (const fm_pattern_info *pattern : allFills()) {
        const Options options = goodOptions({pattern, {{"PRESET", name}}}, {"PRESET"});
        if (pattern->takes_any_preset && fm_options_is_given(options.get(), "PRESET"))
            return fm_options_preset_pattern(options.get());
    }
    return nullptr;
}

QList<Preset> presetsOf(const fm_pattern_info *pattern)
{
    // Four texts for each preset, the last being the name of its pattern.
    Texts found;
    const auto add = [](void *texts, const fm_preset_info *preset) {
        for (const char *text : {preset->name, preset->title, preset->about, preset->pattern->name})
            Texts::add(texts, text);
    };
    call(fm_options_list_presets, Settings{pattern, {}}.options().get(), add, &found);
    const std::vector<std::string> texts = found.take();
    QList<Preset> presets;
    for (size_t i = 0; i < texts.size(); i += 4)
        presets << Preset{texts[i].c_str(), texts[i + 1].c_str(), texts[i + 2].c_str(),
                          texts[i + 3] == pattern->name};
    std::stable_partition(presets.begin(), presets.end(), std::mem_fn(&Preset::isOwn));
    return presets;
}

QList<const fm_option *> optionsOf(const fm_options *set, const QStringList &leftOut, fm_scope also)
{
    QList<const fm_option *> rows;
    for (size_t i = 0; const fm_option *option = fm_options_at(set, i); i++)
        if (QList{FM_SCOPE_LOOK, FM_SCOPE_INPUT, also}.contains(option->scope) &&
            !leftOut.contains(option->name))
            rows << option;
    return rows;
}

QString labelOf(const fm_option &option)
{
    const QString name = option.name;
    return name.left(1) + name.mid(1).toLower().replace('_', ' ').replace("crs", "CRS");
}

QString unitOf(const QString &length)
{
    const QString unit = QRegularExpression("[\\d. ](mm|pt|km|ft|m)$").match(length.toLower()).captured(1);
    return unit.isEmpty() ? "mm" : unit;
}

QString changeRasterPath(const QString &name, const std::function<QString(const QString &)> &change)
{
    const QString prefix = QRegularExpression("^FFC(,[^:]*)?:", QRegularExpression::CaseInsensitiveOption)
                               .match(name)
                               .captured();
    return prefix + change(name.mid(prefix.size()));
}

QString colorText(const QColor &color)
{
    return color.name() + (color.alpha() < 255 ? QString("%1").arg(color.alpha(), 2, 16, QChar('0')) : "");
}

} // namespace fractmap::shim
