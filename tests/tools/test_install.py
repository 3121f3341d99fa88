"""What `cmake --install` and the packages hold works outside the build folder."""
import unittest

from common import BUILD, SCENE, SOURCE, ScratchTest


class Install(ScratchTest):
    def test_a_prefix_of_ones_own(self):
        self.shell(f"cmake --install '{BUILD}' --prefix \"$PWD/prefix\" && cp -r '{SOURCE}/docs/examples' .")
        lib = next(self.folder.glob("prefix/**/libfractmap.so")).parent
        by_pkg_config = self.shell("cc examples/marsh.c $(pkg-config --cflags --libs fractmap) && ./a.out",
                                   PKG_CONFIG_PATH=lib / "pkgconfig", LD_LIBRARY_PATH=lib)
        self.shell("cmake -S examples -B built -DCMAKE_PREFIX_PATH=\"$PWD/prefix\" && cmake --build built")
        self.assertGreater(by_pkg_config.count("LINESTRING"), 50)
        self.assertEqual(self.shell("built/marsh"), by_pkg_config)
        self.shell(f"ogr2ogr a.gpkg 'FRACTMAP:points:{SCENE}/coast.geojson' -oo PRESET=forest\n"
                   f"gdal_translate 'FFC:{SCENE}/dem.tif' b.tif", GDAL_DRIVER_PATH=lib / "gdalplugins")

        header = "".join(path.read_text() for path in (SOURCE / "core" / "include").glob("*.h"))
        exported = self.shell(f"nm -D --defined-only --format=just-symbols '{lib}/libfractmap.so'").split()
        self.assertEqual(len(exported), header.count("\nFM_API "))
        self.assertTrue(all(f"{name}(" in header for name in exported), exported)

    def test_the_package_puts_the_plugins_where_gdal_looks(self):
        self.shell(f"cpack --config '{BUILD}/CPackConfig.cmake' -B . && dpkg-deb -x fractmap_*.deb root")
        plugins = next(self.folder.glob("root/**/ogr_FRACTMAP.so")).parent
        self.assertTrue((plugins / "gdal_FFC.so").exists())
        searched = "/" + str(plugins.relative_to(self.folder / "root"))
        self.assertIn(f"{searched}/drivers.ini", self.shell("dpkg -S gdalplugins/drivers.ini"))
        depends = self.shell("dpkg-deb -f fractmap_*.deb Depends")
        self.assertIn("libgdal", depends)
        self.assertNotIn("qgis", depends)
        self.shell("ogr2ogr a.gpkg root/usr/share/doc/fractmap/data/recipes/landcover.fractmap",
                   GDAL_DRIVER_PATH=plugins)

        if (BUILD / "qgisplugins").exists():
            self.shell("dpkg-deb -x fractmap-qgis_*.deb root")
            self.assertTrue((self.folder / "root/usr/lib/qgis/plugins/libfractmap.so").exists())
            loader = self.folder / "root/usr/share/qgis/python/plugins/fractmap"
            self.assertEqual({path.name for path in loader.iterdir()},
                             {path.name for path in (BUILD / "qgisplugins/fractmap").iterdir()})
            self.assertIn("server=True", (loader / "metadata.txt").read_text())


unittest.main()
