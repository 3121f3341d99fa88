file(GLOB sources CONFIGURE_DEPENDS *.c *.cpp)
fractmap_gdal_plugin(gdal_FFC ${sources})
