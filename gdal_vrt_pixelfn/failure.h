// Errors travel as exceptions within the plugin, and become GDAL errors where GDAL calls in.
#pragma once

#include <cpl_error.h>

#include <memory>
#include <stdexcept>
#include <string>

#include "fractmap_terrain.h"

namespace ffc
{

using Failure = std::runtime_error;

// Calls a function of the core, adding its last argument.
template <class Function, class... Arguments> void check(Function function, Arguments... arguments)
{
    fm_error error{};
    if (function(arguments..., &error) != FM_OK)
        throw Failure(error.message);
}

using Options = std::unique_ptr<fm_options, decltype(&fm_options_destroy)>;

inline Options default_options()
{
    fm_options *made = nullptr;
    check(fm_terrain_options_create, &made);
    return {made, fm_options_destroy};
}

inline void warn(const std::string &message)
{
    CPLError(CE_Warning, CPLE_AppDefined, "FFC: %s", message.c_str());
}

// The result of `work`, or else `failed` and a GDAL error.
template <class Result, class Work> Result guarded(Result failed, Work work) noexcept
{
    try {
        return work();
    } catch (const std::exception &exception) {
        CPLError(CE_Failure, CPLE_AppDefined, "FFC: %s", exception.what());
        return failed;
    }
}

} // namespace ffc
