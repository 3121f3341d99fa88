# All but the entry point is a library, which the QGIS plugin also draws on.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/plugin.cpp)
add_library(fractmap_ogr STATIC ${sources})
target_include_directories(fractmap_ogr PUBLIC .)
target_link_libraries(fractmap_ogr PUBLIC fractmap_core PkgConfig::GDAL)

fractmap_gdal_plugin(ogr_FRACTMAP plugin.cpp)
target_link_libraries(ogr_FRACTMAP PRIVATE fractmap_ogr)
