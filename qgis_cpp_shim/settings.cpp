// SPDX-License-Identifier: GPL-2.0-or-later
#include "settings.h"

extern "C" {
#include "options/presets.h"
}

namespace fractmap::shim
{
namespace
{

// Those of the named options that are good.
Options goodOptions(const Settings &settings, const QStringList &names)
{
    Options options = Settings{settings.subject, {}}.options();
    for (const QString &name : names)
        if (settings.values.contains(name))
            fm_options_set(options.get(), qUtf8Printable(name), qUtf8Printable(settings.values[name]),
                           nullptr);
    return options;
}

} // namespace

Options Settings::options() const
{
    fm_options *created;
    call(fm_options_create_for, subject, &created);
    Options owner(created, fm_options_destroy);
    for (auto entry = values.begin(); entry != values.end(); ++entry)
        call(fm_options_set, created, qUtf8Printable(entry.key()), qUtf8Printable(entry.value()));
    return owner;
}

QString Settings::underlying(const char *name) const
{
    const fm_option_id id = fm_option_find(subject, name);
    return id == FM_OPTION_COUNT ? "" : fm_options_underlying(goodOptions(*this, {"PRESET"}).get(), id)->text;
}

QColor Settings::color() const
{
    const uint32_t rgba = fm_options_color(goodOptions(*this, {"PRESET", "COLOR"}).get());
    return QColor::fromRgba(rgba >> 8 | rgba << 24);
}

double Settings::scale() const
{
    return fm_options_number(goodOptions(*this, {"PRESET", "SCALE"}).get(), FM_OPT_SCALE, 0);
}

QSet<QString> Settings::fields() const
{
    const Options good = goodOptions(*this, values.keys());
    std::vector<fm_term> terms;
    for (int id = 0; id < FM_OPTION_COUNT; id++) {
        const fm_value *value = fm_options_value(good.get(), static_cast<fm_option_id>(id));
        terms.insert(terms.end(), value->terms, value->terms + value->count);
    }
    fm_class_spec classes[FM_MAX_CLASSES];
    size_t count = 0;
    if (const char *symbols = fm_options_value(good.get(), FM_OPT_SYMBOLS)->text)
        call(fm_classes_parse, symbols, classes, &count);
    for (size_t i = 0; i < count; i++)
        terms.insert(terms.end(), {classes[i].share, classes[i].size, classes[i].clearance});
    QSet<QString> names;
    for (const fm_term &term : terms)
        if (term.field.start)
            names << toQt(term.field);
    return names;
}

QList<Preset> presets(unsigned subjects)
{
    QList<Preset> found;
    fm_preset preset;
    for (size_t i = 0; fm_preset_at(i, &preset); i++)
        if (preset.pattern & subjects)
            found << Preset{preset.pattern, toQt(preset.name), toQt(preset.about)};
    return found;
}

QList<const fm_option *> optionsOf(fm_subject subject, std::initializer_list<fm_option_id> leftOut)
{
    // In QGIS it is the layer that says which features there are.
    const QList ofSource = {FM_OPT_WHERE, FM_OPT_GEOMETRY_FIELD, FM_OPT_SOURCE_CRS, FM_OPT_SOURCE_OPTIONS};
    QList<const fm_option *> rows;
    for (int index = 0; index < FM_OPTION_COUNT; index++) {
        const auto id = static_cast<fm_option_id>(index);
        if (fm_option_at(id)->subjects & subject && !ofSource.contains(id) &&
            !std::count(leftOut.begin(), leftOut.end(), id))
            rows << fm_option_at(id);
    }
    return rows;
}

QString labelOf(const fm_option &option)
{
    const QString name = option.name;
    return name.left(1) + name.mid(1).toLower().replace('_', ' ').replace("crs", "CRS");
}

QString titleOf(fm_subject pattern)
{
    switch (pattern) {
    case FM_MARSH:
        return "Marsh lines";
    case FM_CROSSBED:
        return "Cross-bedding";
    case FM_SCATTER:
        return "Point symbols";
    case FM_PACK:
        return "Fractal packing";
    default:
        return "Fractal outline";
    }
}

QString unitOf(const QString &length)
{
    const QString unit = QRegularExpression("[\\d. ](mm|pt|km|ft|m)$").match(length.toLower()).captured(1);
    return unit.isEmpty() ? "mm" : unit;
}

QString colorText(const QColor &color)
{
    return color.name() + (color.alpha() < 255 ? QString("%1").arg(color.alpha(), 2, 16, QChar('0')) : "");
}

} // namespace fractmap::shim
