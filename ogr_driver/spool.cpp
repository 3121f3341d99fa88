#include "spool.h"

#include <algorithm>
#include <cstring>
#include <filesystem>

namespace fractmap
{

namespace
{

constexpr size_t MOST_BYTES_IN_MEMORY = 16 << 20;

// A record is a run of blocks: one for each field, then one for each geometry.
void putBlock(std::string &out, const void *bytes, size_t size)
{
    out.append(reinterpret_cast<const char *>(&size), sizeof size);
    out.append(static_cast<const char *>(size ? bytes : ""), size);
    // Padded, so that a block can be read in place as a list of numbers or as text.
    out.append(sizeof size - size % sizeof size, '\0');
}

std::string_view takeBlock(const char *&at)
{
    size_t size;
    memcpy(&size, at, sizeof size);
    const std::string_view block(at + sizeof size, size);
    at += 2 * sizeof size + size - size % sizeof size;
    return block;
}

// The bytes that a value points to, if it is of a type that has any.
std::string heapBytes(OGRFieldType type, const OGRField &value)
{
    const auto bytesOf = [](const auto *items, int count) {
        return count ? std::string(reinterpret_cast<const char *>(items), count * sizeof *items) : "";
    };
    std::string texts;
    switch (type) {
    case OFTString:
        return value.String;
    case OFTBinary:
        return bytesOf(value.Binary.paData, value.Binary.nCount);
    case OFTIntegerList:
        return bytesOf(value.IntegerList.paList, value.IntegerList.nCount);
    case OFTInteger64List:
        return bytesOf(value.Integer64List.paList, value.Integer64List.nCount);
    case OFTRealList:
        return bytesOf(value.RealList.paList, value.RealList.nCount);
    case OFTStringList:
        for (int i = 0; i < value.StringList.nCount; i++)
            texts.append(value.StringList.paList[i]).push_back('\0');
        return texts;
    default:
        return "";
    }
}

// Sets a field from its raw value, whose pointer is stale, and the bytes that it pointed to.
void restoreField(OGRFeature &feature, int field, OGRField value, std::string_view heap)
{
    char *bytes = const_cast<char *>(heap.data());
    std::vector<char *> texts;
    switch (feature.GetFieldDefnRef(field)->GetType()) {
    case OFTString:
        value.String = bytes;
        break;
    case OFTBinary:
        value.Binary.paData = reinterpret_cast<GByte *>(bytes);
        break;
    case OFTIntegerList:
        value.IntegerList.paList = reinterpret_cast<int *>(bytes);
        break;
    case OFTInteger64List:
        value.Integer64List.paList = reinterpret_cast<GIntBig *>(bytes);
        break;
    case OFTRealList:
        value.RealList.paList = reinterpret_cast<double *>(bytes);
        break;
    case OFTStringList:
        for (char *text = bytes; text < bytes + heap.size(); text += strlen(text) + 1)
            texts.push_back(text);
        texts.push_back(nullptr);
        value.StringList.paList = texts.data();
        break;
    default:
        break;
    }
    feature.SetField(field, &value);
}

// GDAL's own choice would be the working directory, which need not be writable.
std::string temporaryPath()
{
    std::string name = CPLGenerateTempFilename("fractmap");
    std::error_code failure;
    const std::filesystem::path folder = std::filesystem::temp_directory_path(failure);
    if (CPLGetConfigOption("CPL_TMPDIR", nullptr) || failure)
        return name;
    return folder.u8string() + "/" + CPLGetFilename(name.c_str());
}

} // namespace

Spool::~Spool()
{
    if (index)
        CPLQuadTreeDestroy(index);
    if (file)
        VSIFCloseL(file);
    if (!path.empty())
        VSIUnlink(path.c_str());
}

void Spool::writeToFile()
{
    if (!file) {
        path = temporaryPath();
        if (!(file = VSIFOpenL(path.c_str(), "w+b")))
            throw Failure("cannot make the temporary file " + path + ": set CPL_TMPDIR to a writable folder");
        // Where an open file can be deleted, even a killed process then leaves nothing behind.
        if (VSIUnlink(path.c_str()) == 0)
            path.clear();
    }
    if (VSIFWriteL(tail.data(), 1, tail.size(), file) != tail.size() || VSIFFlushL(file) != 0)
        throw Failure("cannot write a temporary file: set CPL_TMPDIR to a folder with more room");
    written += tail.size();
    tail.clear();
}

void Spool::add(const OGRFeature &feature)
{
    if (tail.size() > MOST_BYTES_IN_MEMORY)
        writeToFile();
    for (int i = 0; i < definition->GetFieldCount(); i++) {
        const OGRField &value = *feature.GetRawFieldRef(i);
        putBlock(tail, &value, sizeof value);
        buffer =
            feature.IsFieldSetAndNotNull(i) ? heapBytes(definition->GetFieldDefn(i)->GetType(), value) : "";
        putBlock(tail, buffer.data(), buffer.size());
    }
    OGREnvelope box;
    Wkb wkb;
    for (int i = 0; i < definition->GetGeomFieldCount(); i++) {
        toWkb(feature.GetGeomFieldRef(i), wkb);
        putBlock(tail, wkb.data(), wkb.size());
        box.Merge(envelopeOf(feature.GetGeomFieldRef(i)));
    }
    all.Merge(box);
    records.push_back({written + tail.size(), feature.GetFID(), {box.MinX, box.MinY, box.MaxX, box.MaxY}});
}

OGRFeatureUniquePtr Spool::at(size_t number)
{
    const uint64_t start = number ? records[number - 1].end : 0;
    const size_t size = records[number].end - start;
    if (start < written) {
        buffer.resize(size);
        if (VSIFSeekL(file, start, SEEK_SET) != 0 || VSIFReadL(buffer.data(), 1, size, file) != size)
            throw Failure("cannot read a temporary file back");
    }
    const char *next = start < written ? buffer.data() : tail.data() + (start - written);
    const FailureWatch watch;
    OGRFeatureUniquePtr feature = newFeature(*definition);
    feature->SetFID(records[number].fid);
    for (int i = 0; i < definition->GetFieldCount(); i++) {
        OGRField value;
        memcpy(&value, takeBlock(next).data(), sizeof value);
        const std::string_view heap = takeBlock(next);
        if (OGR_RawField_IsNull(&value))
            feature->SetFieldNull(i);
        else if (!OGR_RawField_IsUnset(&value))
            restoreField(*feature, i, value, heap);
    }
    for (int i = 0; i < definition->GetGeomFieldCount(); i++) {
        const std::string_view wkb = takeBlock(next);
        OGRGeometry *geometry = nullptr;
        if (!wkb.empty() && OGRGeometryFactory::createFromWkb(wkb.data(), nullptr, &geometry, wkb.size()))
            throw Failure("a geometry cannot be read back from a temporary copy");
        feature->SetGeomFieldDirectly(i, geometry);
    }
    watch.check("a feature cannot be read back from a temporary copy");
    return feature;
}

std::vector<size_t> Spool::search(const fm_box &box)
{
    if (!index) {
        const CPLRectObj bounds = {all.MinX, all.MinY, all.MaxX, all.MaxY};
        index = CPLQuadTreeCreate(&bounds, [](const void *record, CPLRectObj *own) {
            *own = static_cast<const Record *>(record)->box;
        });
        // Without a limit, many features at one point would be split without end.
        CPLQuadTreeSetMaxDepth(index, CPLQuadTreeGetAdvisedMaxDepth(static_cast<int>(records.size())));
        for (Record &record : records)
            if (record.box.minx <= record.box.maxx)
                CPLQuadTreeInsert(index, &record);
    }
    const CPLRectObj wanted = {box.x0, box.y0, box.x1, box.y1};
    int count = 0;
    const std::unique_ptr<void *, decltype(&VSIFree)> found(CPLQuadTreeSearch(index, &wanted, &count),
                                                            VSIFree);
    std::vector<size_t> numbers(count);
    for (int i = 0; i < count; i++)
        numbers[i] = static_cast<const Record *>(found.get()[i]) - records.data();
    std::sort(numbers.begin(), numbers.end());
    return numbers;
}

} // namespace fractmap
