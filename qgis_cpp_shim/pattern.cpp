// SPDX-License-Identifier: GPL-2.0-or-later
#include "pattern.h"

#include "ogr_driver/obstacles.h"

namespace fractmap::shim
{
namespace
{

// The features whose preparation is kept have at least so many bytes of WKB each, and at most so many in all.
constexpr size_t LARGE_FEATURE = 2 << 10, MOST_KEPT = 8 << 20;

Design designOf(const Settings &settings, const QgsCoordinateReferenceSystem &crs)
{
    const Options options = settings.options();
    if (const char *symbols = fm_options_get(options.get(), "SYMBOL_FILE"))
        loadSymbols(symbols, options.get());
    followHostsProj(options.get());
    return make<Design>(fm_design_create, options.get(), qUtf8Printable(crs.toWkt(api::WKT)));
}

// As `serve`, for work that reads QGIS layers.
fm_status serveCancellable(fm_error *error, const std::function<void()> &work)
{
    bool cancelled = false;
    const fm_status status = serve(error, [&] {
        try {
            work();
        } catch (const Cancelled &) {
            cancelled = true;
        } catch (const QgsException &failure) {
            fail(failure.what());
        }
    });
    return cancelled ? FM_CANCELLED : status;
}

} // namespace

void Pattern::warn(void *user, const char *message)
{
    if (const auto &callback = static_cast<Pattern *>(user)->host.warn)
        callback(message);
}

bool Pattern::isCancelled(void *user)
{
    const auto &callback = static_cast<Pattern *>(user)->host.cancelled;
    return callback && callback();
}

fm_status Pattern::deliver(void *user, fm_box *box, fm_surroundings *into, fm_error *error)
{
    return serveCancellable(error, [&] { static_cast<Pattern *>(user)->host.surroundings(*box, into); });
}

fm_status Pattern::deliverStructure(void *user, const char *option, fm_box *box, fm_surroundings *into,
                                    fm_error *error)
{
    return serveCancellable(error, [&] { static_cast<Pattern *>(user)->host.structure(option, *box, into); });
}

fm_status Pattern::sampleRaster(void *user, const char *name, const fm_point *points, size_t count,
                                double *values, fm_error *error)
{
    auto *self = static_cast<Pattern *>(user);
    return serve(error, [&] {
        std::vector<fm_point> moved(count);
        for (size_t i = 0; i < count; i++)
            self->toRasters.map(points[i].x, points[i].y, &moved[i].x, &moved[i].y);
        self->rasters->sample(name, moved.data(), count, values);
    });
}

Pattern::Pattern(const Settings &settings, const QgsCoordinateReferenceSystem &crs, Host callbacks,
                 const std::optional<Placing> &placing)
    : host(std::move(callbacks)), design(designOf(settings, crs)), texts(info().input_count),
      values(info().input_count)
{
    OGRSpatialReference ground;
    const Options options = settings.options();
    const bool located = !rasterOptions(options.get()).empty() &&
                         readCrs((placing ? placing->crs : crs).toWkt(api::WKT).toStdString(), ground);
    rasters.emplace(options.get(), located ? &ground : nullptr);
    toRasters = placing ? placing->toCrs : QTransform();
    fm_cursor_host coreHost = {};
    coreHost.size = sizeof coreHost;
    coreHost.user = this;
    coreHost.raster = sampleRaster;
    coreHost.warn = warn;
    coreHost.cancelled = isCancelled;
    coreHost.surroundings = host.surroundings ? deliver : nullptr;
    coreHost.structure = host.structure ? deliverStructure : nullptr;
    cursor = make<Cursor>(fm_cursor_create, design.get(), &coreHost);
    for (size_t i = 0; i < info().input_count; i++)
        fieldNames << info().inputs[i];
}

QStringList Pattern::nameCopies(const QStringList &sourceFields) const
{
    QByteArrayList encoded;
    std::vector<const char *> given;
    for (const QString &name : sourceFields) {
        encoded << name.toUtf8();
        given.push_back(encoded.last().constData());
    }
    Texts chosen;
    call(fm_design_name_copies, design.get(), given.data(), given.size(), Texts::add, &chosen);
    QStringList names;
    for (const std::string &name : chosen.take())
        names << QString::fromStdString(name);
    return names;
}

void Pattern::setFeature(const QgsGeometry &geometry, const QVariantList &fieldValues, QgsFeatureId id)
{
    wkb = toWkb(geometry);
    for (size_t i = 0; i < values.size(); i++)
        values[i] = valueIn(fieldValues.value(static_cast<int>(i)), texts[i]);
    feature = {sizeof feature, wkb.constData(),  static_cast<size_t>(wkb.size()),
               values.data(),  !FID_IS_NULL(id), id};
}

void Pattern::check(fm_status status) const
{
    if (status == FM_CANCELLED)
        throw Cancelled();
    if (status != FM_OK)
        throw Failure(error.message);
}

fm_estimate Pattern::estimate()
{
    fm_estimate result = {};
    result.size = sizeof result;
    check(fm_cursor_estimate(cursor.get(), &feature, nullptr, &result, &error));
    return result;
}

void Pattern::begin(const fm_box *window, bool keep)
{
    keep = keep && feature.has_id && feature.wkb_size >= LARGE_FEATURE;
    if (keep && keptBytes > MOST_KEPT && !kept.count(feature.id)) {
        kept.clear();
        keptBytes = 0;
    }
    Prepared &prepared = keep ? kept[feature.id] : current;
    if (!keep || !fm_prepared_matches(prepared.get(), &feature)) {
        fm_prepared *made = nullptr;
        check(fm_cursor_prepare(cursor.get(), &feature, &made, &error));
        prepared.reset(made);
        keptBytes += keep ? feature.wkb_size : 0;
    }
    check(fm_cursor_begin(cursor.get(), prepared.get(), window, &error));
}

const fm_styled_mark *Pattern::next()
{
    const fm_styled_mark *mark = nullptr;
    check(fm_cursor_next(cursor.get(), &mark, &error));
    return mark;
}

void settleOnOneKind(Settings &settings)
{
    if (!settings.pattern->is_fill || !fm_design_describe(designOf(settings, {}).get())->mixed)
        return;
    settings.chooseGeometry(settings.pattern->takes_any_preset ? QStringList{"polygons"}
                                                               : QStringList{"shapes", "lines"});
}

int findField(const QgsFields &fields, const QString &name)
{
    if (const int index = fields.lookupField(name); index >= 0)
        return index;
    std::vector<std::string> names;
    for (const QgsField &field : fields)
        names.push_back(field.name().toStdString());
    fail("@" + name + ": the layer has no such field: " + suggest(name.toStdString(), names).c_str());
}

fm_field_value valueIn(const QVariant &value, QByteArray &text)
{
    if (value.isNull())
        return {nullptr, NAN};
    bool isNumber = false;
    const double number = value.userType() == QMetaType::QString ? NAN : value.toDouble(&isNumber);
    if (isNumber)
        return {nullptr, number};
    text = value.toString().toUtf8();
    return {text.constData(), NAN};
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
    // A bad CRS or geometry is passed over here, and reported when it is drawn.
    const auto sample = make<ScaleSample>(fm_scale_sample_create);
    if (fm_scale_sample_begin(sample.get(), qUtf8Printable(crs.toWkt(api::WKT)), true, nullptr) != FM_OK)
        fm_scale_sample_begin(sample.get(), nullptr, true, nullptr);
    bool enough = false;
    for (QgsFeature feature; !enough && features.nextFeature(feature);) {
        const QByteArray wkb = toWkb(feature.geometry());
        fm_scale_sample_add(sample.get(), wkb.constData(), wkb.size(), &enough, nullptr);
    }
    if (enough)
        fm_scale_sample_stands_for(sample.get(), population);
    return fm_scale_sample_result(sample.get());
}

} // namespace fractmap::shim
