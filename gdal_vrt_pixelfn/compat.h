// What differs between GDAL's versions. Calls into GDAL go through its C API where the C++ one has changed.
#pragma once

#include <gdal_priv.h>

#include <algorithm>
#include <array>
#include <optional>

namespace ffc
{

using Transform = std::array<double, 6>;

// A dataset that reports `transform`.
class TransformedDataset : public GDALDataset
{
  public:
#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 12, 0)
    CPLErr GetGeoTransform(GDALGeoTransform &out) const override
    {
        return report(out.data());
    }
#else
    CPLErr GetGeoTransform(double *out) override
    {
        return report(out);
    }
#endif

  protected:
    std::optional<Transform> transform;

  private:
    CPLErr report(double *out) const
    {
        const Transform values = transform.value_or(Transform{0, 1, 0, 0, 0, 1});
        std::copy(values.begin(), values.end(), out);
        return transform ? CE_None : CE_Failure;
    }
};

#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 13, 0)
using CreationOptions = CSLConstList;
#else
using CreationOptions = char **;
#endif

} // namespace ffc
