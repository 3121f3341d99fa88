// SPDX-License-Identifier: GPL-2.0-or-later
// What the Processing algorithms share: parameters and help made from options, and error handling.
#ifndef FRACTMAP_QGIS_PROCESSING_ALGORITHM_H
#define FRACTMAP_QGIS_PROCESSING_ALGORITHM_H

#include "pattern.h"

namespace fractmap::shim
{

class Algorithm : public QgsProcessingAlgorithm
{
  public:
    struct About {
        QString name, title, summary;
        std::function<Options()> defaults;
    };

    explicit Algorithm(About description) : about(std::move(description)) {}

    QString name() const override { return about.name; }
    QString displayName() const override { return about.title; }
    QString shortDescription() const override { return about.summary.section(". ", 0, 0) + "."; }
    QString shortHelpString() const override;
    QStringList tags() const override { return {"fractmap", "fractal", "pattern", about.name}; }
    QIcon icon() const override { return QIcon(ICON); }

  protected:
    // One optional parameter for each option, so that one left empty falls to the preset or the default.
    void addOptions(const QList<const fm_option *> &options);

    // Checked. Lists of layers are not among them.
    Values readOptions(const QVariantMap &parameters, QgsProcessingContext &context) const;

    // Of the parameter INPUT, invalid geometries included, since the core repairs them.
    std::unique_ptr<QgsProcessingFeatureSource> readInput(const QVariantMap &parameters,
                                                          QgsProcessingContext &context) const;

    // Runs before `work`, in the main thread, where layers may be touched. It may throw Failure.
    virtual void prepareLayers(const QVariantMap &, QgsProcessingContext &) {}

    // The layers that a parameter names, if it takes any.
    QList<QgsMapLayer *> layersOf(const QString &name, const QVariantMap &parameters,
                                  QgsProcessingContext &context) const;

    // May throw Failure or Cancelled.
    virtual QVariantMap work(const QVariantMap &parameters, QgsProcessingContext &context,
                             QgsProcessingFeedback &feedback) = 0;

    const About about;

  private:
    void refuseOverwriting(const QVariantMap &parameters, QgsProcessingContext &context) const;
    bool prepareAlgorithm(const QVariantMap &parameters, QgsProcessingContext &context,
                          QgsProcessingFeedback *) final;
    QVariantMap processAlgorithm(const QVariantMap &parameters, QgsProcessingContext &context,
                                 QgsProcessingFeedback *feedback) final;

    QList<const fm_option *> offered;
    QString refusal; // why the preparation failed
};

// Whether the option is offered as a list of QGIS layers, which readOptions leaves out.
bool listsLayers(const fm_option &option);

Algorithm *createPatternAlgorithm(const fm_pattern_info *pattern);
Algorithm *createFmcAlgorithm();
Algorithm *createTerrainAlgorithm();

QgsProcessingProvider *createProvider();

} // namespace fractmap::shim

#endif
