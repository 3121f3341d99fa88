// SPDX-License-Identifier: GPL-2.0-or-later
#include "processing/output.h"

namespace fractmap::shim
{
namespace
{

QgsLineString *lineOf(const fm_geometry &geometry, size_t path)
{
    QVector<double> x, y;
    for (size_t i = path ? geometry.paths[path - 1].end : 0; i < geometry.paths[path].end; i++) {
        x << geometry.points[i].x;
        y << geometry.points[i].y;
    }
    return new QgsLineString(x, y);
}

QgsGeometry geometryOf(const fm_geometry &geometry, bool multiple)
{
    if (geometry.kind == FM_POINTS)
        return QgsGeometry(std::make_unique<QgsPoint>(geometry.points->x, geometry.points->y));
    std::unique_ptr<QgsGeometryCollection> parts;
    if (geometry.kind == FM_LINES)
        parts = std::make_unique<QgsMultiLineString>();
    else
        parts = std::make_unique<QgsMultiPolygon>();
    for (size_t path = 0; path < geometry.path_count; path++) {
        if (geometry.kind == FM_LINES)
            parts->addGeometry(lineOf(geometry, path));
        else if (!geometry.paths[path].hole)
            parts->addGeometry(new QgsPolygon(lineOf(geometry, path)));
        else
            static_cast<QgsPolygon *>(parts->geometryN(parts->numGeometries() - 1))
                ->addInteriorRing(lineOf(geometry, path));
    }
    return QgsGeometry(multiple || parts->numGeometries() > 1 ? parts.release()
                                                              : parts->geometryN(0)->clone());
}

QgsFields fieldsOf(fm_subject pattern)
{
    const struct {
        QgsField field;
        unsigned patterns;
    } all[] = {{{"src_fid", api::INTEGER64}, FM_PATTERNS},    {{"width", api::REAL}, FM_MARSH},
               {{"series", api::TEXT}, FM_CROSSBED},          {{"lamina", api::INTEGER}, FM_CROSSBED},
               {{"symbol", api::TEXT}, FM_SCATTER | FM_PACK}, {{"size", api::REAL}, FM_SCATTER | FM_PACK},
               {{"angle", api::REAL}, FM_SCATTER | FM_PACK},  {{"rank", api::INTEGER}, FM_PACK}};
    QgsFields fields;
    for (const auto &entry : all)
        if (entry.patterns & pattern)
            fields.append(entry.field);
    return fields;
}

struct Styler final : QgsProcessingLayerPostProcessorInterface {
    void postProcessLayer(QgsMapLayer *layer, QgsProcessingContext &, QgsProcessingFeedback *) override
    {
        if (auto *vector = qobject_cast<QgsVectorLayer *>(layer))
            vector->setRenderer(renderer->clone());
    }

    std::unique_ptr<QgsFeatureRenderer> renderer;
};

} // namespace

Output::Output(const Settings &settings, const Pattern &from, const QgsFeatureSource &source)
    : fields(fieldsOf(settings.subject)), pattern(from), subject(settings.subject), color(settings.color()),
      copies(fm_options_number(settings.options().get(), FM_OPT_COPY_FIELDS, 1) != 0)
{
    bool multiple;
    kind = fm_pattern_kind(pattern.core(), &multiple);
    type = kind == FM_POINTS  ? api::WkbType::Point
           : kind == FM_LINES ? api::WkbType::LineString
                              : api::WkbType::Polygon;
    if (multiple)
        type = QgsWkbTypes::multiType(type);
    if (subject == FM_OUTLINE)
        type = QgsWkbTypes::linearType(QgsWkbTypes::flatType(source.wkbType()));
    for (const QgsField &original : copies ? source.fields() : QgsFields()) {
        // Writers take a field called fid for the feature's own. No constraint carries over.
        QString name = original.name();
        while (fields.lookupField(name) >= 0 || !name.compare("fid", Qt::CaseInsensitive))
            name = "src_" + name;
        QgsField field = original;
        field.setName(name);
        field.setConstraints({});
        fields.append(field);
    }
}

QgsFeature Output::featureOf(const fm_mark &mark, const QgsFeature &source)
{
    const char *name = mark.symbol ? mark.symbol : mark.series;
    if (!names.contains(name)) {
        names[name] = QString(name);
        if (mark.symbol)
            looks[name] = {mark.filled, fm_pattern_marker(pattern.core())};
    }
    lineWidth = mark.width;
    QgsAttributes values;
    values.reserve(fields.size());
    values << source.id();
    if (subject == FM_MARSH)
        values << mark.width;
    if (subject == FM_CROSSBED)
        values << names[name] << mark.index;
    if (subject & (FM_SCATTER | FM_PACK))
        values << names[name] << mark.size << mark.angle;
    if (subject == FM_PACK)
        values << mark.index;
    if (copies)
        values << source.attributes();
    QgsFeature feature;
    feature.setAttributes(values);
    feature.setGeometry(geometryOf(mark.geometry, QgsWkbTypes::isMultiType(type)));
    return feature;
}

// Widths and sizes are on the ground, so that the pattern zooms with the map.
QgsSymbol *Output::symbolFor(Look look) const
{
    const QString paint = QgsSymbolLayerUtils::encodeColor(color),
                  unit = QgsUnitTypes::encodeUnit(api::GROUND_METRES);
    const QVariantMap style = {{"color", look.filled ? paint : "0,0,0,0"},
                               {"outline_color", paint},
                               {"outline_width", numberText(lineWidth)},
                               {"outline_width_unit", unit},
                               {"size_unit", unit},
                               {"capstyle", "flat"},
                               {"joinstyle", "round"},
                               {"name", QStringList{"cross", "cross2", "circle", "circle", "square", "square",
                                                    "triangle", "triangle", "star", "star", "line"}
                                            .value(look.marker)}};
    if (kind == FM_POLYGONS)
        return new QgsFillSymbol({QgsSimpleFillSymbolLayer::create(style)});
    if (kind == FM_LINES) {
        auto *line = new QgsLineSymbol({QgsSimpleLineSymbolLayer::create(style)});
        if (subject == FM_MARSH)
            line->setDataDefinedWidth(QgsProperty::fromField("width"));
        return line;
    }
    auto *marker = new QgsMarkerSymbol({QgsSimpleMarkerSymbolLayer::create(style)});
    marker->setDataDefinedSize(QgsProperty::fromField("size"));
    marker->setDataDefinedAngle(QgsProperty::fromExpression("-\"angle\""));
    return marker;
}

QgsProcessingLayerPostProcessorInterface *Output::styler() const
{
    auto styler = std::make_unique<Styler>();
    QgsCategoryList categories;
    for (auto look = looks.begin(); look != looks.end(); ++look)
        categories << QgsRendererCategory(look.key(), symbolFor(*look), look.key());
    if (categories.isEmpty())
        styler->renderer = std::make_unique<QgsSingleSymbolRenderer>(symbolFor({}));
    else
        styler->renderer = std::make_unique<QgsCategorizedSymbolRenderer>("symbol", categories);
    return styler.release();
}

} // namespace fractmap::shim
