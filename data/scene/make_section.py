"""Write an invented, folded cross-section beside this file. It is in metres, and has no CRS."""
import math
from pathlib import Path
from typing import Any, Sequence

from osgeo import ogr

Point = tuple[float, float]
WIDTH, DEPTH = 3000, -620
THROW = (130, 120)  # of the block that is thrust over the other
ROCKS = ["Granite", "Pebbly sandstone", "Cross-bedded sandstone", "Shale, dark gray", "Limestone",
         "Interbedded sandstone and shale", "Cherty dolomite", "Siltstone", "Oolitic limestone", "Marl"]
# The level of each unit's top before the folding.
TOPS = [-400, -320, -150, -50, 70, 170, 260, 350, 450, 900]


def folded(x: float, level: float) -> Point:
    height = 190 * math.cos(math.tau * (x - 650) / 1900) + 35 * math.sin(x / 170)
    return x + 0.45 * height, level + height


def contact(index: int) -> list[Point]:
    """The top of a unit. The pebbly sandstone pinches out toward the east."""
    places = range(-600, WIDTH + 601, 30)
    if index < 0:
        return [(x, -2000) for x in places]
    thinning = [min(max((x - 1500) / 1100, 0), 1) * (TOPS[1] - TOPS[0]) * (index == 0) for x in places]
    return [folded(x, TOPS[index] + rise) for x, rise in zip(places, thinning)]


def listed(points: Sequence[Point]) -> str:
    return ",".join(f"{x:.1f} {y:.1f}" for x, y in points)


def polygon(points: list[Point]) -> Any:
    return ogr.CreateGeometryFromWkt(f"POLYGON(({listed(points + points[:1])}))").Buffer(0)


def write(name: str, heading: str, rows: list[tuple[Any, str]]) -> None:
    lines = [f'"{geometry.ExportToWkt()}","{label}"\n' for geometry, label in rows]
    (Path(__file__).parent / name).write_text(f"WKT,{heading}\n" + "".join(lines))


def main() -> None:
    ground = [(x, 400 + 70 * math.sin(x / 420 + 0.4) + 16 * math.sin(x / 95) + 5 * math.sin(x / 31))
              for x in range(0, WIDTH + 1, 20)]
    frame = polygon([(WIDTH, DEPTH), (0, DEPTH), *ground])
    fault = [(1500 + 1.05 * y - y * y / 2600, float(y)) for y in range(-700, 701, 50)]
    blocks = [(polygon([*fault, (-900, 700), (-900, -700)]), THROW),
              (polygon([*fault, (4000, 700), (4000, -700)]), (0, 0))]
    units = []
    for index, rock in enumerate(ROCKS):
        for block, (east, up) in blocks:
            bed = polygon([(x + east, y + up) for x, y in contact(index - 1) + contact(index)[::-1]])
            unit = bed.Intersection(block).Intersection(frame)
            parts = list(unit) if unit.GetGeometryName() != "POLYGON" else [unit]
            units += [(polygon(part.GetGeometryRef(0).GetPoints()[:-1]), rock)
                      for part in parts if part.GetDimension() == 2 and part.Area() > 100]
    write("section.csv", "rock", units)
    trace = ogr.CreateGeometryFromWkt(f"LINESTRING({listed(fault)})").Intersection(frame)
    write("faults.csv", "kind", [(ogr.CreateGeometryFromWkt(f"LINESTRING({listed(trace.GetPoints())})"),
                                  "thrust")])


if __name__ == "__main__":
    main()
