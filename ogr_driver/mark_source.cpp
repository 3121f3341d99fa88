#include "mark_source.h"

#include <algorithm>

namespace fractmap
{
namespace
{

// Up to so many features are all held at once, which beats asking for the neighbours of each.
constexpr GIntBig FEW_NEIGHBOURS = 1000;

// Another layer asks for the marks tile by tile, and so comes back to the same few features.
constexpr size_t KEPT_FOR_OTHERS = 32;

// Metres on the map that the ink of a line may reach beyond its polygon, with much to spare.
constexpr double WIDEST_INK = 0.005;

} // namespace

std::vector<int> findInputs(const fm_design *design, const Source &source)
{
    const fm_design_info &info = *fm_design_describe(design);
    const OGRFeatureDefn &definition = *source.layer->definition;
    std::vector<int> fields;
    for (size_t input = 0; input < info.input_count; input++) {
        fields.push_back(definition.GetFieldIndex(info.inputs[input]));
        if (fields.back() >= 0)
            continue;
        std::vector<std::string> names(definition.GetFieldCount());
        for (int i = 0; i < definition.GetFieldCount(); i++)
            names[i] = definition.GetFieldDefn(i)->GetNameRef();
        throw Failure(std::string("@") + info.inputs[input] +
                      ": the source has no such field: " + suggest(info.inputs[input], names) +
                      (source.input->layerNames().size() > 1
                           ? ". That is in its layer '" + source.layer->name + "', and LAYER chooses one"
                           : ""));
    }
    return fields;
}

MarkSource::MarkSource(const Ingredients &ingredients, Warn warning)
    : tell(std::move(warning)), source(ingredients.source), rasters(*ingredients.rasters),
      cutOut(ingredients.cutOut), structure(ingredients.structure, source.crs()),
      design(make<Design>(fm_design_create, ingredients.options.get(), crsText(source.crs()).c_str())),
      fields(findInputs(design.get(), source))
{
    const fm_options *options = ingredients.options.get();
    if (fm_options_pattern(options)->takes_any_preset &&
        EQUAL(fm_options_get(options, "GEOMETRY"), "polygons"))
        inkMargin = WIDEST_INK * fm_options_get_number(options, "SCALE", 0) / metresPerUnit(source.crs());
    if (!ingredients.obstacles.empty())
        obstacles.emplace(ingredients.obstacles, source.crs());
    for (const auto &marksOfLayer : ingredients.avoidedLayers) {
        const std::shared_ptr<MarkSource> other = marksOfLayer();
        avoidedLayers.push_back({other, {other->source.crs(), source.crs(), "a layer of \"avoid_layers\""}});
    }
    host.size = sizeof host;
    host.user = this;
    host.warn = warn;
    host.surroundings = obstacles || source.takesLines ? deliverSurroundings : nullptr;
    host.marks = avoidedLayers.empty() ? nullptr : deliverMarks;
    host.raster = sampleRaster;
    host.structure = deliverStructure;
    cursor = make<Cursor>(fm_cursor_create, design.get(), &host);
}

void MarkSource::summarize()
{
    fid = OGRNullFID;
    fm_cursor_summarize(cursor.get());
}

void MarkSource::warnOfStrayObstacles()
{
    Source whole = source;
    whole.where.clear();
    OGREnvelope extent;
    if ((!obstacles && !structure.hasLists()) || Reader(whole).extent(extent, true) != OGRERR_NONE)
        return;
    for (const std::string &warning : structure.findStrays(toBox(extent)))
        tell(warning);
    if (obstacles)
        for (const std::string &warning : obstacles->findStrays(toBox(extent)))
            tell(warning);
}

void MarkSource::convert(const OGRFeature &feature, FeatureInHand &into) const
{
    into.fid = feature.GetFID();
    toWkb(source.geometryOf(feature), into.wkb);
    into.values.resize(fields.size());
    into.texts.resize(fields.size());
    for (size_t i = 0; i < fields.size(); i++)
        into.values[i] = valueIn(feature, fields[i], into.texts[i]);
}

void MarkSource::lookUp(FeatureInHand &inHand)
{
    if ((inHand.prepared = recent.findSame(inHand.feature)))
        return;
    convert(*inHand.feature, inHand);
    if (const std::unique_ptr<OGRGeometry> left = cutOut ? cutOut->apply(*inHand.feature) : nullptr)
        toWkb(left.get(), inHand.wkb);
    inHand.prepared = recent.findEqual(inHand);
}

void MarkSource::keep(const FeatureInHand &inHand)
{
    recent.add(inHand, 1, area.has_value());
}

// It keeps so many of the latest features, besides the large ones that later views may want.
const fm_prepared *MarkSource::prepare(const SharedFeature &feature, size_t kept)
{
    fid = feature->GetFID();
    latest.feature = feature;
    lookUp(latest);
    if (!latest.prepared) {
        check(latest.prepare(cursor.get(), &error));
        recent.add(latest, kept, area || kept > 1);
    }
    return latest.prepared.get();
}

void MarkSource::replayWarning(GIntBig sourceFid, const std::string &bytes)
{
    fid = sourceFid;
    fm_cursor_replay(cursor.get(), bytes.data(), bytes.size());
}

void MarkSource::check(fm_status status) const
{
    if (status != FM_OK)
        throw failureAt(fid, error);
}

fm_estimate MarkSource::estimate(const OGRFeature &feature)
{
    fid = feature.GetFID();
    convert(feature, latest);
    const fm_source_feature converted = latest.forCore();
    fm_estimate result = {};
    result.size = sizeof result;
    check(fm_cursor_estimate(cursor.get(), &converted, window(), &result, &error));
    return result;
}

double MarkSource::mostMarks(const SharedFeature &feature)
{
    const SharedPrepared prepared = recent.findSame(feature);
    return prepared ? fm_cursor_most_marks(cursor.get(), prepared.get(), window()) : estimate(*feature).marks;
}

void MarkSource::begin(const SharedFeature &feature)
{
    check(fm_cursor_begin(cursor.get(), prepare(feature, 1), window(), &error));
}

const fm_styled_mark *MarkSource::next()
{
    const fm_styled_mark *mark = nullptr;
    check(fm_cursor_next(cursor.get(), &mark, &error));
    return mark;
}

const fm_styled_mark *MarkSource::find(const SharedFeature &feature, uint64_t id)
{
    const fm_styled_mark *mark = nullptr;
    check(fm_cursor_find(cursor.get(), prepare(feature, 1), id, &mark, &error));
    return mark;
}

void MarkSource::warn(void *user, const char *message)
{
    const auto *self = static_cast<const MarkSource *>(user);
    guarded("FRACTMAP", false, [&] {
        self->tell(message + (self->fid == OGRNullFID
                                  ? ""
                                  : " (first at source feature " + std::to_string(self->fid) + ")"));
        return true;
    });
}

const MarkSource::Reach &MarkSource::reach()
{
    if (surveyed)
        return *surveyed;
    Reach all = {fm_box_empty(), 0};
    Reader reader(source);
    while (const OGRFeatureUniquePtr feature = reader.next()) {
        const fm_box box = estimate(*feature).extent;
        if (fm_box_is_empty(box))
            continue;
        const OGREnvelope own = envelopeOf(source.geometryOf(*feature));
        all.box = fm_box_union(all.box, box);
        all.margin = std::max(
            {all.margin, own.MinX - box.x0, own.MinY - box.y0, box.x1 - own.MaxX, box.y1 - own.MaxY});
    }
    return surveyed.emplace(all);
}

const fm_box *MarkSource::sourceWindow()
{
    if (!area)
        return nullptr;
    widened = fm_box_grow(*area, source.takesLines ? reach().margin : inkMargin);
    return &widened;
}

void MarkSource::deliverNeighbours(fm_box &box, fm_surroundings *into) const
{
    // Without an index, each question about neighbours would read the whole source.
    if (!source.layer->fastFilter || static_cast<GUIntBig>(source.layer->count) <= FEW_NEIGHBOURS)
        box = fm_box_everything();
    Reader reader(source, {ifFinite(box), "", false});
    Wkb neighbour;
    while (const OGRFeatureUniquePtr feature = reader.next()) {
        toWkb(source.geometryOf(*feature), neighbour);
        call(fm_surroundings_add, into, neighbour.data(), neighbour.size());
    }
}

fm_status MarkSource::deliverSurroundings(void *user, fm_box *box, fm_surroundings *into, fm_error *error)
{
    const auto *self = static_cast<const MarkSource *>(user);
    return serve(error, [&] {
        if (self->obstacles)
            self->obstacles->deliver(*box, self->window(), into);
        else
            self->deliverNeighbours(*box, into);
    });
}

fm_status MarkSource::deliverStructure(void *user, const char *option, fm_box *box, fm_surroundings *into,
                                       fm_error *error)
{
    auto *self = static_cast<MarkSource *>(user);
    return serve(error, [&] { self->structure.deliver(option, *box, self->window(), into); });
}

void MarkSource::deliverOwnMarks(const fm_box &box, const fm_reprojection *reprojection,
                                 fm_surroundings *into)
{
    // The ink of a line that runs along its polygon's edge lies a little outside that polygon.
    const fm_box near = fm_box_grow(box, std::max(box.x1 - box.x0, box.y1 - box.y0) / 8);
    Reader reader(source, {ifFinite(near)});
    while (const SharedFeature feature = reader.next())
        check(fm_cursor_deliver(cursor.get(), prepare(feature, KEPT_FOR_OTHERS), box, reprojection, into,
                                &error));
}

fm_status MarkSource::deliverMarks(void *user, fm_box box, fm_surroundings *into, fm_error *error)
{
    return serve(error, [&] {
        for (const AvoidedLayer &layer : static_cast<MarkSource *>(user)->avoidedLayers)
            for (const fm_box &wanted : layer.reprojection.boxesFor(box))
                within("key \"avoid_layers\"",
                       [&] { layer.marks->deliverOwnMarks(wanted, layer.reprojection.toSource(), into); });
    });
}

fm_status MarkSource::sampleRaster(void *user, const char *name, const fm_point *points, size_t count,
                                   double *values, fm_error *error)
{
    return serve(error,
                 [&] { static_cast<MarkSource *>(user)->rasters.sample(name, points, count, values); });
}

} // namespace fractmap
