// SPDX-License-Identifier: GPL-2.0-or-later
#include "forms/editors.h"

#include "forms/number_editor.h"
#include "forms/symbol_table.h"

namespace fractmap::shim
{
namespace
{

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
                line->setPlaceholderText(underlying.isEmpty() ? QObject::tr("not set") : underlying);
            }};
}

Editor seedEditor(const fm_option &option, const Commit &commit)
{
    QLineEdit *line = makeLine(option, commit);
    auto *next = new QToolButton;
    next->setText(QObject::tr("Another"));
    QObject::connect(next, &QToolButton::clicked,
                     [=] { commit(QString::number(std::max(line->text().toUInt(), 1U) + 1)); });
    return lineEditor(line, rowOf({line, next}));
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

// The project's layers that GDAL can open by name, as it would be given in an option.
QList<QPair<QString, QString>> sourcesInProject(bool rasters)
{
    QList<QPair<QString, QString>> sources;
    for (const QgsMapLayer *layer : QgsProject::instance()->layerTreeRoot()->layerOrder())
        if (layer->providerType() == (rasters ? "gdal" : "ogr"))
            sources.append(
                {layer->name(), layer->source().remove(QRegularExpression(
                                    "\\|(layerid=0|geometrytype=\\w+|uniqueGeometryType=\\w+)(?=\\||$)"))});
    return sources;
}

// A file, or a layer of the project that is one.
Editor sourceEditor(const fm_option &option, const Commit &commit)
{
    QLineEdit *line = makeLine(option, commit);
    auto *choose = new QToolButton;
    auto *menu = new QMenu(choose);
    choose->setText("…");
    choose->setPopupMode(QToolButton::InstantPopup);
    choose->setMenu(menu);
    QObject::connect(menu, &QMenu::aboutToShow, [=, &option] {
        menu->clear();
        for (const auto &source : sourcesInProject(option.type == FM_SOURCE))
            menu->addAction(source.first, [=] { commit(source.second); });
        menu->addSeparator();
        menu->addAction(QObject::tr("Select File…"), [=, &option] {
            if (const QString path = QFileDialog::getOpenFileName(line, labelOf(option), line->text());
                !path.isEmpty())
                commit(path);
        });
    });
    line->setClearButtonEnabled(true);
    QObject::connect(line, &QLineEdit::textEdited, [=](const QString &text) {
        if (text.isEmpty())
            commit("");
    });
    return lineEditor(line, rowOf({line, choose}));
}

Editor crsEditor(const Commit &commit)
{
    auto *choice = new QgsProjectionSelectionWidget;
    choice->setNotSetText(QObject::tr("not set"));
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
    // Arrows would move both ends of a range.
    switch (option.type != FM_LENGTH && option.terms > 1 ? FM_TEXT : option.type) {
    case FM_BOOLEAN:
        return booleanEditor(commit);
    case FM_INTEGER:
    case FM_NUMBER:
    case FM_LENGTH:
        return numberEditor(option, commit);
    case FM_CHOICE:
        return choiceEditor(option, commit);
    case FM_SCALE:
        return scaleEditor(commit);
    case FM_SYMBOLS:
        return symbolTable(commit, false);
    case FM_SOURCE:
    case FM_SOURCES:
        return sourceEditor(option, commit);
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
    editor.widget->setToolTip("<p>" + translated(option.help).toHtmlEscaped() + "</p>");
    return editor;
}

QWidget *obstacleEditor(QList<Obstacle> &obstacles, const std::function<void()> &changed)
{
    auto *choice = new QgsCheckableComboBox;
    choice->setObjectName("AVOID");
    choice->setDefaultText(QObject::tr("no layers"));
    choice->setToolTip(QObject::tr("Layers that the pattern keeps clear of."));
    const QgsProject &project = *QgsProject::instance();
    QStringList checked;
    for (const Obstacle &obstacle : std::as_const(obstacles)) {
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
    QObject::connect(choice, &QgsCheckableComboBox::checkedItemsChanged,
                     [=, &obstacles](const QStringList &names) {
                         const QVariantList ids = choice->checkedItemsData();
                         obstacles.clear();
                         for (int i = 0; i < ids.size(); i++)
                             obstacles << Obstacle(ids[i].toString(), names.value(i));
                         changed();
                     });
    return choice;
}

void addOptionRow(QFormLayout &rows, const fm_option &option, Values &values,
                  const std::function<void()> &changed)
{
    const auto show = std::make_shared<decltype(Editor::show)>();
    const Editor editor = makeEditor(option, [=, &option, &values](const QString &text) {
        const bool differs = values.value(option.name) != text;
        if (text.isEmpty())
            values.remove(option.name);
        else
            values[option.name] = text;
        (*show)(text, option.fallback);
        if (differs)
            changed();
    });
    *show = editor.show;
    editor.show(values.value(option.name), option.fallback);
    rows.addRow(labelOf(option), editor.widget);
}

QFormLayout *addFoldedGroup(QFormLayout &rows, const QString &title, bool folded)
{
    auto *group = new QgsCollapsibleGroupBoxBasic(title);
    auto *inner = new QFormLayout(group);
    inner->setVerticalSpacing(rows.verticalSpacing());
    group->setCollapsed(folded);
    rows.addRow(group);
    return inner;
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
