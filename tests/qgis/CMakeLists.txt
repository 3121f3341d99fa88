# Each test_*.py starts the real QGIS under xvfb. Without the programs for that it is skipped, visibly.
if(NOT TARGET fractmap_qgis OR FRACTMAP_SANITIZE)
  return()
endif()
# QGIS's Python is the system's, which need not be the first on PATH.
find_program(QGIS_PYTHON python3 HINTS /usr/bin)
file(GLOB programs CONFIGURE_DEPENDS test_*.py)
foreach(program ${programs})
  get_filename_component(name ${program} NAME_WE)
  string(REPLACE test_ qgis_ name ${name})
  add_test(NAME ${name} COMMAND ${QGIS_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/launch.py ${program})
  set_tests_properties(${name} PROPERTIES LABELS qgis SKIP_RETURN_CODE 77 TIMEOUT 900
                       ENVIRONMENT "${FRACTMAP_TEST_ENVIRONMENT}")
endforeach()
