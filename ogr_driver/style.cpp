#include "style.h"

#include <algorithm>
#include <charconv>

namespace fractmap
{
namespace
{

constexpr size_t REMEMBERED = 8;

// About four significant digits and no exponent, which style parsers do not read.
std::string decimal(double value)
{
    const int places = value == 0 ? 0 : std::clamp(3 - static_cast<int>(floor(log10(fabs(value)))), 0, 20);
    char digits[64];
    char *end = std::to_chars(digits, digits + sizeof digits, value, std::chars_format::fixed, places).ptr;
    while (places && end[-1] == '0')
        end--;
    return {digits, end - (end[-1] == '.')};
}

// -1 for a mark that is no symbol.
int markerOf(const fm_styled_mark &styled)
{
    return styled.symbol ? styled.symbol->marker : -1;
}

} // namespace

Style::Style(const fm_options *options, const OGRSpatialReference *crs)
{
    const bool ground = EQUAL(fm_options_get(options, "STYLE_UNITS"), "ground");
    unit = ground ? "g" : "mm";
    perMetre = ground ? 1 / metresPerUnit(crs) : 1000 / fm_options_get_number(options, "SCALE", 1);
}

std::string Style::length(double metres) const
{
    return decimal(metres * perMetre) + unit;
}

std::string Style::write(const fm_styled_mark &styled) const
{
    const fm_mark &mark = styled.mark;
    const uint32_t rgba = styled.color;
    const std::string color =
        (rgba & 0xff) == 0xff ? CPLSPrintf("#%06X", rgba >> 8) : CPLSPrintf("#%08X", rgba);
    if (mark.geometry.kind == FM_POINTS)
        return "SYMBOL(id:\"ogr-sym-" + std::to_string(markerOf(styled)) + "\",c:" + color +
               ",s:" + length(mark.size) + (mark.angle != 0 ? ",a:" + decimal(mark.angle) : "") + ")";
    const std::string pen =
        "PEN(c:" + color + ",w:" + length(mark.width) + (mark.symbol ? ",cap:r,j:r)" : ",cap:b,j:r)");
    if (mark.geometry.kind != FM_POLYGONS)
        return std::string(pen);
    // The PDF writer has a default for each tool and each opacity that is left out.
    if (!mark.filled)
        return "BRUSH(fc:#00000000,id:\"ogr-brush-1\");" + pen;
    return "BRUSH(fc:" + (color + "FF").substr(0, 9) + ");" +
           (mark.width > 0 ? pen : "PEN(c:" + color.substr(0, 7) + "00,id:\"ogr-pen-1\")");
}

const char *Style::of(const fm_styled_mark &styled)
{
    const fm_mark &mark = styled.mark;
    for (const Written &written : recent) {
        const fm_mark &other = written.mark;
        if (written.color == styled.color && written.marker == markerOf(styled) &&
            other.filled == mark.filled && other.width == mark.width &&
            other.geometry.kind == mark.geometry.kind &&
            (mark.geometry.kind != FM_POINTS || (other.size == mark.size && other.angle == mark.angle)))
            return written.text.c_str();
    }
    Written written = {mark, styled.color, markerOf(styled), write(styled)};
    if (recent.size() < REMEMBERED)
        return recent.emplace_back(std::move(written)).text.c_str();
    oldest = (oldest + 1) % REMEMBERED;
    recent[oldest] = std::move(written);
    return recent[oldest].text.c_str();
}

} // namespace fractmap
