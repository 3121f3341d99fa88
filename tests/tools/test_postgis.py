"""A real PostGIS server on loopback as source and as obstacles."""
import os
import shutil
import socket
import unittest
from pathlib import Path

from osgeo import gdal

from common import SCENE, ScratchTest, contents, skip

SERVERS = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
if not SERVERS or not list(Path("/usr/share/postgresql").glob("*/extension/postgis.control")):
    skip("PostGIS is not installed")


class PostGIS(ScratchTest):
    def start_server(self):
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            port = probe.getsockname()[1]
        tools = f"{SERVERS[-1].parent}/"
        if os.geteuid() == 0:
            shutil.chown(self.folder, "postgres")
            tools = "runuser -u postgres -- " + tools
        self.shell(f"{tools}initdb -D db -U maps -A trust -E UTF8 --no-locale --no-sync\n"
                   f"{tools}pg_ctl -D db -l log -w -o \"-h 127.0.0.1 -p {port} -k '' -F\" start")
        self.addCleanup(self.shell, f"{tools}pg_ctl -D db -m immediate stop")
        return f"PG:host=127.0.0.1 port={port} user=maps dbname=postgres"

    def test_a_table_gives_what_a_file_gives(self):
        gdal.UseExceptions()
        database = self.start_server()
        self.shell(f"ogrinfo '{database}' -sql 'CREATE EXTENSION postgis'\n"
                   f"ogr2ogr cover.gpkg '{SCENE}/landcover.geojson'\n"
                   f"ogr2ogr -update '{database}' cover.gpkg\n"
                   f"ogr2ogr -update '{database}' '{SCENE}/roads.geojson'")
        table = gdal.OpenEx(f"FRACTMAP:points:{database}", open_options=[f"AVOID={database}|roads"])
        file = gdal.OpenEx(f"FRACTMAP:points:{self.folder}/cover.gpkg",
                           open_options=[f"AVOID={SCENE}/roads.geojson"])
        self.assertEqual(table.GetLayerCount(), 1)
        layers = table.GetLayer(0), file.GetLayer(0)
        whole = contents(layers[0])
        self.assertGreater(len(whole), 1000)
        self.assertEqual(whole, contents(layers[1]))
        for layer in layers:
            layer.SetSpatialFilterRect(500500, 5000500, 502500, 5001800)
            layer.SetAttributeFilter("conifers > 0 AND src_fid < 99 AND class = 'wood'")
        self.assertGreater(len(contents(layers[0])), 100)
        self.assertEqual(contents(layers[0]), contents(layers[1]))
        self.assertEqual(contents([layers[0].GetFeature(min(whole))]), {min(whole): whole[min(whole)]})


unittest.main()
