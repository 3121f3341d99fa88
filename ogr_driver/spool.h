// Features that were read ahead of their use. A few are held in memory, and more in a temporary file.
#ifndef FRACTMAP_OGR_SPOOL_H
#define FRACTMAP_OGR_SPOOL_H

#include "bridge.h"

#include <cpl_quad_tree.h>

namespace fractmap
{

class Spool
{
  public:
    explicit Spool(OGRFeatureDefn &fields) : definition(shareDefinition(fields)) {}
    ~Spool();
    Spool(const Spool &) = delete;
    Spool &operator=(const Spool &) = delete;

    // Features are added before any is asked for.
    void add(const OGRFeature &feature);

    // Features are numbered from 0 in the order of adding.
    size_t size() const { return records.size(); }
    OGRFeatureUniquePtr at(size_t number);
    GIntBig fidAt(size_t number) const { return records[number].fid; }

    // The numbers, in order, of the features whose boxes meet `box`. The first call builds an index.
    std::vector<size_t> search(const fm_box &box);
    const OGREnvelope &extent() const { return all; }

  private:
    struct Record {
        uint64_t end; // of its bytes; they start where those of the record before end
        GIntBig fid;
        CPLRectObj box;
    };

    void writeToFile();

    Definition definition;
    std::vector<Record> records;
    OGREnvelope all;
    CPLQuadTree *index = nullptr;

    // The first `written` bytes are in the file, and the rest are in `tail`.
    std::string path, tail, buffer;
    VSILFILE *file = nullptr;
    uint64_t written = 0;
};

} // namespace fractmap

#endif
