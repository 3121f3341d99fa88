# The manual's option reference comes from the table.
add_executable(option_reference option_reference.c)
target_link_libraries(option_reference PRIVATE fractmap_core)

# Each test_*.py drives whole programs: the manual's commands, an install, a database, a cluster.
if(FRACTMAP_SANITIZE)
  return()
endif()
add_python_tests(tools)
