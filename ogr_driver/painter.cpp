#include "painter.h"

#include <algorithm>
#include <cmath>

extern "C" {
#include "base/error.h"
#include "geometry/planar.h"
#include "pattern/pattern.h"
}

namespace fractmap
{
namespace
{

// Up to so many features are all held at once, which beats asking for the neighbours of each.
constexpr GIntBig FEW_NEIGHBOURS = 1000;

} // namespace

Painter::Painter(const fm_options *options, const Source &from, const std::vector<ListedLayer> *avoided,
                 Warn warning)
    : tell(std::move(warning)), source(from)
{
    if (avoided && !avoided->empty())
        obstacles.emplace(*avoided, source.crs());
    const fm_host host = {this, warn, nullptr, obstacles || source.takesLines ? deliver : nullptr};
    const bool needsCrs = avoided || fm_options_given(options, FM_OPT_MAP_CRS);
    fm_pattern *created;
    call(fm_pattern_create, options, needsCrs ? crsText(source.crs()).c_str() : "", &host, &created);
    pattern.reset(created);
    findFields(*source.layer->definition);
    type = static_cast<OGRwkbGeometryType>(wkbPoint + static_cast<int>(fm_pattern_kind(created, &multiple)));
    if (multiple)
        type = OGR_GT_GetCollection(type);
    if (!source.takesLines)
        return;
    type = OGR_GT_GetLinear(wkbFlatten(source.geometryField().GetType()));
    if (type >= wkbGeometryCollection)
        type = wkbUnknown;
    // Without an index, each question about neighbours would read the whole source.
    holdsAllNeighbours =
        !source.layer->fastFilter || static_cast<GUIntBig>(source.layer->count) <= FEW_NEIGHBOURS;
}

void Painter::summarize()
{
    fid = OGRNullFID;
    fm_pattern_summarize(pattern.get());
}

void Painter::warnOfStrayObstacles()
{
    Source whole = source;
    whole.where.clear();
    OGREnvelope extent;
    if (obstacles && Reader(whole).extent(extent, true) == OGRERR_NONE)
        for (const std::string &warning : obstacles->findStrays(toBox(extent)))
            tell(warning);
}

void Painter::findFields(const OGRFeatureDefn &definition)
{
    while (const char *wanted = fm_pattern_field(pattern.get(), fields.size())) {
        fields.push_back(definition.GetFieldIndex(wanted));
        if (fields.back() >= 0)
            continue;
        fm_hint hint = {};
        hint.given = fm_span_of(wanted);
        for (int i = 0; i < definition.GetFieldCount(); i++)
            fm_hint_add(&hint, fm_span_of(definition.GetFieldDefn(i)->GetNameRef()));
        throw Failure(std::string("@") + wanted + ": the source has no such field: " + fm_hint_text(&hint));
    }
    values.resize(fields.size());
}

fm_feature Painter::convert(const OGRFeature &feature)
{
    fid = feature.GetFID();
    fm_pattern_set_id(pattern.get(), fid);
    const OGRGeometry *geometry = source.geometryOf(feature);
    toWkb(geometry, wkb);
    if (source.takesLines)
        multiple = geometry && OGR_GT_IsSubClassOf(geometry->getGeometryType(), wkbGeometryCollection);
    for (size_t i = 0; i < fields.size(); i++) {
        values[i] = numberIn(feature, fields[i]);
        if (feature.GetFieldDefnRef(fields[i])->GetType() == OFTString)
            fm_pattern_check_text(pattern.get(), i, feature.GetFieldAsString(fields[i]));
    }
    return {wkb.data(), wkb.size(), values.data()};
}

void Painter::check(fm_status status) const
{
    if (status != FM_OK)
        throw Failure("source feature " + std::to_string(fid) + ": " + error.message);
}

double Painter::estimate(const OGRFeature &feature)
{
    const fm_feature converted = convert(feature);
    double marks = 0;
    check(fm_pattern_estimate(pattern.get(), &converted, window(), &marks, &error));
    return marks;
}

double Painter::vertices(const OGRFeature &feature)
{
    const fm_feature converted = convert(feature);
    double count = 0;
    check(fm_pattern_vertices(pattern.get(), &converted, &count, &error));
    return count;
}

void Painter::begin(const OGRFeature &feature)
{
    const fm_feature converted = convert(feature);
    check(fm_pattern_begin(pattern.get(), &converted, window(), &error));
}

const fm_mark *Painter::next()
{
    const fm_mark *mark = nullptr;
    check(fm_pattern_next(pattern.get(), &mark, &error));
    return mark;
}

const fm_mark *Painter::find(const OGRFeature &feature, uint64_t id)
{
    const fm_feature converted = convert(feature);
    const fm_mark *mark = nullptr;
    check(fm_pattern_find(pattern.get(), &converted, id, &mark, &error));
    return mark;
}

int Painter::marker() const
{
    return fm_pattern_marker(pattern.get());
}

void Painter::warn(void *painter, const char *message)
{
    const auto *self = static_cast<const Painter *>(painter);
    guarded("FRACTMAP", false, [&] {
        self->tell(message + (self->fid == OGRNullFID
                                  ? ""
                                  : " (first at source feature " + std::to_string(self->fid) + ")"));
        return true;
    });
}

const Painter::Reach &Painter::reach()
{
    if (surveyed)
        return *surveyed;
    Reach all = {fm_box_empty(), 0};
    Reader reader(source);
    while (const OGRFeatureUniquePtr feature = reader.next()) {
        const fm_feature converted = convert(*feature);
        fm_box box;
        check(fm_pattern_extent(pattern.get(), &converted, &box, &error));
        if (fm_box_is_empty(box))
            continue;
        const OGREnvelope own = envelopeOf(source.geometryOf(*feature));
        all.box = fm_box_union(all.box, box);
        all.margin = std::max(
            {all.margin, own.MinX - box.x0, own.MinY - box.y0, box.x1 - own.MaxX, box.y1 - own.MaxY});
    }
    return surveyed.emplace(all);
}

const fm_box *Painter::sourceWindow()
{
    if (!area || !source.takesLines)
        return window();
    widened = fm_box_grow(*area, reach().margin);
    return &widened;
}

void Painter::deliverNeighbours(fm_box &box, fm_surroundings *into) const
{
    if (holdsAllNeighbours)
        box = fm_box_everything();
    Reader reader(source, {std::isfinite(box.x1 - box.x0) ? &box : nullptr, "", false});
    Wkb neighbour;
    while (const OGRFeatureUniquePtr feature = reader.next()) {
        toWkb(source.geometryOf(*feature), neighbour);
        call(fm_surroundings_add, into, neighbour.data(), neighbour.size());
    }
}

fm_status Painter::deliver(void *painter, fm_box *box, fm_surroundings *into, fm_error *error)
{
    auto *self = static_cast<Painter *>(painter);
    try {
        if (self->obstacles)
            self->obstacles->deliver(*box, self->window(), into);
        else
            self->deliverNeighbours(*box, into);
        return FM_OK;
    } catch (const std::exception &failure) {
        return FM_FAIL(error, FM_BAD_INPUT, "%s", failure.what());
    }
}

} // namespace fractmap
