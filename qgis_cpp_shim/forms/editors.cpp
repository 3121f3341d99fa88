// SPDX-License-Identifier: GPL-2.0-or-later
#include "forms/editors.h"

#include "fill/fill.h"

namespace fractmap::shim
{
namespace
{

constexpr int STEPS = 1000;

// What a slider's position means. Lengths and wide ranges have finer steps at the low end.
struct Range {
    double low, high, power;
    bool whole;
    QString unit;

    QString textAt(int position) const
    {
        const double value = low + (high - low) * pow(static_cast<double>(position) / STEPS, power);
        if (!unit.isEmpty())
            return numberText(QString::number(value, 'g', 2).toDouble()) + unit;
        return numberText(std::clamp(qgsRound(value, whole || value > 10 || low < 0 ? 0 : 2), low, high));
    }

    int positionOf(double value) const
    {
        return qRound(STEPS * pow(std::clamp((value - low) / (high - low), 0.0, 1.0), 1 / power));
    }
};

Range rangeOf(const fm_option &option, const QString &text, double number)
{
    if (option.type != FM_LENGTH) {
        const double span = option.max - option.min;
        return {option.min, option.max,
                span > 1e4                  ? 6.0
                : option.type == FM_INTEGER ? 2.0
                                            : 1.0,
                option.type == FM_INTEGER, ""};
    }
    const QString unit = unitOf(text);
    const double high = unit == "mm" || !(number > 0) ? option.max : 4 * number;
    return {option.min > 0 ? high / 50 : 0, high, 2, false, unit};
}

QLineEdit *makeLine(const fm_option &option, const Commit &commit)
{
    auto *line = new QLineEdit;
    line->setObjectName(option.name);
    QObject::connect(line, &QLineEdit::editingFinished, [=] {
        if (line->isModified())
            commit(line->text().trimmed());
    });
    return line;
}

Editor lineEditor(QLineEdit *line, QWidget *whole)
{
    return {whole, [=](const QString &given, const QString &underlying) {
                line->setText(given);
                line->setPlaceholderText(underlying.isEmpty() ? "not set" : underlying);
            }};
}

Editor sliderEditor(const fm_option &option, const Commit &commit)
{
    QLineEdit *line = makeLine(option, commit);
    line->setFixedWidth(line->fontMetrics().horizontalAdvance("0") * 11);
    auto *slider = new QSlider(Qt::Horizontal);
    slider->setObjectName(option.name);
    slider->setRange(0, STEPS);
    slider->setSingleStep(STEPS / 50);
    slider->setPageStep(STEPS / 10);
    const auto range = std::make_shared<Range>();
    QObject::connect(slider, &QSlider::valueChanged, [=](int position) { commit(range->textAt(position)); });
    const Editor text = lineEditor(line, rowOf({slider, line}));
    return {text.widget, [=, &option](const QString &given, const QString &underlying) {
                text.show(given, underlying);
                if (range->power && given == range->textAt(slider->value()))
                    return;
                const QString value = given.isEmpty() ? underlying : given;
                bool numeric = false;
                const double number = QRegularExpression("^[-+]?[\\d.]+([eE][-+]?\\d+)?")
                                          .match(value)
                                          .captured()
                                          .toDouble(&numeric);
                *range = rangeOf(option, value, number);
                const QSignalBlocker quiet(slider);
                slider->setValue(numeric ? range->positionOf(number) : value == "auto" ? STEPS / 2 : 0);
            }};
}

Editor seedEditor(const fm_option &option, const Commit &commit)
{
    QLineEdit *line = makeLine(option, commit);
    auto *next = new QToolButton;
    next->setText("Another");
    QObject::connect(next, &QToolButton::clicked,
                     [=] { commit(QString::number(std::max(line->text().toUInt(), 1U) + 1)); });
    return lineEditor(line, rowOf({line, next}));
}

QIcon iconOfSymbol(const QString &name)
{
    const Settings one = {findFill("points"), {{"SYMBOLS", name}, {"SIZE", "5mm"}, {"SPACING", "50mm"}}};
    return swatchOf(one, {28, 28}, QWidget());
}

Editor symbolsEditor(const fm_option &option, const Commit &commit)
{
    QLineEdit *line = makeLine(option, commit);
    auto *add = new QToolButton;
    add->setText("Add ");
    add->setPopupMode(QToolButton::InstantPopup);
    add->setMenu(new QMenu(add));
    for (size_t i = 0; const Owner<char, fm_free> text{fm_symbol_name_at(i)}; i++) {
        const QString name = text.get();
        add->menu()->addAction(iconOfSymbol(name), name,
                               [=] { commit(line->text() + (line->text().isEmpty() ? "" : ",") + name); });
    }
    return lineEditor(line, rowOf({line, add}));
}

Editor choiceEditor(const fm_option &option, const Commit &commit)
{
    auto *box = new QComboBox;
    box->addItems(QString(option.words).split('|'));
    QObject::connect(box, &QComboBox::currentTextChanged, commit);
    return {box, [=](const QString &given, const QString &underlying) {
                const QSignalBlocker quiet(box);
                box->setCurrentText((given.isEmpty() ? underlying : given).toLower());
            }};
}

Editor booleanEditor(const Commit &commit)
{
    auto *box = new QCheckBox;
    QObject::connect(box, &QCheckBox::clicked, [=](bool on) { commit(on ? "YES" : "NO"); });
    return {box, [=](const QString &given, const QString &underlying) {
                const QString text = given.isEmpty() ? underlying : given;
                box->setChecked(QStringList{"yes", "true", "on", "1"}.contains(text, Qt::CaseInsensitive));
            }};
}

Editor scaleEditor(const Commit &commit)
{
    auto *box = new QComboBox;
    box->setEditable(true);
    box->setInsertPolicy(QComboBox::NoInsert);
    box->addItem("auto");
    for (const int scale : {1000, 2500, 5000, 10000, 15000, 25000, 50000, 100000, 250000, 1000000})
        box->addItem(QString("1:%1").arg(scale));
    const auto chosen = [=] { commit(box->currentText() == "auto" ? "" : box->currentText().trimmed()); };
    QObject::connect(box, &QComboBox::textActivated, chosen);
    QObject::connect(box->lineEdit(), &QLineEdit::editingFinished, chosen);
    return {box, [=](const QString &given, const QString &underlying) {
                box->setEditText(!given.isEmpty() ? given : underlying.isEmpty() ? "auto" : underlying);
            }};
}

Editor fileEditor(const Commit &commit)
{
    auto *file = new QgsFileWidget;
    QObject::connect(file, &QgsFileWidget::fileChanged, commit);
    return {file, [=](const QString &given, const QString &) {
                const QSignalBlocker quiet(file);
                if (file->filePath() != given)
                    file->setFilePath(given);
            }};
}

Editor crsEditor(const Commit &commit)
{
    auto *choice = new QgsProjectionSelectionWidget;
    choice->setNotSetText("not set");
    choice->setOptionVisible(QgsProjectionSelectionWidget::CrsNotSet, true);
    QObject::connect(
        choice, &QgsProjectionSelectionWidget::crsChanged, [=](const QgsCoordinateReferenceSystem &crs) {
            commit(crs.authid().isEmpty() || crs.authid().startsWith("USER") ? crs.toWkt(api::WKT)
                                                                             : crs.authid());
        });
    return {choice, [=](const QString &given, const QString &) {
                const QSignalBlocker quiet(choice);
                if (const QgsCoordinateReferenceSystem crs(given); crs != choice->crs())
                    choice->setCrs(crs);
            }};
}

Editor editorByType(const fm_option &option, const Commit &commit)
{
    if (!strcmp(option.name, "SEED"))
        return seedEditor(option, commit);
    if (!strcmp(option.name, "MAP_CRS"))
        return crsEditor(commit);
    // A number in the user's own unit, such as a raster's values, has no ends that a slider could show.
    const bool unbounded = option.type == FM_NUMBER && option.max > 1e9;
    switch (unbounded ? FM_TEXT : option.type) {
    case FM_BOOLEAN:
        return booleanEditor(commit);
    case FM_INTEGER:
    case FM_NUMBER:
    case FM_LENGTH:
        return sliderEditor(option, commit);
    case FM_CHOICE:
        return choiceEditor(option, commit);
    case FM_SCALE:
        return scaleEditor(commit);
    case FM_SYMBOLS:
        return symbolsEditor(option, commit);
    case FM_SOURCE:
    case FM_SOURCES:
        return fileEditor(commit);
    default:
        QLineEdit *line = makeLine(option, commit);
        return lineEditor(line, line);
    }
}

} // namespace

Editor makeEditor(const fm_option &option, const Commit &commit)
{
    Editor editor = editorByType(option, commit);
    editor.widget->setObjectName(option.name);
    editor.widget->setToolTip("<p>" + QString(option.help).toHtmlEscaped() + "</p>");
    return editor;
}

QWidget *rowOf(std::initializer_list<QWidget *> widgets)
{
    auto *row = new QWidget;
    auto *layout = new QHBoxLayout(row);
    layout->setContentsMargins(0, 0, 0, 0);
    for (QWidget *widget : widgets)
        if (widget)
            layout->addWidget(widget, widget == *widgets.begin());
    return row;
}

} // namespace fractmap::shim
