// A layer of an FMC file that is being written.
#ifndef FRACTMAP_OGR_FMC_WRITE_LAYER_H
#define FRACTMAP_OGR_FMC_WRITE_LAYER_H

#include "fmc/fmc.h"

#include <algorithm>

namespace fractmap::fmc
{

class WriteLayer final : public FeatureWise<DefinedLayer>
{
  public:
    WriteLayer(GDALDataset &dataset, const char *name, const OGRSpatialReference *crs,
               OGRwkbGeometryType type, CSLConstList settings);

    int TestCapability(const char *name) FM_CONST_312 override;
    void ResetReading() override {}
    OGRFeature *GetNextFeature() override { return nullptr; }
    OGRErr CreateField(FM_CONST_39 OGRFieldDefn *field, int approximate) override;
    OGRErr ICreateFeature(OGRFeature *feature) override;
    OGRErr StartTransaction() override;
    OGRErr CommitTransaction() override { return endTransaction(); }
    OGRErr RollbackTransaction() override
    {
        endTransaction();
        return OGRERR_UNSUPPORTED_OPERATION;
    }

    // Appends the layer as it stands.
    void finish(fm_buffer *body);

    bool changed = true;    // since it was last finished
    bool abandoned = false; // the caller stopped at a failure, so features are missing

  private:
    OGRErr endTransaction();
    void add(OGRFeature &feature);
    void warnOnce(bool &warned, const char *message) const;

    Owner<fm_fmc_writer, fm_fmc_writer_destroy> writer;
    GIntBig nextFid = 0;
    Wkb wkb;
    bool warnedOfZ = false, warnedOfRepair = false;

    // See endTransaction.
    FailureWatch sinceLastFeature;
    GIntBig features = 0, transactions = 0;
};

} // namespace fractmap::fmc

#endif
