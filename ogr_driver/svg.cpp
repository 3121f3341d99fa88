#include "svg.h"

#include "svg_path.h"

#include <cpl_minixml.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace fractmap::svg
{
namespace
{

constexpr size_t MOST_BYTES = 1 << 20, MOST_SUBPATHS = 1000, MOST_CROSSINGS = 5000;
constexpr int DEEPEST = 32, QUARTER_CIRCLE_SEGMENTS = 4;
constexpr double FARTHEST = 1e12;

// The result strays by at most this part of its size from the drawing.
constexpr double TOLERANCE = 0.001;

using Area = std::unique_ptr<OGRGeometry>;

// The properties that an element has or inherits, by name.
using Style = std::map<std::string, std::string>;

// The polygons among a result of GEOS, which it takes over.
Area polygonsOf(OGRGeometry *result)
{
    const Area owner(result);
    if (!result)
        throw Failure("its shapes cannot be joined");
    auto polygons = std::make_unique<OGRMultiPolygon>();
    for (std::vector<const OGRGeometry *> pending = {result}; !pending.empty();) {
        const OGRGeometry *part = pending.back();
        pending.pop_back();
        if (OGR_GT_IsSubClassOf(part->getGeometryType(), wkbGeometryCollection))
            for (const OGRGeometry *member : *part->toGeometryCollection())
                pending.push_back(member);
        else if (part->getDimension() == 2 && !part->IsEmpty())
            polygons->addGeometry(part);
    }
    return polygons;
}

// How often the lines, taken as closed, wind around a point.
int windingOf(const std::vector<Line> &lines, fm_point point)
{
    int winding = 0;
    for (const Line &line : lines) {
        for (size_t i = 0; i < line.size(); i++) {
            const fm_point a = line[i], b = line[(i + 1) % line.size()];
            if ((a.y > point.y) != (b.y > point.y) &&
                a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x) > point.x)
                winding += b.y > a.y ? 1 : -1;
        }
    }
    return winding;
}

OGRMultiLineString toLines(const std::vector<Line> &lines, bool closed)
{
    OGRMultiLineString all;
    for (const Line &line : lines) {
        OGRLineString string;
        for (size_t i = 0; i < line.size() + closed; i++)
            string.addPoint(line[i % line.size()].x, line[i % line.size()].y);
        if (line.size() > 1)
            all.addGeometry(&string);
    }
    return all;
}

// The lines cut the plane into faces, and the fill rule says which of those are inside.
Area fillOf(const std::vector<Line> &lines, bool evenOdd)
{
    const OGRMultiLineString rings = toLines(lines, true);
    OGRMultiPolygon inside;
    if (rings.get_Length() > 0) {
        const OGRPoint vertex(rings.getGeometryRef(0)->getX(0), rings.getGeometryRef(0)->getY(0));
        const Area noded(OGRGeometryFactory::forceToMultiLineString(rings.Union(&vertex)));
        const bool usable = noded && wkbFlatten(noded->getGeometryType()) == wkbMultiLineString;
        const Area faces = polygonsOf(usable ? noded->Polygonize() : nullptr);
        for (const OGRPolygon *face : *faces->toMultiPolygon()) {
            OGRPoint within(0, 0); // GDAL writes to no empty point
            const int winding = face->PointOnSurface(&within) == OGRERR_NONE
                                    ? windingOf(lines, {within.getX(), within.getY()})
                                    : 0;
            if (evenOdd ? winding % 2 : winding)
                inside.addGeometry(face);
        }
    }
    return polygonsOf(inside.IsEmpty() ? inside.clone() : inside.UnionCascaded());
}

// A property's value. QGIS writes those that it can change as "param(name) default".
std::string valueOf(std::string text)
{
    if (CPLString(text).Trim().rfind("param(", 0) == 0)
        text.erase(0, text.find(')') + 1);
    return CPLString(text).Trim().tolower();
}

Style styleOf(const CPLXMLNode &element, Style style)
{
    style.erase("display");
    for (const CPLXMLNode *child = element.psChild; child; child = child->psNext)
        if (child->eType == CXT_Attribute && child->psChild &&
            std::set<std::string>{"fill", "fill-rule", "fill-opacity", "stroke", "stroke-width",
                                  "stroke-opacity", "opacity", "display", "visibility", "clip-path", "mask"}
                .count(child->pszValue))
            style[child->pszValue] = valueOf(child->psChild->pszValue);
    const CPLStringList declarations(CSLTokenizeString2(CPLGetXMLValue(&element, "style", ""), ";", 0));
    for (int i = 0; i < declarations.size() && i < 100; i++)
        if (const char *colon = strchr(declarations[i], ':'))
            style[valueOf({declarations[i], colon})] = valueOf(colon + 1);
    return style;
}

bool isZero(const std::string &text)
{
    double number = 1;
    return fm_number_parse(text.c_str(), &number) && number <= 0;
}

// Each basic shape is written as the path that it stands for.
std::string pathOf(const CPLXMLNode &element, const std::string &name)
{
    const auto length = [&](const char *key, const char *otherwise = "0") {
        return parseLength(CPLGetXMLValue(&element, key, otherwise));
    };
    const auto pair = [](double x, double y) {
        return std::string(" ") + fm_number_text(x).text + " " + fm_number_text(y).text;
    };
    const auto box = [&](double x, double y, double width, double height, double rx, double ry) {
        const std::string arc = "A" + pair(rx, ry) + " 0 0 1";
        const double right = x + width, bottom = y + height;
        return width <= 0 || height <= 0
                   ? ""
                   : "M" + pair(x + rx, y) + "L" + pair(right - rx, y) + arc + pair(right, y + ry) + "L" +
                         pair(right, bottom - ry) + arc + pair(right - rx, bottom) + "L" +
                         pair(x + rx, bottom) + arc + pair(x, bottom - ry) + "L" + pair(x, y + ry) + arc +
                         pair(x + rx, y) + "Z";
    };
    if (name == "path")
        return CPLGetXMLValue(&element, "d", "");
    if (name == "line")
        return "M" + pair(length("x1"), length("y1")) + pair(length("x2"), length("y2"));
    if (const std::string points = CPLGetXMLValue(&element, "points", "");
        name == "polygon" || name == "polyline")
        return points.empty() ? "" : "M" + points + (name == "polygon" ? "Z" : "");
    if (name == "circle" || name == "ellipse") {
        const double rx = length(name == "circle" ? "r" : "rx"), ry = length(name == "circle" ? "r" : "ry");
        return box(length("cx") - rx, length("cy") - ry, 2 * rx, 2 * ry, rx, ry);
    }
    if (name != "rect")
        throw Failure("only plain shapes can be read: convert it to paths");
    const double width = length("width"), height = length("height");
    return box(length("x"), length("y"), width, height,
               std::min(length("rx", CPLGetXMLValue(&element, "ry", "0")), width / 2),
               std::min(length("ry", CPLGetXMLValue(&element, "rx", "0")), height / 2));
}

class Drawing
{
  public:
    void addElement(const CPLXMLNode &element, const Style &inherited, const Matrix &outer, int depth)
    {
        static const std::set<std::string> unseen = {
            "title",    "desc", "metadata",       "defs",           "symbol",  "marker",
            "clipPath", "mask", "linearGradient", "radialGradient", "pattern", "filter"};
        std::string name = element.pszValue;
        name.erase(0, name.rfind("svg:", 0) == 0 ? 4 : 0);
        Style style = styleOf(element, inherited);
        if (name == "defs" && CPLGetXMLNode(&element, "style"))
            name = "style";
        // An element with a prefix belongs to the program that made the file.
        if (unseen.count(name) || name.find(':') != std::string::npos || style["display"] == "none" ||
            isZero(style["opacity"]))
            return;
        if (depth > DEEPEST)
            throw Failure("its groups lie more than " + std::to_string(DEEPEST) + " deep");
        const bool isGroup = name == "g" || name == "a" || (name == "svg" && !depth);
        Matrix matrix;
        within("<" + name.substr(0, 32) + ">", [&] {
            for (const char *property : {"clip-path", "mask"})
                if (!style[property].empty() && style[property] != "none")
                    throw Failure(std::string(property) + " cannot be read: cut the shapes themselves");
            if (name == "style")
                throw Failure("style sheets cannot be read: save the file with presentation attributes");
            matrix = outer * parseTransform(CPLGetXMLValue(&element, "transform", ""));
            if (!isGroup)
                addShape(parsePath(pathOf(element, name).c_str()), style, matrix);
        });
        for (const CPLXMLNode *child = element.psChild; child && isGroup; child = child->psNext)
            if (child->eType == CXT_Element)
                addElement(*child, style, matrix, depth + 1);
    }

    Area ink = std::make_unique<OGRMultiPolygon>();

  private:
    // Joining shapes takes long if their segments cross often, so the crossings are counted first.
    void admit(const Line &line)
    {
        if (++subpaths > MOST_SUBPATHS || segments.size() + line.size() > MOST_VERTICES)
            throw Failure("the file has more than " + std::to_string(MOST_SUBPATHS) + " subpaths or " +
                          std::to_string(MOST_VERTICES) + " vertices");
        const auto side = [](fm_point a, fm_point b, fm_point c) {
            return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
        };
        for (size_t i = 0; i < line.size(); i++) {
            const fm_point a = line[i], b = line[(i + 1) % line.size()];
            if (!(fabs(a.x) < FARTHEST && fabs(a.y) < FARTHEST))
                throw Failure("a coordinate is out of range");
            for (const auto &[c, d] : segments)
                crossings += side(a, b, c) * side(a, b, d) < 0 && side(c, d, a) * side(c, d, b) < 0;
            if (crossings > MOST_CROSSINGS)
                throw Failure("the file's lines cross more than " + std::to_string(MOST_CROSSINGS) +
                              " times");
            segments.emplace_back(a, b);
        }
    }

    void paint(const Area &area, const std::string &color)
    {
        static const std::set<std::string> white = {"white", "#fff", "#ffffff", "rgb(255,255,255)",
                                                    "rgb(255, 255, 255)"};
        ink = polygonsOf(white.count(color) ? ink->Difference(area.get()) : ink->Union(area.get()));
    }

    void addShape(std::vector<Line> lines, Style &style, const Matrix &matrix)
    {
        if (style["visibility"] == "hidden")
            return;
        for (Line &line : lines) {
            for (fm_point &point : line)
                point = matrix.map(point);
            admit(line);
        }
        const auto shows = [&](const std::string &part) {
            return style[part] != "none" && style[part] != "transparent" && !isZero(style[part + "-opacity"]);
        };
        if (shows("fill"))
            paint(fillOf(lines, style["fill-rule"] == "evenodd"), style["fill"]);
        if (!shows("stroke"))
            return;
        const double width =
            parseLength(style["stroke-width"].empty() ? "1" : style["stroke-width"].c_str()) *
            sqrt(fabs(matrix.a * matrix.d - matrix.b * matrix.c));
        if (width > 0 && width < FARTHEST)
            paint(polygonsOf(toLines(lines, false).Buffer(width / 2, QUARTER_CIRCLE_SEGMENTS)),
                  style["stroke"]);
    }

    size_t subpaths = 0, crossings = 0;
    std::vector<std::pair<fm_point, fm_point>> segments;
};

} // namespace

std::unique_ptr<OGRGeometry> parse(const std::string &document)
{
    const Quiet quiet;
    if (document.size() > MOST_BYTES)
        throw Failure("it is larger than 1 MB");
    const CPLXMLTreeCloser tree(CPLParseXMLString(document.c_str()));
    if (!tree)
        throw Failure(std::string("it is no XML: ") + CPLGetLastErrorMsg());
    const CPLXMLNode *root = tree.get();
    while (root && (root->eType != CXT_Element ||
                    !(EQUAL(root->pszValue, "svg") || EQUAL(root->pszValue, "svg:svg"))))
        root = root->psNext;
    if (!root)
        throw Failure("it has no <svg> element");
    Drawing drawing;
    drawing.addElement(*root, {{"stroke", "none"}}, {1, 0, 0, -1}, 0);
    if (drawing.ink->IsEmpty())
        throw Failure("it draws nothing but white");
    const OGREnvelope box = envelopeOf(drawing.ink.get());
    return polygonsOf(drawing.ink->SimplifyPreserveTopology(
        TOLERANCE * std::max(box.MaxX - box.MinX, box.MaxY - box.MinY)));
}

void addSymbol(const std::string &path, fm_options *options)
{
    within("SYMBOL_FILE " + path, [&] {
        std::string document(MOST_BYTES + 1, '\0');
        VSILFILE *file = VSIFOpenL(path.c_str(), "rb");
        if (!file)
            throw Failure("the file cannot be opened");
        document.resize(VSIFReadL(document.data(), 1, document.size(), file));
        VSIFCloseL(file);
        Wkb wkb;
        toWkb(parse(document).get(), wkb);
        call(fm_options_add_symbol, options, std::string(CPLGetBasename(path.c_str())).c_str(), wkb.data(),
             wkb.size());
    });
}

} // namespace fractmap::svg
