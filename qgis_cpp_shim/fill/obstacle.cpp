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

// The sizes and times of a layer's file and of its write-ahead log. It is empty for any other source, which
// can change without a sign.
QString stateOfFile(const QgsVectorLayer &layer)
{
    const QString path =
        QgsProviderRegistry::instance()->decodeUri(layer.providerType(), layer.source())["path"].toString();
    const bool isVirtual = QStringList{"OGR_VRT", "VRT", "FRACTMAP"}.contains(layer.storageType());
    if (layer.providerType() != "ogr" || isVirtual || layer.isModified() || !QFileInfo(path).isFile())
        return "";
    QStringList state = {layer.source()};
    for (const QFileInfo &file : {QFileInfo(path), QFileInfo(path + "-wal")})
        if (file.size() > 0)
            state << QString::number(file.size()) << QString::number(file.lastModified().toMSecsSinceEpoch());
    return state.join(' ');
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
    }

    static Keeper &of(QgsVectorLayer *layer)
    {
        for (QObject *child : layer->children())
            if (auto *keeper = dynamic_cast<Keeper *>(child))
                return *keeper;
        return *new Keeper(layer);
    }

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

void Obstacle::refresh(const QgsProject &project)
{
    if (QThread::currentThread() != project.thread())
        return;
    latest.reset();
    known = findIn(project);
    if (known && known->isValid()) {
        name = known->name();
        const Keeper &keeper = Keeper::of(known);
        const auto taken = std::make_shared<Snapshot>(*known);
        if (const QString state = stateOfFile(*known); !state.isEmpty())
            taken->version = keeper.revision.toString() + state;
        std::atomic_store(keeper.latest.get(), taken);
        latest = keeper.latest;
    }
}

std::shared_ptr<Snapshot> Obstacle::snapshot() const
{
    if (const auto kept = latest.lock())
        return std::atomic_load(kept.get());
    fail("the obstacle layer '" + name + "' is not in the project, or cannot be read");
}

} // namespace fractmap::shim
