file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
fractmap_gdal_plugin(ogr_FRACTMAP ${sources})
target_include_directories(ogr_FRACTMAP PRIVATE .)
