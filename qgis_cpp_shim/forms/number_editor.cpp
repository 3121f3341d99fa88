// SPDX-License-Identifier: GPL-2.0-or-later
#include "forms/number_editor.h"

namespace fractmap::shim
{
namespace
{

// A spin box that holds any text. Its arrows change the numbers in it.
class TextSpinBox final : public QAbstractSpinBox
{
  public:
    TextSpinBox(const fm_option &of, std::function<void()> onEdit) : option(of), edited(std::move(onEdit))
    {
        line()->setObjectName(option.name);
        setMinimumWidth(fontMetrics().horizontalAdvance("0") * 9);
        setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
        setFocusPolicy(Qt::StrongFocus);
        connect(line(), &QLineEdit::textEdited, [this] { typed = true; });
        connect(this, &QAbstractSpinBox::editingFinished, [this] {
            if (std::exchange(typed, false))
                edited();
        });
    }

    QLineEdit *line() const { return lineEdit(); }

  private:
    StepEnabled stepEnabled() const override
    {
        return line()->text().contains('@') ? StepNone : StepUpEnabled | StepDownEnabled;
    }

    // The wheel scrolls the form until the box is clicked.
    void wheelEvent(QWheelEvent *event) override
    {
        if (hasFocus())
            QAbstractSpinBox::wheelEvent(event);
        else
            event->ignore();
    }

    double stepped(double value, int steps) const
    {
        if (option.type == FM_LENGTH) {
            const double step =
                value > 0 ? pow(10, floor(log10(value * (steps > 0 ? 1.001 : 0.999))) - 1) : 0.1;
            return std::max(value + steps * std::max(step, 0.01), option.min > 0 ? 0.01 : 0);
        }
        const double span = option.max - option.min;
        const double step = option.type == FM_INTEGER || span > 10 ? 1 : span > 2 ? 0.1 : 0.05;
        return std::clamp(value + steps * step, option.min, option.max);
    }

    void stepBy(int steps) override
    {
        QStringList terms =
            (line()->text().isEmpty() ? line()->placeholderText() : line()->text()).split(',');
        for (QString &term : terms) {
            double value = 0;
            const bool known = fm_number_parse(qUtf8Printable(term), &value);
            term = numberText(qgsRound(stepped(known ? value : 1, known ? steps : 0), 9));
        }
        line()->setText(terms.join(", "));
        edited();
    }

    const fm_option &option;
    std::function<void()> edited;
    bool typed = false; // since the last commit
};

// "4, 3" for "4mm,3mm". A value in another unit keeps it.
QString withoutUnit(QString text, const QString &unit)
{
    if (!unit.isEmpty())
        text.remove(QRegularExpression("((?<=[\\d.])| )" + unit + "(?=,|$)",
                                       QRegularExpression::CaseInsensitiveOption));
    return text.replace(QRegularExpression(", *"), ", ");
}

} // namespace

QString withUnit(QString text, const QString &unit)
{
    if (QLocale().decimalPoint() == QChar(',') && !unit.isEmpty())
        text.replace(QRegularExpression("(?<=\\d),(?=\\d)"), ".");
    // A comma between digits stays in its value, so that the core can say that it is no decimal point.
    QStringList terms = text.split(QRegularExpression("(?<!\\d),|,(?!\\d)"));
    for (QString &term : terms) {
        term = term.trimmed();
        if (unit.isEmpty() || term.contains(QRegularExpression("[\\d. ](mm|pt|km|ft|m)$",
                                                               QRegularExpression::CaseInsensitiveOption)))
            continue;
        if (term.startsWith('@'))
            term += " " + unit;
        else if (term.contains(QRegularExpression("[\\d.]$")))
            term += unit;
    }
    return terms.join(',');
}

Editor numberEditor(const fm_option &option, const Commit &commit)
{
    auto *units = option.type == FM_LENGTH ? new QComboBox : nullptr;
    const auto unit = [units] { return units ? units->currentData().toString() : QString(); };
    const auto line = std::make_shared<QLineEdit *>();
    auto *box = new TextSpinBox(option, [=] { commit(withUnit((*line)->text(), unit())); });
    *line = box->line();
    if (units) {
        units->setObjectName(QString(option.name) + "_UNIT");
        units->addItem(QObject::tr("Millimeters"), "mm");
        units->addItem(QObject::tr("Points"), "pt");
        units->addItem(QObject::tr("Ground meters"), "m");
        units->addItem(QObject::tr("Ground km"), "km");
        units->addItem(QObject::tr("Ground feet"), "ft");
        // As in QGIS's own forms, the number stays and takes the new unit.
        QObject::connect(units, qOverload<int>(&QComboBox::activated), [=] {
            const QString shown = box->text().isEmpty() ? box->line()->placeholderText() : box->text();
            if (const QString text = withUnit(shown, unit()); text.endsWith(unit()))
                commit(text);
        });
    }
    return {rowOf({box, units}), [=](const QString &given, const QString &underlying) {
                const QString inForce = given.isEmpty() ? underlying : given;
                if (units && inForce.endsWith(unitOf(inForce), Qt::CaseInsensitive))
                    units->setCurrentIndex(units->findData(unitOf(inForce)));
                box->line()->setText(withoutUnit(given, unit()));
                box->line()->setPlaceholderText(underlying.isEmpty() ? QObject::tr("not set")
                                                                     : withoutUnit(underlying, unit()));
            }};
}

} // namespace fractmap::shim
