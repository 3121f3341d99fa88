// The small languages within SVG's attributes: path data, lists of numbers and transforms.
#ifndef FRACTMAP_OGR_SVG_PATH_H
#define FRACTMAP_OGR_SVG_PATH_H

#include "bridge.h"

namespace fractmap::svg
{

// The most vertices of one file, once its curves are cut into segments.
constexpr size_t MOST_VERTICES = 20000;

using Line = std::vector<fm_point>;

// x' = a x + c y + e, and y' = b x + d y + f.
struct Matrix {
    double a = 1, b = 0, c = 0, d = 1, e = 0, f = 0;

    fm_point map(fm_point point) const
    {
        return {a * point.x + c * point.y + e, b * point.x + d * point.y + f};
    }
    Matrix operator*(const Matrix &inner) const;
};

// These throw if the text is faulty. A closed subpath ends with its first point.
std::vector<Line> parsePath(const char *data);
Matrix parseTransform(const char *list);

// A number, with or without "px".
double parseLength(const char *text);

} // namespace fractmap::svg

#endif
