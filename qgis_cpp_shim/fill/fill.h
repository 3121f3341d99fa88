// SPDX-License-Identifier: GPL-2.0-or-later
// The "Fractmap fill" symbol layer.
#ifndef FRACTMAP_QGIS_FILL_FILL_H
#define FRACTMAP_QGIS_FILL_FILL_H

#include "fill/drawing.h"
#include "fill/obstacle.h"

namespace fractmap::shim
{

class Fill final : public api::FillSymbolLayer
{
  public:
    static constexpr const char *TYPE = "FractmapFill";

    explicit Fill(Settings initial = {}) : settings(std::move(initial)) {}
    static QgsSymbolLayer *create(const QVariantMap &stored);
    static void resolvePaths(QVariantMap &stored, const QgsPathResolver &resolver, bool saving);

    QString layerType() const override { return TYPE; }
    QVariantMap properties() const override;
    Fill *clone() const override;

    // The colour that QGIS sets as it classifies a layer. It is the background's if there is one, since marks
    // in the colour of their background could not be seen.
    QColor color() const override;
    void setColor(const QColor &color) override;

    QgsSymbol *subSymbol() override;
    bool setSubSymbol(QgsSymbol *symbol) override;

    // The markers that SYMBOLS names. Any that the fill lacks is made.
    QStringList provideMarkers();

    bool hasDataDefinedProperties() const override;
    QSet<QString> usedAttributes(const QgsRenderContext &context) const override;
    void startRender(QgsSymbolRenderContext &context) override;
    void stopRender(QgsSymbolRenderContext &context) override;
    void startFeatureRender(const QgsFeature &feature, QgsRenderContext &context) override;
    void stopFeatureRender(const QgsFeature &feature, QgsRenderContext &context) override;
    void renderPolygon(const QPolygonF &points, const QVector<QPolygonF> *rings,
                       QgsSymbolRenderContext &context) override;

    Settings settings;
    // By option. QGIS saves only the data-defined properties that it has names for, so these are kept apart.
    QMap<QString, QgsProperty> overrides;
    mutable QList<Obstacle> obstacles;
    bool avoidsAsDrawn = false;
    QColor background; // invalid for none
    MarkerSymbols markers;
    bool isNew = false; // it has just taken the place of a symbol layer of another type

  private:
    // Where the value of one of the pattern's fields comes from.
    struct Input {
        int field;
        QgsProperty property; // if `field` is negative
        QVariant otherwise;
    };
    struct Rendering {
        QColor color;
        std::optional<Drawing> drawing;
        std::vector<Input> inputs;
        bool failed = false, told = false;
        enum { NO_FEATURE, PENDING, DRAWN, TOO_DENSE } feature = NO_FEATURE;
        QPainter *painter = nullptr; // as it was when the feature began
        QTransform transform;
    };

    void refreshObstacles(const QgsRenderContext &context) const;
    QString writeSld(QDomDocument &document, QDomElement &rule) const override;
    QgsMarkerSymbol *onlyMarker() const;
    void takeMarkersAndBackground(QVariantMap &stored);
    Surroundings surroundingsOf(const QgsFeature &feature, const QgsRenderContext &context);
    Input replaceByField(const QString &option, Settings &actual) const;
    void beginDrawing(const QgsFeature &first, QgsRenderContext &context);
    void drawFeature(const QgsFeature &feature, QgsRenderContext &context, const Ink &ink);
    void paintArea(const QPolygonF &points, const QVector<QPolygonF> *rings, QgsSymbolRenderContext &context,
                   QColor color, double opacity);
    void paintBackground(const QPolygonF &points, const QVector<QPolygonF> *rings,
                         QgsSymbolRenderContext &context, const QColor &color);
    void followPaintEffect(QPainter &painter) const;
    std::optional<QColor> definedColor(api::SymbolProperty property, const QColor &original,
                                       QgsSymbolRenderContext &context) const;
    void tell(const QgsRenderContext &context, const QString &message, Qgis::MessageLevel level);

    mutable std::optional<Obstacle> ownLayer; // its polygons tell FOLLOW which edges are contacts
    std::shared_ptr<PatternCache> cache = std::make_shared<PatternCache>();
    std::unique_ptr<Rendering> rendering;
};

// The fills in a symbol, or in all of a layer's symbols.
QList<const Fill *> fillsOf(QgsSymbol &symbol);
QList<const Fill *> fillsOf(QgsVectorLayer &layer);

// A built-in preset on its background.
std::unique_ptr<Fill> fillOf(const Preset &preset);

// A picture of a fill at true size, for forms.
QPixmap swatchOf(const Fill &fill, QSize size, const QWidget &screen);

} // namespace fractmap::shim

#endif
