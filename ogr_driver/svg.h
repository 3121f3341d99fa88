// Plain SVG drawings as symbols. A drawing becomes the area that its ink covers, in which white counts as no
// ink.
#ifndef FRACTMAP_OGR_SVG_H
#define FRACTMAP_OGR_SVG_H

#include "bridge.h"

namespace fractmap::svg
{

// The polygons of an SVG document, with y upward. Throws if it is faulty, too large, or has more than shapes.
std::unique_ptr<OGRGeometry> parse(const std::string &document);

// Adds a file's drawing to the options, as a symbol with the name of the file.
void addSymbol(const std::string &path, fm_options *options);

} // namespace fractmap::svg

#endif
