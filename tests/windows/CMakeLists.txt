# Each test_*.py runs on the machine that cross-compiles, and drives GDAL's tools for Windows under Wine.
add_python_tests(windows)
