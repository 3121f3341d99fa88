"""Train the network of METHOD=eroded, and write its weights to weights.inc beside this file.

Usage: train.py REAL_DATA [--steps N] [--output FILE]

Patches of public-domain DEMs are thinned to every fourth point. The network corrects the cubic midpoints that
halve that spacing, and the plain cubic halves it again. It gives two surfaces: the best estimate of the
patch, and one whose valleys drain. network.c runs the same arithmetic.
"""
import argparse
from pathlib import Path
from typing import NamedTuple, Union

import numpy as np
import torch
from numpy.typing import NDArray
from osgeo import gdal
from scipy import ndimage
from skimage.morphology import reconstruction
from torch import Tensor
from torch.nn import functional
from torch.nn.utils.clip_grad import clip_grad_norm_

Grid = NDArray[np.float32]

# Five are from NASA's SRTM, and Colorado is from the USGS's 3DEP. The number is the share of the patches.
DEMS = {"bigtujunga_30m.tif": 3, "N43E007.hgt": 2, "colorado_10m.tif": 3, "mandakini_90m.tif": 2,
        "franconia_3s.tif": 3, "andorra_60m.tif": 1}
SEED = 1
STEPS = 6000
BATCH = 8
CELLS = 32  # to a patch's side, after thinning
SIDE = 4 * CELLS
MARGIN = 16  # points at a patch's edge that are not scored
FEATURES = 5
CHANNELS = 16
RESIDUAL_LAYERS = 4
OUTPUTS = 6
OUTPUT_GROUP = 4  # network.c computes this many channels at a time
POND_WEIGHT = 1.5
CREASE_WEIGHT = 0.1


class Network(NamedTuple):
    """Layers of 3 by 3 weights. With no bias, the result does not depend on the heights' unit."""
    layers: list[Tensor]

    @staticmethod
    def create() -> "Network":
        def layer(inputs: int, results: int, gain: float) -> Tensor:
            weights: Tensor = torch.randn(results, inputs, 3, 3) * gain / (9 * inputs) ** 0.5
            return weights.requires_grad_()

        hidden = [layer(CHANNELS, CHANNELS, 0.5) for _ in range(RESIDUAL_LAYERS)]
        return Network([layer(FEATURES, CHANNELS, 1), *hidden, layer(CHANNELS, OUTPUTS, 0.01)])

    def corrections(self, z: Tensor) -> Tensor:
        """What to add to the cubic midpoints to the right of, below and diagonally from each point."""
        inputs, bend = features(z)
        state = functional.conv2d(inputs.contiguous(memory_format=torch.channels_last), self.layers[0],
                                  padding=1)
        for weights in self.layers[1:-1]:
            state = state + functional.conv2d(state.relu(), weights, padding=1)
        result = functional.conv2d(state.relu(), self.layers[-1], padding=1).contiguous()
        return torch.maximum(torch.minimum(result, bend), -bend)


def features(z: Tensor) -> tuple[Tensor, Tensor]:
    """Slopes and second differences, which all vanish on a plane, and how much each cell bends."""
    p = functional.pad(z, (1, 1, 1, 1), mode="replicate")
    west, east, north, south = p[..., 1:-1, :-2], p[..., 1:-1, 2:], p[..., :-2, 1:-1], p[..., 2:, 1:-1]
    xx, yy = west + east - 2 * z, north + south - 2 * z
    xy = 0.5 * (p[..., 2:, 2:] + p[..., :-2, :-2] - p[..., 2:, :-2] - p[..., :-2, 2:])
    curvature = functional.pad(xx.abs() + yy.abs() + xy.abs(), (0, 1, 0, 1), mode="replicate")
    bend = functional.avg_pool2d(curvature, 2, 1)
    dx, dy = 0.5 * (east - west), 0.5 * (south - north)
    squeeze = bend / (bend + 0.5 * (dx.abs() + dy.abs()) + 1e-6)
    return torch.cat([dx * squeeze, dy * squeeze, xx, yy, xy], 1), bend


def midpoints_across(z: Tensor) -> Tensor:
    p = functional.pad(z, (1, 2, 0, 0), mode="replicate")
    return (9 * (p[..., 1:-2] + p[..., 2:-1]) - (p[..., :-3] + p[..., 3:])) / 16


def subdivide(z: Tensor, corrections: Union[Tensor, float] = 0) -> Tensor:
    right, below = midpoints_across(z), midpoints_across(z.mT).mT
    midpoints = torch.cat([right, below, midpoints_across(below)], 1) + corrections
    return functional.pixel_shuffle(torch.cat([z, midpoints], 1), 2)


def scored(z: Tensor) -> Tensor:
    return z[..., MARGIN:-MARGIN, MARGIN:-MARGIN]


def rms(z: Tensor) -> Tensor:
    return z.square().mean((1, 2, 3), keepdim=True).sqrt()


def pond_loss(z: Tensor) -> Tensor:
    """Grows with the area under ponds. Its gradient lowers each pond's outlet and raises its floor."""
    losses = []
    for patch in z[:, 0]:
        heights = patch.detach().numpy()
        flood = heights.copy()
        flood[1:-1, 1:-1] = heights.max()
        level = reconstruction(flood, heights, "erosion", ndimage.generate_binary_structure(2, 1))
        order = np.argsort(heights, axis=None)
        outlets = order[np.searchsorted(heights.ravel()[order], level.ravel())]
        losses.append(torch.log1p(4 * (patch.flatten()[outlets] - patch.flatten())).mean())
    return torch.stack(losses).mean()


def crease_loss(z: Tensor) -> Tensor:
    """How unevenly the curvature is spread over the four positions in a cell, which would show as a grid."""
    z = scored(z)[..., ::2, ::2]
    bend = (z.roll(1, 2) + z.roll(-1, 2) + z.roll(1, 3) + z.roll(-1, 3) - 4 * z).abs()[..., 2:-2, 2:-2]
    by_position = functional.pixel_unshuffle(bend, 2).mean((0, 2, 3))
    return by_position.std() / by_position.mean()


def read_dem(path: Path) -> Grid:
    """The heights, with NaN for voids and the sea."""
    dataset = gdal.Open(str(path))
    band = dataset.GetRasterBand(1)
    z = band.ReadAsArray()
    return np.where((band.GetMaskBand().ReadAsArray() > 0) & (z != 0), z, np.nan).astype(np.float32)


def draw_patch(dem: Grid, random: np.random.Generator) -> Grid:
    """A patch at some spacing, turned and mirrored. Some are blurred, as many real sources are."""
    while True:
        down, across = random.choice([(1, 1), (2, 2), (2, 2), (2, 2), (3, 3), (4, 4), (2, 1), (3, 2)])
        if min(dem.shape) <= SIDE * down:
            continue
        y, x = random.integers(dem.shape[0] - SIDE * down), random.integers(dem.shape[1] - SIDE * across)
        patch = dem[y:y + SIDE * down:down, x:x + SIDE * across:across]
        if not np.isnan(patch[::SIDE - 1, ::SIDE - 1]).any() and np.isnan(patch).mean() < 0.002:
            break
    if np.isnan(patch).any():
        nearest = ndimage.distance_transform_edt(np.isnan(patch), return_distances=False, return_indices=True)
        patch = patch[tuple(nearest)]
    patch = patch - patch.mean()
    if random.random() < 0.25:
        patch = ndimage.gaussian_filter(patch, random.uniform(0.5, 2))
    turned: Grid = np.rot90(patch.T if random.integers(2) else patch, random.integers(4))
    return turned


def draw_batch(dems: list[Grid], random: np.random.Generator) -> Tensor:
    """Patches in units of cubic interpolation's error on them."""
    picks = random.integers(len(dems), size=BATCH)
    truth = torch.from_numpy(np.stack([draw_patch(dems[pick], random) for pick in picks]))[:, None]
    cubic = subdivide(subdivide(truth[..., ::4, ::4]))
    return truth / rms(scored(cubic - truth))


def losses(network: Network, truth: Tensor) -> dict[str, Tensor]:
    source = truth[..., ::4, ::4]
    smooth, drained = (subdivide(subdivide(source, each)) for each in network.corrections(source).split(3, 1))
    return {"smooth": 2 * rms(scored(smooth - truth)).mean(),
            "drained": scored(drained - truth).abs().mean(),
            "ponds": POND_WEIGHT * pond_loss(scored(drained[:3])),
            "creases": CREASE_WEIGHT * (crease_loss(drained) + crease_loss(smooth))}


def train(folder: Path, steps: int) -> Network:
    torch.manual_seed(SEED)
    torch.set_num_threads(1)
    random = np.random.default_rng(SEED)
    dems = [dem for name, share in DEMS.items() for dem in [read_dem(folder / "dem" / name)] * share]
    network = Network.create()
    optimizer = torch.optim.Adam(network.layers)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, 4e-3, total_steps=steps, pct_start=0.1)
    history = []
    for step in range(1, steps + 1):
        parts = losses(network, draw_batch(dems, random))
        optimizer.zero_grad()
        torch.stack(list(parts.values())).sum().backward()
        clip_grad_norm_(network.layers, 1)
        optimizer.step()
        schedule.step()
        history.append([part.item() for part in parts.values()])
        if step % 100 == 0:
            means = zip(parts, np.mean(history[-100:], axis=0))
            print(f"step {step}:", ", ".join(f"{name} {mean:.3f}" for name, mean in means), flush=True)
    return network


def as_c(network: Network) -> str:
    """Each line holds the nine weights from one input to one output."""
    lines = []
    for layer in network.layers:
        padded = functional.pad(layer.detach(), (0, 0, 0, 0, 0, 0, 0, -len(layer) % OUTPUT_GROUP))
        lines += ["".join(f"{weight:.4f}f," for weight in taps) for taps in padded.reshape(-1, 9).tolist()]
    return "\n".join(["static const float WEIGHTS[] = {", *lines, "};\n"])


def main() -> None:
    parser = argparse.ArgumentParser(description="Train the network of METHOD=eroded.")
    parser.add_argument("real_data", type=Path)
    parser.add_argument("--steps", type=int, default=STEPS)
    parser.add_argument("--output", type=Path, default=Path(__file__).with_name("weights.inc"))
    arguments = parser.parse_args()
    gdal.UseExceptions()
    network = train(arguments.real_data, arguments.steps)
    heading = "/* Written by train.py, from NASA SRTM and USGS 3DEP data. Stored VRTs rely on them. */\n"
    arguments.output.write_text(heading + as_c(network))


if __name__ == "__main__":
    main()
