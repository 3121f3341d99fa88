// OGR style strings. Only numbers go into them, never a user's text.
#ifndef FRACTMAP_OGR_STYLE_H
#define FRACTMAP_OGR_STYLE_H

#include "request.h"

namespace fractmap
{

class Style
{
  public:
    Style(const fm_options *options, const OGRSpatialReference *crs);

    // Valid until the next call.
    const char *of(const fm_styled_mark &styled);

  private:
    std::string length(double metres) const;
    std::string write(const fm_styled_mark &styled) const;

    const char *unit;
    double perMetre;
    // Most marks look like one just before, and writing numbers is slow.
    struct Written {
        fm_mark mark;
        uint32_t color;
        int marker;
        std::string text;
    };
    std::vector<Written> recent;
    size_t oldest = 0;
};

} // namespace fractmap

#endif
