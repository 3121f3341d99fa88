// SPDX-License-Identifier: GPL-2.0-or-later
#include "forms/symbol_table.h"

#include "fill/markers.h"
#include "forms/number_editor.h"
#include "forms/picture_list.h"

namespace fractmap::shim
{
namespace
{

constexpr QSize SYMBOL_ICON(22, 22);

class SymbolTable final : public QWidget
{
  public:
    SymbolTable(Commit onEdit, bool withMarkers);
    void display(const QString &text);

  private:
    QPixmap pictureOf(const QString &name) const;
    void addRow(const QStringList &entry);
    QList<QStringList> read() const;
    void publish(const QList<QStringList> &entries);
    void append(const QString &name);
    void appendMarker();
    void removeCurrent();

    Commit commit;
    QString shown;
    QTableWidget *table = new QTableWidget(0, SYMBOL_COLUMNS);
    PictureList *names = new PictureList(
        "symbol ", [this](const QString &name) { return pictureOf(name); }, this);
};

QToolButton *makeButton(const char *name, const char *icon, const QString &tip)
{
    auto *button = new QToolButton;
    button->setObjectName(name);
    button->setIcon(QgsApplication::getThemeIcon(icon));
    button->setToolTip(tip);
    return button;
}

SymbolTable::SymbolTable(Commit onEdit, bool withMarkers) : commit(std::move(onEdit))
{
    for (size_t i = 0; const Owner<char, fm_free> name{fm_symbol_name_at(i)}; i++)
        names->add(name.get(), name.get());
    table->setObjectName("SYMBOLS");
    table->setHorizontalHeaderLabels(
        {QObject::tr("Symbol"), QObject::tr("Share"), QObject::tr("Size"), QObject::tr("Gap")});
    table->verticalHeader()->hide();
    table->horizontalHeader()->setDefaultSectionSize(fontMetrics().horizontalAdvance("0.25mm") + 12);
    table->horizontalHeader()->setSectionResizeMode(SYMBOL_NAME, QHeaderView::Stretch);
    table->setEditTriggers(QAbstractItemView::AllEditTriggers);
    table->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    connect(table, &QTableWidget::itemChanged, [this] { publish(read()); });
    QToolButton *add = makeButton("addSymbol", "/symbologyAdd.svg", QObject::tr("Add a symbol"));
    QToolButton *remove = makeButton("removeSymbol", "/symbologyRemove.svg",
                                     QObject::tr("Remove the selected symbol, or else the last"));
    connect(add, &QToolButton::clicked, [this] { append("dot"); });
    connect(remove, &QToolButton::clicked, this, &SymbolTable::removeCurrent);
    auto *grid = new QGridLayout(this);
    grid->setContentsMargins(0, 0, 0, 0);
    grid->setSpacing(2);
    grid->addWidget(table, 0, 0, 4, 1);
    grid->addWidget(add, 0, 1);
    grid->addWidget(remove, 1, 1);
    grid->setRowStretch(3, 1);
    if (withMarkers) {
        QToolButton *marker = makeButton("addMarker", "/mActionAddMarker.svg",
                                         QObject::tr("Add a QGIS marker: an SVG, a character or any other"));
        connect(marker, &QToolButton::clicked, this, &SymbolTable::appendMarker);
        grid->addWidget(marker, 2, 1);
    }
}

QPixmap SymbolTable::pictureOf(const QString &name) const
{
    QPixmap picture(SYMBOL_ICON * devicePixelRatioF());
    picture.fill(Qt::white);
    try {
        Pattern one({patternOfAnyPreset(), {{"PRESET", "orchard"}, {"SYMBOLS", name}, {"SCALE", "1000"}}},
                    {});
        one.setFeature(QgsGeometry::fromRect(QgsRectangle(0, 0, 10, 10)), {});
        one.begin(nullptr);
        QPainter painter(&picture);
        painter.setRenderHint(QPainter::Antialiasing);
        painter.translate(QRectF(picture.rect()).center());
        if (const fm_styled_mark *mark = one.next())
            paintFigure(painter, {mark->symbol, 0.8 * picture.width(), 0, 0.04 * picture.width()}, Qt::black);
    } catch (const Failure &) {
        return {};
    }
    return picture;
}

void SymbolTable::addRow(const QStringList &entry)
{
    const int row = table->rowCount();
    table->insertRow(row);
    // The name may be typed too, since it may be a symbol file's or a field.
    auto *name = new QComboBox;
    name->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    name->setEditable(true);
    name->setInsertPolicy(QComboBox::NoInsert);
    name->setModel(names);
    name->setIconSize(SYMBOL_ICON);
    name->setCurrentIndex(name->findText(entry[SYMBOL_NAME]));
    name->setEditText(entry[SYMBOL_NAME]);
    connect(name, &QComboBox::textActivated, this, [this] { publish(read()); });
    connect(name->lineEdit(), &QLineEdit::editingFinished, this, [this] { publish(read()); });
    table->setCellWidget(row, SYMBOL_NAME, name);
    for (int column = SYMBOL_SHARE; column < SYMBOL_COLUMNS; column++)
        table->setItem(row, column, new QTableWidgetItem(entry[column]));
}

QList<QStringList> SymbolTable::read() const
{
    QList<QStringList> entries;
    for (int row = 0; row < table->rowCount(); row++) {
        entries << QStringList{
            static_cast<QComboBox *>(table->cellWidget(row, SYMBOL_NAME))->currentText().trimmed()};
        for (int column = SYMBOL_SHARE; column < SYMBOL_COLUMNS; column++)
            entries.last() << withUnit(table->item(row, column)->text(), column == SYMBOL_SHARE ? "" : "mm");
    }
    return entries;
}

void SymbolTable::publish(const QList<QStringList> &entries)
{
    if (const QString text = joinSymbols(entries); text != shown)
        commit(text);
}

// The new symbol gets the mean of the others' shares.
void SymbolTable::append(const QString &name)
{
    QList<QStringList> entries = read();
    double shares = 0;
    for (const QStringList &entry : std::as_const(entries))
        shares += entry[SYMBOL_SHARE].toDouble() / static_cast<double>(entries.size());
    publish(entries << QStringList{name, shares > 0 ? fm_number_rounded(shares, 2).text : "", "", ""});
}

void SymbolTable::appendMarker()
{
    const QList<QStringList> entries = read();
    QString name = FIRST_MARKER;
    const auto isTaken = [&](const QStringList &entry) { return entry[SYMBOL_NAME] == name; };
    for (int number = 2; std::any_of(entries.begin(), entries.end(), isTaken); number++)
        name = FIRST_MARKER + QString::number(number);
    append(name);
}

void SymbolTable::removeCurrent()
{
    QList<QStringList> entries = read();
    if (!entries.isEmpty())
        entries.removeAt(table->currentRow() < 0 ? table->rowCount() - 1 : table->currentRow());
    publish(entries);
}

void SymbolTable::display(const QString &text)
{
    const QList<QStringList> entries = splitSymbols(text);
    shown = joinSymbols(entries);
    // The rows stay while the user is editing them.
    if (entries == read() && !entries.isEmpty())
        return;
    const QSignalBlocker quiet(table);
    for (int row = 0; row < table->rowCount(); row++)
        for (QObject *child : table->cellWidget(row, SYMBOL_NAME)->findChildren<QObject *>())
            child->disconnect(this);
    table->setRowCount(0);
    for (const QStringList &entry : entries)
        addRow(entry);
    table->setFixedHeight(table->horizontalHeader()->sizeHint().height() + 2 * table->frameWidth() +
                          std::clamp(table->rowCount(), 2, 6) *
                              table->verticalHeader()->defaultSectionSize());
}

} // namespace

Editor symbolTable(const Commit &commit, bool withMarkers)
{
    auto *table = new SymbolTable(commit, withMarkers);
    return {table, [table](const QString &given, const QString &underlying) {
                table->display(given.isEmpty() ? underlying : given);
            }};
}

} // namespace fractmap::shim
