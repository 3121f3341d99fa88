#ifndef FRACTMAP_OGR_DRIVER_H
#define FRACTMAP_OGR_DRIVER_H

namespace fractmap
{

// Safe to repeat.
void registerPatternDriver();

} // namespace fractmap

#endif
