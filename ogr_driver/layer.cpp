#include "layer.h"

#include "qgis_host.h"

#include <utility>

namespace fractmap
{
namespace
{

// In QGIS: the most that a view holds by default, and the most features or vertices that are counted.
constexpr double QGIS_MAX_FEATURES = 1e6, QGIS_MAX_VERTICES = 5e6, QGIS_MAX_COUNT = 2e5;

} // namespace

PatternLayer::PatternLayer(GDALDataset &dataset, Inputs &shared, const std::string &name, Ingredients from,
                           std::function<double()> defaultScale)
    : parent(dataset), inputs(shared), ingredients(std::move(from)), chooseScale(std::move(defaultScale)),
      fids(source, source.takesLines), maxFeatures(fm_options_get_number(options, "MAX_FEATURES", 0)),
      limitsQgis(!fm_options_is_given(options, "MAX_FEATURES") && qgis::isHost())
{
    OGRLayer::SetDescription(name.c_str());
    OGRLayer::SetMetadataItem("PATTERN", fm_options_pattern(options)->name);
    OGRLayer::SetMetadataItem(OLMD_FID64, "YES");
    checkFilter(source);
    if (fm_options_get_number(options, "SCALE", 0) > 0)
        chooseScale = nullptr;
    const auto design = make<Design>(fm_design_create, options, "");
    findInputs(design.get(), source);
    schema.emplace(name, options, design.get(), source);
    // Reading a CRS is slow, so that waits for the first feature, unless the user has given one that may be
    // bad.
    if (fm_options_is_given(options, "MAP_CRS"))
        prepare();
}

void PatternLayer::settleScale()
{
    if (chooseScale)
        call(fm_options_set, options, "SCALE", fm_number_text(chooseScale()).text);
    chooseScale = nullptr;
    if (!OGRLayer::GetMetadataItem("SCALE"))
        OGRLayer::SetMetadataItem("SCALE", fm_number_text(fm_options_get_number(options, "SCALE", 0)).text);
}

MetadataList PatternLayer::GetMetadata(const char *domain)
{
    GetMetadataItem("SCALE", domain);
    return OGRLayer::GetMetadata(domain);
}

const char *PatternLayer::GetMetadataItem(const char *name, const char *domain)
{
    return guarded<const char *>(GetDescription(), nullptr, [&] {
        if (name && EQUAL(name, "SCALE") && !(domain && *domain))
            settleScale();
        return OGRLayer::GetMetadataItem(name, domain);
    });
}

void PatternLayer::prepare()
{
    if (marks)
        return;
    settleScale();
    followHostsProj(options);
    style.emplace(options, source.crs());
    marks.emplace(ingredients, [this](const std::string &message) { warn(message); });
    revision = inputs.revision();
}

// Drops all that was drawn from files which have been edited since. The first read keeps to the files as they
// were opened, since a tool such as ogr2ogr may already have begun to write its result over them.
void PatternLayer::followEdits()
{
    if (wasRead)
        inputs.noticeEdits();
    if (revision == inputs.revision())
        return;
    threads.reset();
    marks.reset();
    fetched.reset();
}

std::shared_ptr<MarkSource> PatternLayer::marksForOthers()
{
    if (!sharedMarks || sharedRevision != inputs.revision()) {
        settleScale();
        followHostsProj(options);
        // This layer's warnings belong to its own reads.
        sharedMarks = std::make_shared<MarkSource>(ingredients, [](const std::string &) {});
        sharedRevision = inputs.revision();
    }
    return sharedMarks;
}

// A layer that is counted and then read gives each warning once.
void PatternLayer::warn(const std::string &message)
{
    if (!message.empty() && warnings.insert(message).second)
        CPLError(CE_Warning, CPLE_AppDefined, "%s: %s", GetDescription(), message.c_str());
}

int PatternLayer::TestCapability(const char *capability) FM_CONST_312
{
    const LayerInfo &layer = *source.layer;
    const bool fastExtent = layer.fastExtent && !source.takesLines && source.where.empty();
    return EQUAL(capability, OLCIgnoreFields) || (fastExtent && EQUAL(capability, OLCFastGetExtent)) ||
           (layer.fastFilter && EQUAL(capability, OLCFastSpatialFilter)) ||
           (layer.randomRead && EQUAL(capability, OLCRandomRead)) ||
           (layer.utf8 && EQUAL(capability, OLCStringsAsUTF8));
}

OGRErr PatternLayer::findExtent(OGREnvelope &extent, bool force)
{
    return guarded(GetDescription(), OGRERR_FAILURE, [&] {
        if (!force && (source.takesLines || source.input->needsCopy()))
            return OGRERR_FAILURE;
        if (!source.takesLines)
            return Reader(source).extent(extent, force);
        prepare();
        interrupted = true;
        const fm_box &box = marks->reach().box;
        extent = toEnvelope(box);
        return box.x0 <= box.x1 ? OGRERR_NONE : OGRERR_FAILURE;
    });
}

void PatternLayer::ResetReading()
{
    state = UNSTARTED;
    current.reset();
    sourceFeatures = nullptr;
    if (threads)
        threads->stop();
}

// The source features whose marks can pass the filters.
FeaturePass PatternLayer::readSource(bool lasting)
{
    return [this, next = nearby.read({marks->sourceWindow(), pushdown->condition}, lasting)] {
        SharedFeature feature;
        while ((feature = next()) && pushdown->test && !pushdown->admits(*schema->inherit(*feature))) {
        }
        return feature;
    };
}

void PatternLayer::applyFilters()
{
    followEdits();
    prepare();
    const fm_box window = toBox(m_sFilterEnvelope);
    marks->setWindow(m_poFilterGeom ? &window : nullptr);
    pushdown.emplace(m_poAttrQuery ? m_pszAttrQueryString : nullptr, *schema, *source.layer);
    schema->setNeeded(pushdown->fields);
}

// About how many features, or else vertices, pass the filters. It stops counting once past `limit`.
double PatternLayer::estimate(double limit, Measure measure)
{
    const FeaturePass next = readSource(false);
    double total = 0;
    for (SharedFeature feature; total <= limit && (feature = next());)
        total += measure == Measure::MOST_MARKS ? marks->mostMarks(feature)
                 : measure == Measure::MARKS    ? marks->estimate(*feature).marks
                                                : marks->estimate(*feature).vertices;
    return total;
}

void PatternLayer::refuseTooMany()
{
    // In QGIS somebody is waiting for a view, and for whatever the interface reads. Exports are neither.
    const bool awaited = limitsQgis && (m_poFilterGeom || qgis::isInterfaceThread());
    if (awaited && source.takesLines && estimate(QGIS_MAX_VERTICES, Measure::VERTICES) > QGIS_MAX_VERTICES)
        throw Failure(
            "these outlines would have more than " + std::string(fm_number_text(QGIS_MAX_VERTICES).text) +
            " vertices: zoom in, choose a larger SCALE or DETAIL, or set MAX_FEATURES to lift the limit");
    const double limit = awaited ? QGIS_MAX_FEATURES : maxFeatures;
    const double expected =
        estimate(limit, Measure::MOST_MARKS) > limit ? estimate(limit, Measure::MARKS) : 0;
    if (expected > limit)
        throw Failure(std::string("this read would give at least about ") +
                      fm_number_rounded(expected, 2).text + " features, more than MAX_FEATURES=" +
                      fm_number_text(limit).text + (qgis::isHost() ? ": zoom in" : ": zoom in or use -spat") +
                      ", choose a larger SCALE or SPACING, or raise MAX_FEATURES with an open option");
}

void PatternLayer::startReading()
{
    applyFilters();
    refuseTooMany();
    if (!std::exchange(obstaclesChecked, true) && !ingredients.optional)
        marks->warnOfStrayObstacles();
    record = {};
    wasRead = true;
    sourceFeatures = readSource(true);
    if (const int count = countThreads(options); count > 1 && !threads)
        threads.emplace(*marks, count);
    if (threads)
        threads->start(std::exchange(sourceFeatures, nullptr));
}

void PatternLayer::finishReading()
{
    sourceFeatures = nullptr;
    if (threads)
        threads->stop();
    marks->summarize();
    if (!ingredients.optional || !record.isEmpty())
        warn(record.diagnose(source, options, !m_poFilterGeom && !pushdown->test));
    // A whole read is seldom repeated, and a recipe's many layers must not each keep their obstacles.
    if (!m_poFilterGeom && !source.takesLines) {
        threads.reset();
        marks.reset();
    }
}

// The first mark of `current`, if it has any.
const fm_styled_mark *PatternLayer::beginFeature()
{
    if (!threads)
        marks->begin(current);
    marksRead = 0;
    const fm_styled_mark *mark = threads ? threads->nextMark() : marks->next();
    // A feature whose value stands for no preset is blank on purpose, or has a warning of its own.
    const char *preset = mark ? nullptr : fm_options_get(options, "PRESET");
    const bool unclassed = preset && *preset == '@' && marks->mostMarks(current) == 0;
    record.add(source.geometryOf(*current), mark || unclassed);
    return mark;
}

const fm_styled_mark *PatternLayer::nextMark()
{
    if (state == ENDED)
        return nullptr;
    // It stays so if anything below throws.
    if (std::exchange(state, ENDED) == UNSTARTED)
        startReading();
    if (std::exchange(interrupted, false) && current && !threads) {
        marks->begin(current);
        for (size_t i = 0; i < marksRead; i++)
            marks->next();
    }
    const fm_styled_mark *mark = !current ? nullptr : threads ? threads->nextMark() : marks->next();
    while (!mark && (current = threads ? threads->nextFeature() : sourceFeatures()))
        mark = beginFeature();
    marksRead++;
    if (mark)
        state = READING;
    else
        finishReading();
    return mark;
}

OGRFeatureUniquePtr PatternLayer::makeFeature(const OGRFeature &from, const fm_styled_mark &mark)
{
    OGRFeatureUniquePtr feature = schema->inherit(from);
    feature->SetFID(fids.join(from.GetFID(), mark.mark.id));
    schema->describe(*feature, mark, style->of(mark));
    std::unique_ptr<OGRGeometry> geometry = toGeometry(mark.mark.geometry, mark.multiple);
    geometry->assignSpatialReference(schema->definition()->GetGeomFieldDefn(0)->GetSpatialRef());
    feature->SetGeometryDirectly(geometry.release());
    return feature;
}

OGRFeatureUniquePtr PatternLayer::nextFeature()
{
    while (const fm_styled_mark *mark = nextMark()) {
        OGRFeatureUniquePtr feature = makeFeature(*current, *mark);
        if ((!m_poFilterGeom || FilterGeometry(feature->GetGeometryRef())) &&
            (!m_poAttrQuery || m_poAttrQuery->Evaluate(feature.get()))) {
            schema->dropIgnored(*feature);
            return feature;
        }
    }
    return nullptr;
}

OGRFeature *PatternLayer::GetNextFeature()
{
    return guarded<OGRFeature *>(GetDescription(), nullptr, [&] {
        try {
            return nextFeature().release();
        } catch (const Failure &failure) {
            qgis::tell(std::string(GetDescription()) + ": " + failure.what());
            throw;
        }
    });
}

// GDAL's own code makes the stream, but it takes a failed read for the end of the layer.
int PatternLayer::GetNextArrowArray(ArrowArrayStream *stream, ArrowArray *out)
{
    *out = {};
    return guarded(GetDescription(), EIO, [&] {
        const FailureWatch watch;
        const int status = OGRLayer::GetNextArrowArray(stream, out);
        if (watch.failed() && out->release)
            out->release(out);
        return watch.failed() ? EIO : status;
    });
}

OGRFeatureUniquePtr PatternLayer::findFeature(GIntBig fid)
{
    GIntBig sourceFid;
    uint64_t id;
    if (!fids.split(fid, sourceFid, id))
        return nullptr;
    if (!fetched || fetched->GetFID() != sourceFid)
        fetched = fetch(source, sourceFid);
    prepare();
    interrupted = true;
    const fm_styled_mark *mark = fetched ? marks->find(fetched, id) : nullptr;
    if (!mark)
        return nullptr;
    OGRFeatureUniquePtr feature = makeFeature(*fetched, *mark);
    schema->dropIgnored(*feature);
    return feature;
}

OGRFeature *PatternLayer::GetFeature(GIntBig fid)
{
    return guarded<OGRFeature *>(GetDescription(), nullptr, [&] { return findFeature(fid).release(); });
}

GIntBig PatternLayer::countFeatures()
{
    applyFilters();
    if (qgis::isHost() &&
        estimate(QGIS_MAX_COUNT, source.takesLines ? Measure::VERTICES : Measure::MARKS) > QGIS_MAX_COUNT)
        return -1;
    GIntBig count = 0;
    while (m_poFilterGeom || m_poAttrQuery ? nextFeature() != nullptr : nextMark() != nullptr)
        count++;
    return count;
}

GIntBig PatternLayer::GetFeatureCount(int force)
{
    if (!force)
        return -1;
    ResetReading();
    const auto count = guarded<GIntBig>(GetDescription(), -1, [&] { return countFeatures(); });
    ResetReading();
    return count;
}

} // namespace fractmap
