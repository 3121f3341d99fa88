// SPDX-License-Identifier: GPL-2.0-or-later
#include "fill/obstacle.h"

#include "fill/fill.h"

#include <QUuid>

namespace fractmap::shim
{
namespace
{

void repaintAvoiders(QgsVectorLayer *obstacle)
{
    const QgsProject *project = obstacle->project();
    if (!project)
        return;
    for (QgsVectorLayer *layer : project->layers<QgsVectorLayer *>())
        for (const Fill *fill : fillsOf(*layer))
            for (const Obstacle &avoided : fill->obstacles)
                if (avoided.findIn(*project) == obstacle)
                    layer->triggerRepaint();
}

// It is empty for a layer that can change without a sign.
QString stateOf(const QgsVectorLayer &layer)
{
    const QString path =
        QgsProviderRegistry::instance()->decodeUri(layer.providerType(), layer.source())["path"].toString();
    const bool isVirtual = QStringList{"OGR_VRT", "VRT", "FRACTMAP"}.contains(layer.storageType());
    const QString state =
        layer.providerType() != "ogr" || isVirtual || layer.isModified() ? "" : stateOfFile(path);
    return state.isEmpty() ? "" : layer.source() + state;
}

// A child of an obstacle layer that keeps its latest snapshot, and has fills redrawn when it is edited.
struct Keeper : QObject {
    explicit Keeper(QgsVectorLayer *layer) : QObject(layer)
    {
        const auto repaint = [this, layer] {
            revision = QUuid::createUuid();
            repaintAvoiders(layer);
        };
        connect(layer, &QgsVectorLayer::layerModified, this, repaint);
        connect(layer, &QgsVectorLayer::afterRollBack, this, repaint);
        connect(layer, &QgsVectorLayer::subsetStringChanged, this, repaint);
        connect(layer, &QgsVectorLayer::dataChanged, this, repaint);
        connect(layer, &QgsVectorLayer::crsChanged, this, repaint);
        connect(layer, &QgsVectorLayer::styleChanged, this, [this, layer] {
            if (withStyle)
                repaintAvoiders(layer);
        });
    }

    static Keeper &of(QgsVectorLayer *layer)
    {
        for (QObject *child : layer->children())
            if (auto *keeper = dynamic_cast<Keeper *>(child))
                return *keeper;
        return *new Keeper(layer);
    }

    bool withStyle = false; // some fill keeps clear of the layer as it is drawn
    QUuid revision = QUuid::createUuid();
    const std::shared_ptr<std::shared_ptr<Snapshot>> latest = std::make_shared<std::shared_ptr<Snapshot>>();
};

} // namespace

QgsVectorLayer *Obstacle::findIn(const QgsProject &project) const
{
    QgsMapLayer *last = known && known->project() == &project ? known.data() : nullptr;
    for (QgsMapLayer *layer : QList{project.mapLayer(id), last} + project.mapLayersByName(name))
        if (auto *vector = qobject_cast<QgsVectorLayer *>(layer))
            return vector;
    return nullptr;
}

QString Obstacle::currentName() const
{
    if (QThread::currentThread() != QgsProject::instance()->thread())
        return name;
    const QgsVectorLayer *layer =
        findIn(known && known->project() ? *known->project() : *QgsProject::instance());
    return layer ? layer->name() : name;
}

void Obstacle::refresh(const QgsProject &project, bool withStyle)
{
    if (QThread::currentThread() != project.thread())
        return;
    latest.reset();
    known = findIn(project);
    if (known && known->isValid())
        bind(*known, withStyle);
}

void Obstacle::bind(QgsVectorLayer &layer, bool withStyle)
{
    name = layer.name();
    Keeper &keeper = Keeper::of(&layer);
    keeper.withStyle |= withStyle;
    // This comes first. The style may have a fill that avoids this one's layer, and copying a fill binds it.
    latest = keeper.latest;
    const auto taken = std::make_shared<Snapshot>(layer, keeper.withStyle);
    if (const QString state = stateOf(layer); !state.isEmpty())
        taken->version = keeper.revision.toString() + state;
    if (const auto earlier = std::atomic_load(keeper.latest.get()))
        taken->succeed(*earlier);
    std::atomic_store(keeper.latest.get(), taken);
}

std::shared_ptr<Snapshot> Obstacle::snapshot() const
{
    const auto kept = latest.lock();
    if (auto taken = kept ? std::atomic_load(kept.get()) : nullptr)
        return taken;
    fail(QObject::tr("the obstacle layer '%1' is not in the project, or cannot be read").arg(name));
}

} // namespace fractmap::shim
