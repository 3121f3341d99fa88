"""Write the sample scene's vector layers beside this file. They are invented, and lie over dem.tif."""
import json
import math
import random
from pathlib import Path
from typing import Any

Point = tuple[float, float]
WEST, SOUTH = 500000, 5000000
NODES: dict[str, Point] = {
    "a": (60, 60), "b": (1050, 90), "c": (2000, 50), "d": (2940, 80),
    "e": (90, 760), "f": (850, 640), "g": (1950, 800), "h": (2910, 620),
    "i": (50, 1400), "j": (1100, 1330), "k": (2100, 1420), "l": (2950, 1300),
    "m": (80, 2040), "n": (900, 2010), "o": (1900, 2050), "p": (2920, 2020),
}
LANDCOVER = [("abfe", "sand", 0), ("bcgf", "fen", 0), ("cdhg", "bog", 0), ("efji", "orchard", 0),
             ("fgkj", "fen", 0), ("ghlk", "scrub", 0), ("ijnm", "vineyard", 0), ("jkon", "wood", 25),
             ("klpo", "wood", 80)]


def wander(start: Point, end: Point, seed: str, swing: float, steps: int = 28) -> list[Point]:
    """A smooth, winding line between two points."""
    waves = [(k, random.Random(f"{seed}{k}").uniform(-swing, swing) / k) for k in range(1, 6)]
    dx, dy = end[0] - start[0], end[1] - start[1]
    offsets = [sum(size * math.sin(math.pi * k * i / steps) for k, size in waves) for i in range(steps + 1)]
    return [(start[0] + dx * i / steps - dy * off, start[1] + dy * i / steps + dx * off)
            for i, off in enumerate(offsets)]


def ring(corners: str) -> list[Point]:
    points: list[Point] = []
    for first, second in zip(corners, corners[1:] + corners[0]):
        low, high = sorted((first, second))
        border = wander(NODES[low], NODES[high], low + high, 0.06)
        points += (border if first == low else border[::-1])[:-1]
    return points + points[:1]


def blob(x: float, y: float, radius: float, count: int, rough: float) -> list[Point]:
    turns = [math.tau * i / count for i in range(count)]
    waves = [(k, random.Random(k).uniform(0, math.tau)) for k in range(2, count // 3)]
    radii = [radius * (1 + sum(rough * k ** -1.3 * math.sin(k * t + phase) for k, phase in waves))
             for t in turns]
    points = [(x + 1.4 * r * math.cos(t), y + r * math.sin(t)) for r, t in zip(radii, turns)]
    return points + points[:1]


def placed(points: list[Point]) -> list[list[float]]:
    return [[round(WEST + x, 1), round(SOUTH + y, 1)] for x, y in points]


def write(name: str, kind: str, features: list[tuple[dict[str, Any], Any]]) -> None:
    rows = [json.dumps({"type": "Feature", "properties": fields,
                        "geometry": {"type": kind, "coordinates": shape}}, separators=(",", ":"))
            for fields, shape in features]
    crs = '{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::32633"}}'
    head = f'{{"type":"FeatureCollection","name":"{name}","crs":{crs},"features":[\n'
    (Path(__file__).parent / f"{name}.geojson").write_text(head + ",\n".join(rows) + "\n]}\n")


def main() -> None:
    pond = placed(blob(1500, 1030, 120, 30, 0.25)[::-1])
    write("landcover", "Polygon", [
        ({"class": name, "conifers": conifers, "broadleaf": 100 - conifers if name == "wood" else 0},
         [placed(ring(corners))] + [pond] * (corners == "fgkj")) for corners, name, conifers in LANDCOVER])
    write("roads", "LineString", [
        ({"name": "valley road"}, placed(wander((0, 330), (3000, 1750), "road", 0.07, 70))),
        ({"name": "track"}, placed(wander((1250, 2100), (2500, 0), "track", 0.09, 70)))])
    beds = [wander((0, 60 + 480 * i), (3000, 60 + 480 * i + 40 * (i % 2)), f"bed{i}", 0.02, 60)
            for i in range(5)]
    write("geology", "Polygon", [
        ({"rock": rock}, [placed(beds[i] + beds[i + 1][::-1] + beds[i][:1])])
        for i, rock in enumerate(["conglomerate", "sandstone", "limestone", "sandstone"])])
    write("coast", "Polygon", [({"name": "island"}, [placed(blob(1500, 1050, 720, 400, 0.3))])])


if __name__ == "__main__":
    main()
