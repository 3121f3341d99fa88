# Each test_*.py starts the real QGIS under xvfb. Without the programs for that it is skipped, visibly.
if(NOT TARGET fractmap_qgis OR FRACTMAP_SANITIZE)
  return()
endif()
add_python_tests(qgis ${CMAKE_CURRENT_SOURCE_DIR}/launch.py)
