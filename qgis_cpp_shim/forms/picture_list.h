// SPDX-License-Identifier: GPL-2.0-or-later
// A list whose pictures are drawn only as they come into view, since there are too many to draw at once.
#ifndef FRACTMAP_QGIS_FORMS_PICTURE_LIST_H
#define FRACTMAP_QGIS_FORMS_PICTURE_LIST_H

#include "qgis_api.h"

namespace fractmap::shim
{

class PictureList final : public QStandardItemModel
{
  public:
    // `draw` gets an item's Qt::UserRole. `kind` tells its pictures from those of other lists, as all are
    // kept.
    PictureList(const QString &kind, std::function<QPixmap(const QString &)> draw, QObject *parent)
        : QStandardItemModel(parent), prefix("fractmap " + kind), drawPicture(std::move(draw))
    {
    }

    QStandardItem &add(const QString &text, const QString &name)
    {
        auto *item = new QStandardItem(text);
        item->setData(name, Qt::UserRole);
        item->setEditable(false);
        appendRow(item);
        return *item;
    }

    QVariant data(const QModelIndex &index, int role) const override
    {
        if (role != Qt::DecorationRole)
            return QStandardItemModel::data(index, role);
        const QString name = QStandardItemModel::data(index, Qt::UserRole).toString();
        QPixmap picture;
        if (!QPixmapCache::find(prefix + name, &picture))
            QPixmapCache::insert(prefix + name, picture = drawPicture(name));
        return picture.isNull() ? QIcon() : QIcon(picture);
    }

  private:
    QString prefix;
    std::function<QPixmap(const QString &)> drawPicture;
};

} // namespace fractmap::shim

#endif
