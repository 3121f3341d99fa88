"""Draw docs/img/terrain-*.png: terrain.py REAL_DATA, with GDAL_DRIVER_PATH set."""
import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray
from osgeo import gdal
from PIL import Image

Grid = NDArray[np.float64]
IMAGES = Path(__file__).resolve().parents[1] / "img"
FACTOR = 8
SIDE = 288  # of a panel, in pixels
COARSE = "/vsimem/coarse.tif"


def hillshade(heights: Grid, cell: float) -> Grid:
    """Lit from the north-west, 45 degrees up."""
    south, east = np.gradient(heights, cell)
    shade: Grid = (0.5 * east + 0.5 * south + 0.5 ** 0.5) / np.sqrt(1 + east ** 2 + south ** 2)
    return shade


def save(figure: Figure, name: str) -> None:
    """In 32 greys, which halves the size."""
    path = IMAGES / f"terrain-{name}.png"
    figure.savefig(path)
    greys = [round(grey // 8 * 255 / 31) for grey in range(256)]
    Image.open(path).convert("L").point(greys).save(path, optimize=True)


def lay_out(rows: list[list[tuple[str, Grid]]]) -> Figure:
    """Hillshades side by side, with the titles of the last row below them."""
    gap, caption, side = 8, 28, len(rows[0][0][1])  # pixels
    width, height = len(rows[0]) * (side + gap) - gap, len(rows) * (side + gap) - gap + caption
    figure = Figure(figsize=(width / 100, height / 100), dpi=100)
    for level, row in enumerate(reversed(rows)):
        for index, (title, shade) in enumerate(row):
            left = index * (side + gap)
            figure.figimage(shade, left, caption + level * (side + gap), cmap="gray", vmin=0, vmax=1)
            if level == 0:
                figure.text((left + side / 2) / width, 8 / height, title, ha="center", size=11)
    return figure


def read(name: str) -> Grid:
    return np.asarray(gdal.Open(name).ReadAsArray(), dtype=float)


def draw_comparison(dem: Path) -> None:
    margin, cell = 32, 30
    cells = (SIDE + 2 * margin) // FACTOR
    window = [288, 72, cells * FACTOR, cells * FACTOR]
    truth = gdal.Translate("", str(dem), format="MEM", srcWin=window, outputType=gdal.GDT_Float32)
    gdal.Translate(COARSE, truth, width=cells, height=cells)
    half_pixel = 0.5 / FACTOR
    cubic = gdal.Translate("", COARSE, format="MEM", resampleAlg="cubic", width=window[2], height=window[3],
                           srcWin=[-half_pixel, -half_pixel, cells, cells])
    shades = [("cubic", hillshade(cubic.ReadAsArray(), cell)),
              *((method, hillshade(read(f"FFC,METHOD={method},FACTOR={FACTOR}:{COARSE}"), cell))
                for method in ("natural", "eroded")),
              ("truth, 30 m", hillshade(truth.ReadAsArray(), cell))]
    save(lay_out([[(title, shade[margin:-margin, margin:-margin]) for title, shade in shades]]), "comparison")


def draw_beside_cubic(dem: Path) -> None:
    """The README's picture: the same cells of real SRTM, 16 times as dense."""
    factor, x, y, cells = 16, 204, 150, 32
    side = factor * cells
    # From whole numbers, GDAL would round the cubic surface into terraces.
    heights = gdal.Translate("", str(dem), format="MEM", outputType=gdal.GDT_Float32)
    cubic = gdal.Translate("", heights, format="MEM", resampleAlg="cubic", width=side, height=side,
                           srcWin=[x, y, cells, cells])
    eroded = gdal.Open(f"FFC,METHOD=eroded,FACTOR={factor},ROUGHNESS=2:{dem}")
    save(lay_out([[("cubic resampling", hillshade(cubic.ReadAsArray(), 80 / factor)),
                   ("METHOD=eroded", hillshade(eroded.ReadAsArray(x * factor, y * factor, side, side),
                                               80 / factor))]]), "cubic")


def draw_eroded(folder: Path) -> None:
    """Real SRTM, which has no finer truth. Each place has its first cell and its cells' height in metres."""
    places = [("mountains, 30 m", "bigtujunga_30m.tif", 403, 216, 30),
              ("mountains, 90 m", "N43E007.hgt", 204, 152, 80),
              ("low hills, 90 m", "franconia_3s.tif", 905, 1105, 30),  # three times as steep as they are
              ("coast, 90 m", "N43E007.hgt", 362, 364, 80)]
    rows = []
    for factor, roughness in ((8, 1), (32, 2)):
        options = f"METHOD=eroded,FACTOR={factor},ROUGHNESS={roughness},SEA_LEVEL=0"
        rows.append([(title, hillshade(
            gdal.Open(f"FFC,{options}:{folder / name}").ReadAsArray(x * factor, y * factor, SIDE, SIDE),
            cell / factor)) for title, name, x, y, cell in places])
    save(lay_out(rows), "eroded")


def draw_dimensions() -> None:
    """The report's series, as profiles across one level cell, with the same random numbers and relief."""
    gdal.GetDriverByName("GTiff").Create(COARSE, 2, 2, 1, gdal.GDT_Float32)
    figure = Figure(figsize=(11.76, 2.4), dpi=100, layout="constrained")
    for axes, dimension in zip(figure.subplots(1, 4), (2.05, 2.2, 2.4, 2.8)):
        heights = read(f"FFC,METHOD=classic,FACTOR=256,DIMENSION={dimension}:{COARSE}")[128:385, 128:385]
        for index, profile in enumerate(13 * (heights[::8] - heights.mean()) / heights.std()):
            x, y = np.arange(257) - 2 * index, profile - 4 * index
            axes.fill_between(x, y, -200, color="white", linewidth=0, zorder=2 * index)
            axes.plot(x, y, color="black", linewidth=0.5, zorder=2 * index + 1)
        axes.set_ylim(-165, 60)
        axes.set_title(f"DIMENSION={dimension}", y=-0.08, size=11, zorder=100)
        axes.axis("off")
    save(figure, "dimensions")


def main() -> None:
    gdal.UseExceptions()
    draw_comparison(Path(sys.argv[1]) / "dem" / "bigtujunga_30m.tif")
    draw_eroded(Path(sys.argv[1]) / "dem")
    draw_beside_cubic(Path(sys.argv[1]) / "dem" / "N43E007.hgt")
    draw_dimensions()


if __name__ == "__main__":
    main()
