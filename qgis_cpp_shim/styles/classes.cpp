// SPDX-License-Identifier: GPL-2.0-or-later
#include "styles/classes.h"

namespace fractmap::shim
{
namespace
{

constexpr int MOST_CLASSES = 500, GUESSED_FEATURES = 300;

// A preset is chosen by drawing a square that is this many metres wide, at this scale.
constexpr double PROBE_SIDE = 300;
constexpr const char *PROBE_SCALE = "10000";

// " bare rock " for "Bare_rock", so that whole words can be searched for.
QString wordsOf(const QString &text)
{
    static const QRegularExpression between("[^\\p{L}\\d]+");
    return QString(" " + text.toLower() + " ").replace(between, " ");
}

struct Phrase {
    QString words;
    Meaning meaning;
};

QList<Phrase> readLandCoverWords()
{
    QList<Phrase> phrases;
    QFile file(":/fractmap/land_cover.txt");
    const QString text = file.open(QIODevice::ReadOnly) ? QString::fromUtf8(file.readAll()) : "";
    for (const QString &line : text.split('\n')) {
        if (line.startsWith(';') || !line.contains('='))
            continue;
        const QString look = line.section('=', 0, 0).trimmed();
        const Preset *preset = findPreset(look);
        for (const QString &words : line.section('=', 1).split(','))
            phrases << Phrase{wordsOf(words), {preset, preset ? preset->background : colorOf(look)}};
    }
    return phrases;
}

Meaning landCoverOf(const QString &text)
{
    static const QList<Phrase> phrases = readLandCoverWords();
    const QString words = wordsOf(text);
    for (const Phrase &phrase : phrases)
        if (words == phrase.words)
            return phrase.meaning;
    for (const Preset &preset : builtInPresets())
        if (words == wordsOf(preset.name) || words == wordsOf(preset.title))
            return {&preset, preset.background};
    for (const Phrase &phrase : phrases)
        for (const char *ending : {" ", "s ", "es "})
            if (words.contains(phrase.words.chopped(1) + ending))
                return phrase.meaning;
    return {};
}

// Classes that share a colour are hard to tell apart, so each after the first gets a shade of
// its own.
QColor shadeOf(const QColor &color, int repeat)
{
    if (!repeat)
        return color;
    const int turn = (repeat + 1) / 2 * (repeat % 2 ? 23 : -23);
    return QColor::fromHsv(((std::max(color.hsvHue(), 0) + turn) % 360 + 360) % 360,
                           std::min(255, color.hsvSaturation() + 18 * (1 + repeat % 3)),
                           std::max(0, color.value() - 14 * (repeat % 4)));
}

QString labelOf(const QVariant &value)
{
    QString label = value.toString().simplified();
    // A tag such as bare_rock becomes words, and a code such as Qa stays as it is.
    if (label.contains(QRegularExpression("^[a-z][a-z_ ]{2,}$")))
        label = label.left(1).toUpper() + label.mid(1).replace('_', ' ');
    return label.isEmpty() ? QObject::tr("No value") : label;
}

// The features that have one value and one meaning.
struct Group {
    Meaning meaning;
    QString firstText;
    QSet<QString> keys; // the values of the expression that joins the two fields
    long long features = 0;
};

struct Tally {
    QVariant value;
    QList<Group> groups;

    void add(const Meaning &meaning, const QString &text, const QString &key)
    {
        auto group = std::find_if(groups.begin(), groups.end(),
                                  [&](const Group &each) { return each.meaning == meaning; });
        if (group == groups.end())
            group = groups.insert(group, {meaning, text, {}});
        group->keys << key;
        group->features++;
    }

    // The first words of its text tell a group apart from the value's others.
    QString labelFor(const Group &group) const
    {
        constexpr int LONGEST_TEXT = 24;
        QString text = labelOf(group.firstText);
        if (const auto space = text.lastIndexOf(' ', LONGEST_TEXT); text.size() > LONGEST_TEXT && space > 0)
            text = text.left(space) + "…";
        return labelOf(value) + (groups.size() > 1 ? ": " + text : "");
    }
};

// In the order of the legend, where the features without a value go last.
QList<Tally> sorted(QList<Tally> tallies)
{
    std::stable_sort(tallies.begin(), tallies.end(), [](const Tally &a, const Tally &b) {
        return !a.value.toString().isEmpty() &&
               (b.value.toString().isEmpty() || qgsVariantLessThan(a.value, b.value));
    });
    return tallies;
}

std::unique_ptr<Fill> fillFor(const Preset &preset, const Fill &shared)
{
    std::unique_ptr<Fill> fill = fillOf(preset);
    for (const fm_option *option : optionsOf(fill->settings.options().get()))
        if (shared.settings.values.contains(option->name))
            fill->settings.values[option->name] = shared.settings.values[option->name];
    fill->obstacles = shared.obstacles;
    fill->avoidsAsDrawn = shared.avoidsAsDrawn && !shared.obstacles.isEmpty();
    return fill;
}

} // namespace

PresetChooser::PresetChooser(const fm_options *options)
{
    const auto trial = make<Options>(fm_options_copy, options);
    call(fm_options_set, trial.get(), "SCALE", PROBE_SCALE);
    call(fm_options_set, trial.get(), "KEEP_ONE", "YES");
    design = make<Design>(fm_design_create, trial.get(), "");
    cursor = make<Cursor>(fm_cursor_create, design.get(), nullptr);
}

QString PresetChooser::choose(const QVariant &value)
{
    const QByteArray square = QgsGeometry::fromRect(QgsRectangle(0, 0, PROBE_SIDE, PROBE_SIDE)).asWkb();
    QByteArray text;
    const std::vector<fm_field_value> values(fm_design_describe(design.get())->input_count,
                                             valueIn(value, text));
    const fm_source_feature feature = {
        sizeof feature, square.constData(), static_cast<size_t>(square.size()), values.data(), false, 0};
    const auto prepared = make<Prepared>(fm_cursor_prepare, cursor.get(), &feature);
    const fm_styled_mark *mark = nullptr;
    call(fm_cursor_begin, cursor.get(), prepared.get(), nullptr);
    call(fm_cursor_next, cursor.get(), &mark);
    return mark ? mark->preset : "";
}

Meaning Interpreter::rockOf(const QString &text)
{
    if (!rocks)
        rocks.emplace(Settings{patternOfAnyPreset(), {{"LITHOLOGY", "@rock"}}}.options().get());
    const Preset *preset = findPreset(rocks->choose(text));
    return {preset, preset ? preset->background : QColor()};
}

Meaning Interpreter::meaningOf(const QString &text, Subject subject)
{
    QHash<QString, Meaning> &meanings = known[subject == Subject::ROCKS];
    if (!meanings.contains(text))
        meanings[text] = subject == Subject::ROCKS ? rockOf(text) : landCoverOf(text);
    return meanings[text];
}

Classification classify(QgsVectorLayer &layer, const QString &classField, const QString &textField,
                        Subject subject, Interpreter &interpreter)
{
    const QString both = "concat(" + QgsExpression::quotedColumnRef(classField) + ", ': ', " +
                         QgsExpression::quotedColumnRef(textField) + ")";
    QgsExpression key(both);
    QgsExpressionContext context;
    context.setFields(layer.fields());
    key.prepare(&context);
    QMap<QString, Tally> tallies;
    QgsFeatureRequest request;
    request.setFlags(api::NO_GEOMETRY)
        .setSubsetOfAttributes(QStringList{classField, textField}, layer.fields());
    QgsFeatureIterator features = layer.getFeatures(request);
    for (QgsFeature feature; features.nextFeature(feature);) {
        const QVariant value = feature.attribute(classField), described = feature.attribute(textField);
        const QString text = described.isNull() ? "" : described.toString();
        Tally &tally = tallies[value.isNull() ? "" : value.toString()];
        tally.value = value.isNull() ? QString("") : value;
        context.setFeature(feature);
        tally.add(interpreter.meaningOf(text, subject), text, key.evaluate(&context).toString());
        if (tallies.size() > MOST_CLASSES)
            fail(QObject::tr("%1 has more than %2 different values, which is too many for a legend")
                     .arg(classField)
                     .arg(MOST_CLASSES));
    }
    const bool divided = std::any_of(tallies.begin(), tallies.end(),
                                     [](const Tally &tally) { return tally.groups.size() > 1; });
    Classification found = {divided ? both : classField, {}};
    for (const Tally &tally : sorted(tallies.values())) {
        for (const Group &group : tally.groups) {
            QStringList keys = group.keys.values();
            keys.sort();
            const QVariant value = !divided           ? tally.value
                                   : keys.size() == 1 ? QVariant(keys.first())
                                                      : QVariant(QVariant(keys).toList());
            found.classes << Class{value, tally.labelFor(group), group.meaning, group.features};
        }
    }
    return found;
}

QPair<QString, Subject> guessField(QgsVectorLayer &layer, Interpreter &interpreter)
{
    QList<QgsAttributes> rows;
    QgsFeatureIterator features =
        layer.getFeatures(QgsFeatureRequest().setFlags(api::NO_GEOMETRY).setLimit(GUESSED_FEATURES));
    for (QgsFeature feature; features.nextFeature(feature);)
        rows << feature.attributes();
    QPair<QString, Subject> best = {layer.fields().names().value(0), Subject::LAND_COVER};
    double highest = 0;
    for (int field = 0; field < layer.fields().count(); field++) {
        for (const Subject subject : {Subject::LAND_COVER, Subject::ROCKS}) {
            QSet<const Preset *> presets;
            double matched = 0;
            for (const QgsAttributes &row : std::as_const(rows)) {
                if (row[field].userType() != QMetaType::QString)
                    continue;
                const Meaning meaning = interpreter.meaningOf(row[field].toString(), subject);
                matched += meaning.color.isValid();
                presets << meaning.preset;
            }
            // Of fields that do equally well, the one that tells more apart is better.
            if (const double score = matched * (1 + 0.01 * static_cast<double>(presets.size()));
                score > highest) {
                highest = score;
                best = {layer.fields().at(field).name(), subject};
            }
        }
    }
    return best;
}

std::unique_ptr<QgsCategorizedSymbolRenderer> rendererFor(const Classification &found, Subject subject,
                                                          const Fill &shared)
{
    QgsCategoryList categories;
    QMap<QRgb, int> repeats;
    for (const Class &each : found.classes) {
        const QColor own = each.meaning.color.isValid() ? each.meaning.color : QColor(0xf0f0f0);
        const QColor color = shadeOf(own, repeats[own.rgb()]++);
        QgsSymbolLayerList layers;
        if (each.meaning.preset)
            layers << fillFor(*each.meaning.preset, shared).release();
        else
            layers << new QgsSimpleFillSymbolLayer(color, Qt::SolidPattern, color, Qt::NoPen);
        layers.first()->setColor(color);
        // Contacts are drawn on a geological map, while land cover needs only a faint edge.
        layers << (subject == Subject::ROCKS ? new QgsSimpleLineSymbolLayer(QColor(0x303030), 0.15)
                                             : new QgsSimpleLineSymbolLayer(color.darker(125), 0.1));
        layers.last()->setLocked(true);
        categories << QgsRendererCategory(each.value, new QgsFillSymbol(layers), each.label);
    }
    auto renderer = std::make_unique<QgsCategorizedSymbolRenderer>(found.attribute, categories);
    // Land cover often overlaps, as a lake does a forest. The smaller polygon then lies on top.
    if (subject == Subject::LAND_COVER) {
        renderer->setOrderBy({{QgsFeatureRequest::OrderByClause("area($geometry)", false)}});
        renderer->setOrderByEnabled(true);
    }
    return renderer;
}

} // namespace fractmap::shim
