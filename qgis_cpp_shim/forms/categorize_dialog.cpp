// SPDX-License-Identifier: GPL-2.0-or-later
#include "forms/categorize_dialog.h"

#include "forms/editors.h"
#include "forms/preset_picker.h"

namespace fractmap::shim
{
namespace
{

constexpr QSize PATCH(72, 30);
enum Column { LABEL, FEATURES, PRESET };

} // namespace

CategorizeDialog::CategorizeDialog(QgisInterface &qgis)
    : LayerDialog(qgis, "FractmapCategorizeDialog", QObject::tr("Categorize by Pattern"),
                  api::LayerFilter::PolygonLayer)
{
    textFields->setObjectName("textField");
    classFields->setObjectName("classField");
    classFields->setAllowEmptyFieldName(true);
    classFields->setToolTip(
        QObject::tr("Another field for the classes and their labels, such as a unit's name."));
    subjects->setObjectName("subject");
    subjects->addItems({QObject::tr("land cover"), QObject::tr("rocks")});
    list->setHeaderLabels({QObject::tr("Class"), QObject::tr("Polygons"), QObject::tr("Preset")});
    list->setRootIsDecorated(false);
    list->setIconSize(PATCH);
    list->header()->setStretchLastSection(false);
    list->header()->setSectionResizeMode(LABEL, QHeaderView::Stretch);
    list->setColumnWidth(PRESET, 14 * fontMetrics().height());
    shared.avoidsAsDrawn = true;
    arrange();
    connect(textFields, &QgsFieldComboBox::fieldChanged, this, &CategorizeDialog::findClasses);
    connect(classFields, &QgsFieldComboBox::fieldChanged, this, &CategorizeDialog::findClasses);
    connect(subjects, qOverload<int>(&QComboBox::currentIndexChanged), this, &CategorizeDialog::findClasses);
    connect(list, &QTreeWidget::itemClicked, this, [this](QTreeWidgetItem *item, int column) {
        if (column != PRESET)
            return;
        auto *picker = new PresetPicker(QObject::tr("Plain fill"));
        const int row = list->indexOfTopLevelItem(item);
        picker->setCurrentIndex(found.classes[row].meaning.preset
                                    ? picker->findData(found.classes[row].meaning.preset->name)
                                    : 0);
        connect(
            picker, qOverload<int>(&QComboBox::activated), this,
            [this, picker, row] { choosePreset(row, picker->currentData().toString()); },
            Qt::QueuedConnection);
        list->setItemWidget(item, PRESET, picker);
        picker->showPopup();
    });
}

void CategorizeDialog::arrange()
{
    rows->addRow(QObject::tr("Polygons"), layers);
    rows->addRow(QObject::tr("Field"), rowOf({textFields, new QLabel(QObject::tr("describes")), subjects}));
    rows->addRow(QObject::tr("Legend by"), classFields);
    rows->addRow(QObject::tr("Avoid"), obstacleEditor(shared.obstacles, [] {}));
    addOptionRow(*rows, *findFillOption("SCALE"), shared.settings.values, [] {});
    const QStringList names[] = {{"DEM"}, {"FOLLOW", "FAULTS"}};
    for (int each = 0; each < 2; each++) {
        for (const QString &name : names[each]) {
            addOptionRow(*rows, *findFillOption(name), bySubject[each], [] {});
            editorsBySubject[each] << rows->itemAt(rows->rowCount() - 1, QFormLayout::FieldRole)->widget();
        }
    }
    auto *column = new QVBoxLayout(this);
    column->addLayout(rows);
    column->addWidget(list, 1);
    column->addWidget(note);
    column->addWidget(buttons);
    resize(40 * fontMetrics().height(), 40 * fontMetrics().height());
}

QString CategorizeDialog::classField() const
{
    return classFields->currentField().isEmpty() ? textFields->currentField() : classFields->currentField();
}

void CategorizeDialog::chooseLayer()
{
    {
        const QSignalBlocker quietTexts(textFields), quietClasses(classFields), quietSubjects(subjects);
        textFields->setLayer(layer());
        classFields->setLayer(layer());
        classFields->setField("");
        if (layer()) {
            const auto [field, guessed] = guessField(*layer(), interpreter);
            textFields->setField(field);
            subjects->setCurrentIndex(static_cast<int>(guessed));
        }
    }
    findClasses();
}

void CategorizeDialog::findClasses()
{
    for (int each = 0; each < 2; each++)
        for (QWidget *editor : std::as_const(editorsBySubject[each]))
            for (QWidget *widget : {editor, rows->labelForField(editor)})
                widget->setVisible(each == subjects->currentIndex());
    found = {};
    QString problem;
    try {
        if (!layer() || textFields->currentField().isEmpty())
            fail(QObject::tr("Choose a polygon layer that has a field of land cover or of rocks."));
        found = classify(*layer(), classField(), textFields->currentField(), subject(), interpreter);
    } catch (const std::exception &failure) {
        problem = failure.what();
    }
    listClasses();
    if (!problem.isEmpty())
        note->setText(problem);
}

void CategorizeDialog::listClasses()
{
    list->clear();
    const auto renderer = rendererFor(found, subject(), Fill());
    int unknown = 0;
    for (int row = 0; row < found.classes.size(); row++) {
        const Meaning &meaning = found.classes[row].meaning;
        const QgsRendererCategory category = renderer->categories().at(row);
        unknown += !meaning.color.isValid();
        auto *item =
            new QTreeWidgetItem(list, {category.label(), QString::number(found.classes[row].features),
                                       meaning.preset            ? meaning.preset->title
                                       : meaning.color.isValid() ? QObject::tr("Plain fill")
                                                                 : QObject::tr("Not recognized")});
        item->setIcon(LABEL, QgsSymbolLayerUtils::symbolPreviewIcon(category.symbol(), PATCH));
        item->setToolTip(LABEL, category.label());
    }
    note->setText(
        (unknown
             ? QObject::tr("Classes that were not recognized, and get a plain fill: %1.").arg(unknown) + " "
             : "") +
        QObject::tr("Click a preset to choose another."));
    buttons->button(QDialogButtonBox::Ok)->setEnabled(!found.classes.isEmpty());
}

void CategorizeDialog::choosePreset(int row, const QString &name)
{
    const Preset *preset = findPreset(name);
    found.classes[row].meaning = {preset, preset ? preset->background : found.classes[row].meaning.color};
    listClasses();
    list->scrollToItem(list->topLevelItem(row));
}

void CategorizeDialog::accept()
{
    if (!layer())
        return;
    try {
        const std::unique_ptr<Fill> all(shared.clone());
        all->settings.pattern = patternOfAnyPreset();
        all->settings.values.insert(bySubject[static_cast<int>(subject())]);
        all->settings.options();
        layer()->setRenderer(rendererFor(found, subject(), *all).release());
        layer()->triggerRepaint();
        QgsProject::instance()->setDirty();
        QDialog::accept();
    } catch (const std::exception &failure) {
        note->setText(failure.what());
    }
}

} // namespace fractmap::shim
