#include "diagnosis.h"

namespace fractmap
{

namespace
{

// A few blank polygons are usual on any map. This part of them is worth a warning.
constexpr double MANY_BLANK = 0.05;

bool couldBeDegrees(const OGREnvelope &box)
{
    return box.IsInit() && box.MinX >= -180 && box.MaxX <= 360 && box.MinY >= -90 && box.MaxY <= 90;
}

std::string scaleOf(const fm_options *options)
{
    return std::string("SCALE=") + fm_number_text(fm_options_get_number(options, "SCALE", 0)).text;
}

} // namespace

void ReadRecord::add(const OGRGeometry *geometry, bool drawn)
{
    const bool shape = drawn || (geometry && !geometry->IsEmpty() && geometry->getDimension() == 2);
    features++;
    missing += !geometry;
    shapes += shape;
    blank += shape && !drawn;
    if (shape && !drawn)
        blankExtent.Merge(envelopeOf(geometry));
}

std::string ReadRecord::diagnose(const Source &source, const fm_options *options, bool whole) const
{
    const std::string empty = "the result is empty: ";
    if (shapes && blank == shapes && !realCrs(source.crs()) && couldBeDegrees(blankExtent))
        return empty + "the source has no CRS, so its coordinates are taken as metres. If they are degrees, "
                       "give SOURCE_CRS=EPSG:4326. If not, the polygons are too small for the pattern";
    if (!whole)
        return "";
    if (!features)
        return empty +
               (source.where.empty() ? "the source has no features" : "no feature passes " + source.where);
    if (!shapes)
        return empty + "none of the source's features has a polygon" +
               (source.takesLines ? " or a line" : "");
    // GDAL reads a cell of broken WKT as no geometry, without a word.
    if (missing && source.input->isFrom("CSV"))
        return std::to_string(missing) + " of " + std::to_string(features) +
               " rows have no geometry, or WKT that GDAL cannot read";
    const bool counted = fm_options_is_given(options, "COUNT") || fm_options_is_given(options, "GROUPS"),
               avoids = fm_options_is_given(options, "AVOID");
    const std::string cause =
        std::string(counted ? "their COUNT is 0, or " : "") + "they are too small for the pattern at " +
        scaleOf(options) + (avoids ? ", or obstacles cover them" : "") +
        (fm_options_is_given(options, "DENSITY_MAP") ? ", or DENSITY_MAP is low there" : "");
    if (blank == shapes)
        return empty + "no polygon got a mark. Most likely " + cause +
               ". Try a smaller SCALE, or KEEP_ONE=YES";
    if (counted || fm_options_is_given(options, "KEEP_ONE") ||
        static_cast<double>(blank) < MANY_BLANK * static_cast<double>(shapes))
        return "";
    return std::to_string(blank) + " of " + std::to_string(shapes) + " polygons stay blank: " + cause +
           ". KEEP_ONE=YES gives each a mark, and KEEP_ONE=NO ends this warning";
}

} // namespace fractmap
