#include "source.h"

#include <algorithm>

namespace fractmap
{

namespace
{

// Whether every bracket and quote that `sql` opens is closed again, so that it can be put inside brackets.
bool isSelfContained(const std::string &sql)
{
    int depth = 0;
    for (size_t at = 0; at < sql.size() && depth >= 0; at++) {
        for (const auto &[start, end] :
             {std::pair{"'", "'"}, {"\"", "\""}, {"`", "`"}, {"[", "]"}, {"/*", "*/"}, {"--", "\n"}}) {
            if (sql.compare(at, strlen(start), start) != 0)
                continue;
            if ((at = sql.find(end, at + strlen(start))) == std::string::npos)
                return *end == '\n' && depth == 0;
            at += strlen(end) - 1;
            break;
        }
        depth += (sql[at] == '(') - (sql[at] == ')');
    }
    return depth == 0;
}

void ignoreAttributes(OGRLayer &layer)
{
    std::vector<const char *> names;
    const OGRFeatureDefn *definition = layer.GetLayerDefn();
    names.reserve(definition->GetFieldCount() + 1);
    for (int i = 0; i < definition->GetFieldCount(); i++)
        names.push_back(definition->GetFieldDefn(i)->GetNameRef());
    names.push_back(nullptr);
    // Only formats that keep geometry apart: CSV and VRT may make theirs of attributes.
    if (layer.TestCapability(OLCIgnoreFields) && layer.TestCapability(OLCFastSpatialFilter))
        layer.SetIgnoredFields(names.data());
}

std::unique_ptr<OGRFeatureQuery> compileFilter(const Source &source)
{
    const FailureWatch watch;
    auto query = std::make_unique<OGRFeatureQuery>();
    if (query->Compile(source.layer->definition.get(), source.where.c_str()) == OGRERR_NONE)
        return query;
    watch.check(source.whereLabel);
    throw Failure(std::string(source.whereLabel) + ": cannot understand " + source.where);
}

} // namespace

Source::Source(std::shared_ptr<Input> from, const std::string &layerName, int column)
    : input(std::move(from)), layer(&input->describe(layerName)), geometryColumn(column)
{
}

Reader::Reader(const Source &from, const Query &query)
    : source(from), closesLines(!from.takesLines && from.input->isFrom("DXF"))
{
    if (source.input->needsCopy())
        filterCopy(query);
    else
        filterLayer(query);
}

void Reader::filterCopy(const Query &query)
{
    if (!source.where.empty())
        where = compileFilter(source);
    spool = &source.input->copyOf(source.layer->name);
    if (query.window)
        chosen = spool->search(*query.window);
}

void Reader::filterLayer(const Query &query)
{
    layer = &findLayer(*lease.emplace(*source.input), source.layer->name);
    const FailureWatch watch;
    layer->SetIgnoredFields(nullptr);
    if (!query.attributes && source.where.empty() && query.condition.empty())
        ignoreAttributes(*layer);
    const bool narrows = !source.layer->renumbers;
    if (const fm_box *box = narrows ? query.window : nullptr)
        layer->SetSpatialFilterRect(source.geometryColumn, box->x0, box->y0, box->x1, box->y1);
    else
        layer->SetSpatialFilter(nullptr);
    if (query.window && !narrows)
        window = toEnvelope(*query.window);

    // The line break ends a comment.
    std::string sql = source.where;
    if (narrows && !query.condition.empty() && isSelfContained(sql))
        sql = query.condition + (sql.empty() ? "" : " AND (" + sql + "\n)");
    const OGRErr status = layer->SetAttributeFilter(sql.empty() ? nullptr : sql.c_str());
    layer->ResetReading();
    watch.check(source.where.empty() ? "cannot read the source" : source.whereLabel);
    if (status != OGRERR_NONE)
        throw Failure(std::string(source.whereLabel) + ": the source refuses " + sql);
}

// An unfinished query would keep its lock on the file.
void Reader::release() noexcept
{
    if (layer && source.input->isDatabase())
        layer->ResetReading();
    layer = nullptr;
    lease.reset();
}

OGRFeatureUniquePtr Reader::nextUnfiltered()
{
    if (!spool)
        return readFeature(*layer);
    if (position == (chosen ? chosen->size() : spool->size()))
        return nullptr;
    position++;
    return spool->at(chosen ? (*chosen)[position - 1] : position - 1);
}

OGRFeatureUniquePtr Reader::next()
{
    OGRFeatureUniquePtr feature;
    while ((feature = nextUnfiltered()) &&
           ((where && !where->Evaluate(feature.get())) ||
            (window && !window->Intersects(envelopeOf(source.geometryOf(*feature)))))) {
    }
    const OGRGeometry *geometry = feature && closesLines ? feature->GetGeometryRef() : nullptr;
    // CAD drawings keep areas as closed polylines.
    if (geometry && OGR_GT_IsCurve(geometry->getGeometryType()) && geometry->toCurve()->get_IsClosed())
        feature->SetGeometryDirectly(OGRGeometryFactory::forceToPolygon(feature->StealGeometry()));
    return feature;
}

void Reader::readAhead()
{
    if (spool || !source.input->locksWhileRead())
        return;
    ahead = std::make_unique<Spool>(*source.layer->definition);
    while (const OGRFeatureUniquePtr feature = next())
        ahead->add(*feature);
    spool = ahead.get();
    release();
}

OGRFeatureUniquePtr Reader::find(GIntBig fid)
{
    if (layer && source.where.empty() && source.layer->randomRead && !source.layer->renumbers &&
        !closesLines) {
        // Drivers report a missing feature as a failure, and it is none here.
        const Quiet quiet;
        return OGRFeatureUniquePtr(layer->GetFeature(fid));
    }
    if (spool) {
        chosen.emplace();
        for (size_t number = 0; number < spool->size(); number++)
            if (spool->fidAt(number) == fid)
                chosen->push_back(number);
    }
    OGRFeatureUniquePtr feature;
    while ((feature = next()) && feature->GetFID() != fid) {
    }
    return feature;
}

OGRErr Reader::extent(OGREnvelope &box, bool force)
{
    if (layer && (source.where.empty() || !force))
        return layer->GetExtent(source.geometryColumn, &box, force);
    box = spool && !where ? spool->extent() : OGREnvelope();
    while (const OGRFeatureUniquePtr feature = spool && !where ? nullptr : next())
        box.Merge(envelopeOf(source.geometryOf(*feature)));
    return box.IsInit() ? OGRERR_NONE : OGRERR_FAILURE;
}

GIntBig Reader::count() const
{
    return layer ? layer->GetFeatureCount(false) : where ? -1 : static_cast<GIntBig>(spool->size());
}

void checkFilter(const Source &source)
{
    if (source.where.empty())
        return;
    if (source.input->needsCopy()) {
        compileFilter(source);
        return;
    }
    // A database finds a fault only when it is asked for a row. It sees that none can pass without looking.
    Reader reader(source, {nullptr, "1 = 0"});
    if (source.input->isDatabase() && !source.layer->renumbers && isSelfContained(source.where))
        within(source.whereLabel, [&] { reader.next(); });
}

std::string fidColumn(const LayerInfo &layer)
{
    if (!layer.fidColumn.empty())
        return "\"" + CPLString(layer.fidColumn).replaceAll("\"", "\"\"") + "\"";
    // An attribute of this name would stand in for the FID.
    return layer.definition->GetFieldIndex("FID") < 0 ? "FID" : "";
}

OGRFeatureUniquePtr fetch(const Source &source, GIntBig fid)
{
    const std::string column = fidColumn(*source.layer);
    const bool direct = source.where.empty() && source.layer->randomRead;
    return Reader(source, {nullptr, direct || column.empty() ? "" : column + " = " + std::to_string(fid)})
        .find(fid);
}

namespace
{

bool hasSuitableType(OGRwkbGeometryType type, bool takesLines)
{
    const auto is = [type](OGRwkbGeometryType kind) { return OGR_GT_IsSubClassOf(wkbFlatten(type), kind); };
    return is(wkbSurface) || is(wkbMultiSurface) || (takesLines && (is(wkbCurve) || is(wkbMultiCurve)));
}

bool hasSize(const OGRGeometry &geometry, bool takesLines)
{
    const OGRwkbGeometryType type = wkbFlatten(geometry.getGeometryType());
    if (type != wkbGeometryCollection)
        return !geometry.IsEmpty() && hasSuitableType(type, takesLines);
    const OGRGeometryCollection *parts = geometry.toGeometryCollection();
    return std::any_of(parts->begin(), parts->end(),
                       [&](const OGRGeometry *part) { return hasSize(*part, takesLines); });
}

bool hasSuitableFeature(Source source)
{
    source.where.clear();
    Reader reader(source);
    while (const OGRFeatureUniquePtr feature = reader.next())
        if (const OGRGeometry *geometry = source.geometryOf(*feature);
            geometry && hasSize(*geometry, source.takesLines))
            return true;
    return false;
}

} // namespace

bool isSuitable(const Source &source)
{
    const OGRwkbGeometryType type = wkbFlatten(source.geometryField().GetType());
    if (type != wkbUnknown && type != wkbGeometryCollection)
        return hasSuitableType(type, source.takesLines);
    const std::pair key(source.geometryColumn, source.takesLines);
    if (!source.layer->suitable.count(key))
        source.layer->suitable.emplace(key, hasSuitableFeature(source));
    return source.layer->suitable[key];
}

void addToSample(const Source &source, fm_scale_sample *sample)
{
    Reader reader(source, {nullptr, "", false});
    call(fm_scale_sample_begin, sample, crsText(source.crs()).c_str(), source.takesLines);
    Wkb wkb;
    bool enough = false;
    for (OGRFeatureUniquePtr feature; !enough && (feature = reader.next());) {
        toWkb(source.geometryOf(*feature), wkb);
        call(fm_scale_sample_add, sample, wkb.data(), wkb.size(), &enough);
    }
    if (enough)
        fm_scale_sample_stands_for(sample, static_cast<double>(reader.count()));
}

} // namespace fractmap
