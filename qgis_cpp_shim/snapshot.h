// SPDX-License-Identifier: GPL-2.0-or-later
// The geometries of a QGIS layer, for use in any thread.
#ifndef FRACTMAP_QGIS_SNAPSHOT_H
#define FRACTMAP_QGIS_SNAPSHOT_H

#include "pattern.h"

namespace fractmap::shim
{

// A layer's features, edits included, as they were when this was made in the layer's own thread.
class Snapshot
{
  public:
    struct Shape {
        QgsGeometry geometry;
        fm_box box;
        double bleed; // how many ground metres its symbol reaches beyond it
    };
    struct Shapes {
        fm_box covered;
        double scale; // that the bleeds are for
        std::vector<Shape> all;
    };

    // How a map draws the layer.
    struct Look {
        QgsRenderContext context;
        double scale; // at which the symbols' millimetres become ground metres
    };

    // Only one that is made `withStyle` can be read with a look.
    explicit Snapshot(QgsVectorLayer &layer, bool withStyle = false);

    // Takes over what an earlier snapshot has read, if both are of the same version.
    void succeed(const Snapshot &earlier);

    // Whether the layer has this feature, with this very geometry.
    bool has(const QgsFeature &feature);

    // The features that meet `box`, and perhaps more. With a look, they are only those that the layer's style
    // draws. The last result is kept, since the fills of all of a layer's classes ask for the same.
    std::shared_ptr<const Shapes> read(fm_box box, const Look *look, const std::function<bool()> &cancelled);

    const QgsCoordinateReferenceSystem crs;
    const QString id, name;
    QString version; // differs whenever the features may differ; empty if that cannot be told

  private:
    void readDrawn(const Look &look, Shapes &into, const std::function<bool()> &cancelled);
    void forEach(const QgsFeatureRequest &request, const std::function<bool()> &cancelled,
                 const std::function<void(const QgsFeature &)> &visit);

    std::mutex reading;
    QgsVectorLayerFeatureSource features;
    std::unique_ptr<QgsFeatureRenderer> renderer;
    std::unique_ptr<QgsExpressionContextScope> layerScope;
    double smallestScale = 0, largestScale = 0; // between which the layer is shown; 0 for no limit

    mutable std::mutex keeping; // guards these two, and is never held for long
    std::shared_ptr<const Shapes> plain, drawn;
};

using Snapshots = std::vector<std::shared_ptr<Snapshot>>;

// The layers of a list such as FAULTS. `option` names the list in errors.
Snapshots openLayers(const QString &list, const char *option);

// The sizes and times of a file and of those that go with it. It is empty for what is no file, and for a file
// that draws on others, since these can change without a sign.
QString stateOfFile(const QString &path);

// A request for the geometries that meet `box`, which may be infinite.
QgsFeatureRequest requestFor(fm_box box);

} // namespace fractmap::shim

#endif
