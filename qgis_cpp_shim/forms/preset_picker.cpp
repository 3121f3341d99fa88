// SPDX-License-Identifier: GPL-2.0-or-later
#include "forms/preset_picker.h"

#include "fill/fill.h"
#include "forms/editors.h"
#include "forms/picture_list.h"
#include "styles/library.h"

namespace fractmap::shim
{
namespace
{

constexpr QSize PICTURE(112, 56), SMALL_PICTURE(48, 24);
constexpr int WORDS_ROLE = Qt::UserRole + 1, COLUMNS = 4, ROWS = 4;

// Passes the presets that have every word of a search.
struct Search final : QSortFilterProxyModel {
    using QSortFilterProxyModel::QSortFilterProxyModel;

    void look(const QString &text)
    {
        words = text.split(' ', Qt::SkipEmptyParts);
        invalidate();
    }

    bool filterAcceptsRow(int row, const QModelIndex &) const override
    {
        const QString known = sourceModel()->index(row, 0).data(WORDS_ROLE).toString();
        return std::all_of(words.begin(), words.end(),
                           [&](const QString &word) { return known.contains(word, Qt::CaseInsensitive); });
    }

    QStringList words;
};

QListView *makeGallery(QAbstractItemModel *presets)
{
    auto *gallery = new QListView;
    gallery->setViewMode(QListView::IconMode);
    gallery->setMovement(QListView::Static);
    gallery->setResizeMode(QListView::Adjust);
    gallery->setUniformItemSizes(true);
    gallery->setWordWrap(true);
    gallery->setIconSize(PICTURE);
    const QSize cell = PICTURE + QSize(24, 2 * gallery->fontMetrics().height() + 12);
    gallery->setGridSize(cell);
    gallery->setMinimumSize(COLUMNS * cell.width() + 28, ROWS * cell.height() + 8);
    gallery->setModel(presets);
    return gallery;
}

// Gives every item the size of its cell, so that a long title wraps and is not cut to the first item's width.
struct Cells final : QStyledItemDelegate {
    using QStyledItemDelegate::QStyledItemDelegate;

    QSize sizeHint(const QStyleOptionViewItem &, const QModelIndex &) const override
    {
        return static_cast<QListView *>(parent())->gridSize() - QSize(4, 4);
    }
};

QComboBox *makeTagChoice()
{
    QStringList tags;
    for (const Preset &preset : builtInPresets())
        tags << tagsOf(preset);
    tags.removeDuplicates();
    tags.sort();
    auto *choice = new QComboBox;
    choice->addItem(QObject::tr("All presets"));
    for (const QString &tag : std::as_const(tags))
        choice->addItem(tag, "#" + QString(tag).replace(' ', '_'));
    return choice;
}

} // namespace

PresetPicker::PresetPicker(const QString &none)
{
    setObjectName("PRESET");
    setIconSize(SMALL_PICTURE);
    setSizeAdjustPolicy(AdjustToMinimumContentsLengthWithIcon);
    setMinimumContentsLength(12);
    auto *presets = new PictureList(
        "preset ",
        [this](const QString &name) {
            const Preset *preset = findPreset(name);
            return preset ? swatchOf(*fillOf(*preset), PICTURE, *this) : QPixmap();
        },
        this);
    presets->add(none, "");
    QList<Preset> sorted = builtInPresets();
    std::stable_partition(sorted.begin(), sorted.end(),
                          [](const Preset &preset) { return isLandCover(preset); });
    for (const Preset &preset : std::as_const(sorted)) {
        QStandardItem &item = presets->add(preset.title, preset.name);
        item.setToolTip(preset.name + ": " + preset.about);
        item.setData(QStringList{preset.name, preset.title, preset.about, preset.pattern->name,
                                 "#" + tagsOf(preset).replaceInStrings(" ", "_").join(" #")}
                         .join(' '),
                     WORDS_ROLE);
    }
    setModel(presets);
}

void PresetPicker::showPopup()
{
    auto *popup = new QFrame(this, Qt::Popup);
    popup->setObjectName("presetGallery");
    popup->setAttribute(Qt::WA_DeleteOnClose);
    popup->setFrameShape(QFrame::StyledPanel);
    auto *found = new Search(popup);
    found->setSourceModel(model());
    auto *words = new QgsFilterLineEdit;
    words->setShowSearchIcon(true);
    words->setPlaceholderText(QObject::tr("Search"));
    QComboBox *tags = makeTagChoice();
    QListView *gallery = makeGallery(found);
    gallery->setItemDelegate(new Cells(gallery));
    auto *layout = new QVBoxLayout(popup);
    layout->addWidget(rowOf({words, tags}));
    layout->addWidget(gallery);
    const auto search = [=] { found->look(words->text() + " " + tags->currentData().toString()); };
    const auto pick = [this, popup, found](const QModelIndex &index) {
        if (!index.isValid() || !popup->isVisible())
            return;
        popup->close();
        setCurrentIndex(found->mapToSource(index).row());
        emit activated(currentIndex());
    };
    connect(words, &QLineEdit::textChanged, search);
    connect(tags, &QComboBox::currentTextChanged, search);
    connect(words, &QLineEdit::returnPressed, [=] { pick(found->index(0, 0)); });
    connect(gallery, &QListView::clicked, pick);
    connect(gallery, &QListView::activated, pick);
    popup->adjustSize();
    const QRect room = screen()->availableGeometry();
    const QPoint below = mapToGlobal(rect().bottomLeft());
    popup->move(std::max(room.left(), std::min(below.x(), room.right() - popup->width())),
                std::max(room.top(), std::min(below.y(), room.bottom() - popup->height())));
    popup->show();
    gallery->setCurrentIndex(found->index(currentIndex(), 0));
    words->setFocus();
}

} // namespace fractmap::shim
