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

QgsFields fieldsOf(const fm_design_info &design)
{
    QgsFields fields;
    fields.append({"src_fid", api::INTEGER64});
    for (size_t i = 0; i < design.output_count; i++) {
        const fm_type type = design.outputs[i]->type;
        fields.append({design.outputs[i]->name, type == FM_INTEGER  ? api::INTEGER
                                                : type == FM_NUMBER ? api::REAL
                                                                    : api::TEXT});
    }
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
    : fields(fieldsOf(from.info())), design(from.info()), color(settings.color()),
      copies(fm_options_get_number(settings.options().get(), "COPY_FIELDS", 1) != 0)
{
    type = design.kind == FM_POINTS  ? api::WkbType::Point
           : design.kind == FM_LINES ? api::WkbType::LineString
                                     : api::WkbType::Polygon;
    if (design.multiple)
        type = QgsWkbTypes::multiType(type);
    if (!design.pattern->is_fill)
        type = QgsWkbTypes::linearType(QgsWkbTypes::flatType(source.wkbType()));
    for (const char *name : {"preset", "part", "symbol", "group"})
        if (fields.indexOf(name) >= 0)
            lookFields << fields.indexOf(name);
    const QStringList names = from.nameCopies(copies ? source.fields().names() : QStringList());
    const QStringList choosers = {settings.values.value("COLOR"),
                                  design.pattern->takes_any_preset ? "" : settings.values.value("PRESET")};
    for (int i = 0; i < names.size(); i++) {
        QgsField field = source.fields().at(i);
        if (choosers.contains("@" + field.name(), Qt::CaseInsensitive))
            lookFields << fields.size();
        field.setName(names[i]);
        // A value that was unique now stands on many features.
        field.setConstraints({});
        fields.append(field);
    }
}

void Output::noteLook(const fm_styled_mark &styled, const QgsAttributes &values, QgsFeatureId source)
{
    if (std::exchange(lastSource, source) != source)
        seen.clear();
    const QPair<const void *, const void *> kind(styled.mark.series ? styled.mark.series : styled.part,
                                                 styled.symbol);
    if (seen.contains(kind))
        return;
    seen << kind;
    QStringList key;
    for (const int field : std::as_const(lookFields))
        key << (values[field].isNull() ? "" : values[field].toString());
    looks[key.join(' ')] = {toColor(styled.color), styled.mark.width, styled.mark.filled,
                            styled.symbol ? styled.symbol->marker : 0};
}

QgsFeature Output::featureOf(const fm_styled_mark &styled, const QgsFeature &source)
{
    QgsAttributes values;
    values.reserve(fields.size());
    values << source.id();
    for (size_t i = 0; i < design.output_count; i++) {
        const fm_field_value &value = styled.fields[i];
        if (value.text && !texts.contains(value.text))
            texts[value.text] = QString(value.text);
        values << (value.text                              ? texts[value.text]
                   : std::isnan(value.number)              ? QVariant()
                   : design.outputs[i]->type == FM_INTEGER ? QVariant(static_cast<int>(value.number))
                                                           : QVariant(value.number));
    }
    if (copies)
        values << source.attributes();
    noteLook(styled, values, source.id());
    QgsFeature feature;
    feature.setAttributes(values);
    feature.setGeometry(geometryOf(styled.mark.geometry, QgsWkbTypes::isMultiType(type)));
    return feature;
}

// Widths and sizes are on the ground, so that the pattern zooms with the map.
QgsSymbol *Output::symbolFor(const Look &look) const
{
    const QString paint = QgsSymbolLayerUtils::encodeColor(look.color),
                  unit = QgsUnitTypes::encodeUnit(api::GROUND_METRES);
    const QVariantMap style = {{"color", look.filled ? paint : "0,0,0,0"},
                               {"outline_color", paint},
                               {"outline_width", numberText(look.lineWidth)},
                               {"outline_style", look.filled && look.lineWidth == 0 ? "no" : "solid"},
                               {"outline_width_unit", unit},
                               {"size_unit", unit},
                               {"capstyle", "flat"},
                               {"joinstyle", "round"},
                               {"name", QStringList{"cross", "cross2", "circle", "circle", "square", "square",
                                                    "triangle", "triangle", "star", "star", "line"}
                                            .value(look.marker)}};
    if (design.kind == FM_POLYGONS)
        return new QgsFillSymbol({QgsSimpleFillSymbolLayer::create(style)});
    if (design.kind == FM_LINES) {
        auto *line = new QgsLineSymbol({QgsSimpleLineSymbolLayer::create(style)});
        if (std::any_of(design.outputs, design.outputs + design.output_count,
                        [](const fm_field_info *field) { return !strcmp(field->name, "width"); }))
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
    QStringList columns;
    for (const int field : lookFields)
        columns << QgsExpression::quotedColumnRef(fields.at(field).name());
    if (columns.isEmpty() || looks.isEmpty())
        styler->renderer =
            std::make_unique<QgsSingleSymbolRenderer>(symbolFor(looks.value("", {color, 0, false, 0})));
    else
        styler->renderer = std::make_unique<QgsCategorizedSymbolRenderer>(
            columns.size() == 1 ? fields.at(lookFields.first()).name()
                                : "concat(" + columns.join(", ' ', ") + ")",
            categories);
    return styler.release();
}

} // namespace fractmap::shim
