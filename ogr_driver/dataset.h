// A virtual dataset: one layer for each suitable source layer of each request.
#ifndef FRACTMAP_OGR_DATASET_H
#define FRACTMAP_OGR_DATASET_H

#include "layer.h"

namespace fractmap
{

class PatternDataset final : public GDALDataset
{
  public:
    // `recipeFile` is empty for a connection string.
    PatternDataset(const std::vector<Request> &requests, std::string recipeFile);

    int GetLayerCount() FM_CONST_312 override { return static_cast<int>(layers.size()); }
    FM_CONST_312 OGRLayer *GetLayer(int index) FM_CONST_312 override
    {
        return index >= 0 && index < GetLayerCount() ? layers[index].get() : nullptr;
    }
    char **GetFileList() override;

  protected:
    // When GDAL shuts down, it calls this before it closes what is still open, in any order.
    int CloseDependentDatasets() override;

  private:
    void addLayer(const Request &request, const Source &source);
    PatternLayer &findEarlierFill(const std::string &name) const;
    double sharedScale();

    std::string recipe;
    Inputs inputs;
    std::set<std::string> otherFiles; // rasters and SVG drawings
    std::vector<std::pair<std::string, Source>>
        unscaled; // the recipe's sources that have no SCALE, with labels
    double scale = 0;
    std::set<std::string> names; // of the layers, in capitals
    std::vector<std::unique_ptr<PatternLayer>> layers;
};

} // namespace fractmap

#endif
