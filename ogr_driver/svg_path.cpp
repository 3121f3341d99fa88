#include "svg_path.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace fractmap::svg
{
namespace
{

constexpr double PI = 3.14159265358979323846, LARGEST_NUMBER = 1e9;
constexpr int CURVE_SEGMENTS = 12, CIRCLE_SEGMENTS = 48;

bool isDigit(char character)
{
    return character >= '0' && character <= '9';
}

// Reads numbers, which need nothing between them where a sign or a second decimal point ends the first.
class Scanner
{
  public:
    explicit Scanner(const char *text) : at(text) {}

    char peek() { return *(at += strspn(at, " \t\r\n,")); }
    char take() { return peek() ? *at++ : '\0'; }
    bool hasNumber() { return isDigit(peek()) || *at == '.' || *at == '-' || *at == '+'; }

    double number()
    {
        const char *start = (peek(), at), *end = skipDigits(start + (*start == '-' || *start == '+'));
        if (*end == '.')
            end = skipDigits(end + 1);
        if ((*end == 'e' || *end == 'E') && isDigit(end[1 + (end[1] == '-' || end[1] == '+')]))
            end = skipDigits(end + 2);
        double value = 0;
        if (!fm_number_parse(std::string(start, end).c_str(), &value) || fabs(value) > LARGEST_NUMBER)
            fail("a number of at most 1e9");
        at = end;
        return value;
    }

    fm_point point() { return {number(), number()}; }

    bool flag()
    {
        if (peek() != '0' && *at != '1')
            fail("0 or 1");
        return *at++ == '1';
    }

    std::string word()
    {
        std::string letters;
        for (peek(); (*at | 0x20) >= 'a' && (*at | 0x20) <= 'z';)
            letters += *at++;
        return letters;
    }

    [[noreturn]] void fail(const std::string &expected) const
    {
        throw Failure("expected " + expected +
                      (*at ? " at '" + std::string(at).substr(0, 16) + "'" : " at the end"));
    }

  private:
    static const char *skipDigits(const char *text) { return text + strspn(text, "0123456789"); }

    const char *at;
};

fm_point between(fm_point from, fm_point to, double part)
{
    return {from.x + (to.x - from.x) * part, from.y + (to.y - from.y) * part};
}

Matrix rotation(double degrees)
{
    const double cosine = cos(degrees * PI / 180), sine = sin(degrees * PI / 180);
    return {cosine, sine, -sine, cosine};
}

class PathReader
{
  public:
    explicit PathReader(const char *data) : text(data) {}

    std::vector<Line> read()
    {
        for (char command = 0; text.peek();) {
            // Further numbers repeat the command, and those after a move draw lines.
            if (!text.hasNumber())
                command = text.take();
            else if ((command | 0x20) == 'z')
                text.fail("a command");
            else if ((command | 0x20) == 'm')
                command = command == 'm' ? 'l' : 'L';
            if (lines.empty() && (command | 0x20) != 'm')
                text.fail("a path that starts with M");
            follow(static_cast<char>(command | 0x20), command & 0x20 ? here : fm_point{0, 0});
            previous = static_cast<char>(command | 0x20);
        }
        return lines;
    }

  private:
    void lineTo(fm_point point)
    {
        if (++vertices > MOST_VERTICES)
            throw Failure("it has more than " + std::to_string(MOST_VERTICES) + " vertices");
        lines.back().push_back(here = point);
    }

    void moveTo(fm_point point)
    {
        lines.emplace_back();
        lineTo(point);
    }

    void cubicTo(fm_point first, fm_point second, fm_point end)
    {
        const fm_point start = here;
        for (int i = 1; i < CURVE_SEGMENTS; i++) {
            const double t = static_cast<double>(i) / CURVE_SEGMENTS;
            const fm_point middle = between(first, second, t);
            lineTo(between(between(between(start, first, t), middle, t),
                           between(middle, between(second, end, t), t), t));
        }
        lineTo(end);
    }

    // The arc is found on the circle of radius 1 that the ellipse is a stretching of.
    void arcTo(fm_point radii, double degrees, bool large, bool sweep, fm_point end)
    {
        radii = {fabs(radii.x), fabs(radii.y)};
        const fm_point middle = between(here, end, 0.5);
        fm_point from = rotation(-degrees).map({here.x - middle.x, here.y - middle.y});
        from = {from.x / radii.x, from.y / radii.y};
        const double half = hypot(from.x, from.y);
        if (!(half > 1e-9 && half < 1e9))
            return lineTo(end);
        // An ellipse that is too small to reach grows until it does.
        const double growth = std::max(half, 1.0), sine = half / growth;
        from = {from.x / growth, from.y / growth};
        const double away = sqrt(1 - sine * sine) / sine * (large == sweep ? -1 : 1);
        const fm_point centre = {away * from.y, -away * from.x};
        const double start = atan2(from.y - centre.y, from.x - centre.x);
        const double turn = (large ? 2 * PI - 2 * asin(sine) : 2 * asin(sine)) * (sweep ? 1 : -1);
        const Matrix back = Matrix{1, 0, 0, 1, middle.x, middle.y} * rotation(degrees) *
                            Matrix{radii.x * growth, 0, 0, radii.y * growth};
        const int steps = static_cast<int>(ceil(fabs(turn) / (2 * PI) * CIRCLE_SEGMENTS));
        for (int i = 1; i < steps; i++)
            lineTo(back.map(
                {centre.x + cos(start + turn * i / steps), centre.y + sin(start + turn * i / steps)}));
        lineTo(end);
    }

    void follow(char command, fm_point origin)
    {
        const auto next = [&] { return Matrix{1, 0, 0, 1, origin.x, origin.y}.map(text.point()); };
        const auto mirrored = [&](const char *after) {
            return strchr(after, previous) ? between(control, here, 2) : here;
        };
        if (previous == 'z' && command != 'm')
            moveTo(here);
        if (command == 'm') {
            moveTo(next());
        } else if (command == 'l') {
            lineTo(next());
        } else if (command == 'h') {
            lineTo({origin.x + text.number(), here.y});
        } else if (command == 'v') {
            lineTo({here.x, origin.y + text.number()});
        } else if (command == 'z') {
            lineTo(lines.back().front());
        } else if (command == 'c' || command == 's') {
            const fm_point first = command == 'c' ? next() : mirrored("cs");
            control = next();
            cubicTo(first, control, next());
        } else if (command == 'q' || command == 't') {
            control = command == 'q' ? next() : mirrored("qt");
            const fm_point end = next();
            cubicTo(between(here, control, 2.0 / 3), between(end, control, 2.0 / 3), end);
        } else if (command == 'a') {
            const fm_point radii = text.point();
            const double degrees = text.number();
            const bool large = text.flag(), sweep = text.flag();
            arcTo(radii, degrees, large, sweep, next());
        } else {
            text.fail("a path command");
        }
    }

    Scanner text;
    std::vector<Line> lines;
    size_t vertices = 0;
    fm_point here = {0, 0}, control = {0, 0};
    char previous = 'm';
};

Matrix transformCalled(const std::string &name, const std::vector<double> &values)
{
    const size_t count = values.size();
    if (name == "matrix" && count == 6)
        return {values[0], values[1], values[2], values[3], values[4], values[5]};
    if (name == "translate" && (count == 1 || count == 2))
        return {1, 0, 0, 1, values[0], count == 2 ? values[1] : 0};
    if (name == "scale" && (count == 1 || count == 2))
        return {values[0], 0, 0, values.back()};
    if (name == "rotate" && count == 1)
        return rotation(values[0]);
    if (name == "rotate" && count == 3)
        return Matrix{1, 0, 0, 1, values[1], values[2]} * rotation(values[0]) *
               Matrix{1, 0, 0, 1, -values[1], -values[2]};
    if (name == "skewX" && count == 1)
        return {1, 0, tan(values[0] * PI / 180)};
    if (name == "skewY" && count == 1)
        return {1, tan(values[0] * PI / 180)};
    throw Failure("there is no transform '" + name.substr(0, 16) + "' of " + std::to_string(count) +
                  " numbers");
}

} // namespace

Matrix Matrix::operator*(const Matrix &inner) const
{
    const fm_point origin = map({inner.e, inner.f});
    return {a * inner.a + c * inner.b,
            b * inner.a + d * inner.b,
            a * inner.c + c * inner.d,
            b * inner.c + d * inner.d,
            origin.x,
            origin.y};
}

std::vector<Line> parsePath(const char *data)
{
    return PathReader(data).read();
}

Matrix parseTransform(const char *list)
{
    Matrix whole;
    for (Scanner text(list); text.peek();) {
        const std::string name = text.word();
        std::vector<double> values;
        if (text.take() != '(')
            text.fail("a transform");
        while (text.hasNumber())
            values.push_back(text.number());
        if (text.take() != ')')
            text.fail("a closing bracket");
        whole = whole * transformCalled(name, values);
    }
    return whole;
}

double parseLength(const char *text)
{
    Scanner scanner(text);
    const double number = scanner.number();
    if (const std::string unit = scanner.word(); scanner.peek() || !(unit.empty() || unit == "px"))
        throw Failure("the length '" + std::string(text).substr(0, 16) + "' must have no unit, or px");
    return number;
}

} // namespace fractmap::svg
