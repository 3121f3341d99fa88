// SPDX-License-Identifier: GPL-2.0-or-later
#include "pattern.h"

#include "ogr_driver/obstacles.h"

extern "C" {
#include "base/error.h"
}

namespace fractmap::shim
{
namespace
{

constexpr size_t SCALE_SAMPLE = 10000;

void warn(void *user, const char *message)
{
    if (const auto &callback = static_cast<Pattern::Host *>(user)->warn)
        callback(message);
}

bool isCancelled(void *user)
{
    const auto &callback = static_cast<Pattern::Host *>(user)->cancelled;
    return callback && callback();
}

fm_status deliver(void *user, fm_box *box, fm_surroundings *into, fm_error *error)
{
    try {
        static_cast<Pattern::Host *>(user)->surroundings(*box, into);
        return FM_OK;
    } catch (const Cancelled &) {
        return FM_CANCELLED;
    } catch (const std::exception &failure) {
        return FM_FAIL(error, FM_BAD_INPUT, "%s", failure.what());
    } catch (const QgsException &failure) {
        return FM_FAIL(error, FM_BAD_INPUT, "%s", qUtf8Printable(failure.what()));
    }
}

} // namespace

Pattern::Pattern(const Settings &settings, const QgsCoordinateReferenceSystem &crs, Host callbacks)
    : subject(settings.subject), host(std::move(callbacks))
{
    const Options options = settings.options();
    if (const char *symbols = fm_options_value(options.get(), FM_OPT_SYMBOL_FILE)->text)
        loadSymbols(symbols, options.get());
    const fm_host coreHost = {&host, warn, isCancelled, host.surroundings ? deliver : nullptr};
    fm_pattern *created;
    call(fm_pattern_create, options.get(), qUtf8Printable(crs.toWkt(api::WKT)), &coreHost, &created);
    pattern.reset(created);
    while (const char *name = fm_pattern_field(created, fieldNames.size()))
        fieldNames << name;
}

void Pattern::setFeature(const QgsGeometry &geometry, std::vector<double> fieldValues)
{
    wkb = toWkb(geometry);
    values = std::move(fieldValues);
}

fm_feature Pattern::feature() const
{
    return {wkb.constData(), static_cast<size_t>(wkb.size()), values.empty() ? nullptr : values.data()};
}

void Pattern::check(fm_status status) const
{
    if (status == FM_CANCELLED)
        throw Cancelled();
    if (status != FM_OK)
        throw Failure(error.message);
}

double Pattern::estimate(const fm_box *window)
{
    const fm_feature current = feature();
    double marks = 0;
    check(fm_pattern_estimate(pattern.get(), &current, window, &marks, &error));
    return marks;
}

void Pattern::begin(const fm_box *window)
{
    const fm_feature current = feature();
    check(fm_pattern_begin(pattern.get(), &current, window, &error));
}

const fm_mark *Pattern::next()
{
    const fm_mark *mark = nullptr;
    check(fm_pattern_next(pattern.get(), &mark, &error));
    return mark;
}

int findField(const QgsFields &fields, const QString &name)
{
    if (const int index = fields.lookupField(name); index >= 0)
        return index;
    // The hint points into these.
    QByteArrayList names = {name.toUtf8()};
    fm_hint hint = {};
    hint.given = fm_span_of(names.last().constData());
    for (const QgsField &field : fields) {
        names << field.name().toUtf8();
        fm_hint_add(&hint, fm_span_of(names.last().constData()));
    }
    fail("@" + name + ": the layer has no such field: " + fm_hint_text(&hint));
}

double numberIn(const QVariant &value)
{
    bool good;
    const double number = value.toDouble(&good);
    if (value.isNull() || (!good && value.toString().trimmed().isEmpty()))
        return NAN;
    return good ? number : INFINITY;
}

QByteArray toWkb(const QgsGeometry &geometry)
{
    if (QgsWkbTypes::isCurvedType(geometry.wkbType()) || geometry.requiresConversionToStraightSegments())
        return QgsGeometry(geometry.constGet()->segmentize()).asWkb();
    return geometry.asWkb();
}

double metresPerUnit(const QgsCoordinateReferenceSystem &crs)
{
    return QgsUnitTypes::fromUnitToUnitFactor(crs.mapUnits(), api::METRES);
}

double suggestScale(QgsFeatureIterator features, const QgsCoordinateReferenceSystem &crs, double population)
{
    // A dialog calls this, so it must not throw. A bad CRS or geometry is reported when it is drawn.
    fm_ground ground;
    fm_ground_parse(qUtf8Printable(crs.toWkt(api::WKT)), &ground, nullptr);
    std::vector<double> sizes;
    for (QgsFeature feature; sizes.size() < SCALE_SAMPLE && features.nextFeature(feature);) {
        const QByteArray wkb = toWkb(feature.geometry());
        double size;
        if (fm_feature_size(&ground, wkb.constData(), wkb.size(), true, &size, nullptr) == FM_OK && size > 0)
            sizes.push_back(size);
    }
    return fm_suggest_scale(sizes.data(), sizes.size(),
                            sizes.size() < SCALE_SAMPLE ? sizes.size() : population);
}

} // namespace fractmap::shim
